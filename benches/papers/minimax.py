"""Yang, Xi, Xia and Wang: AWI, a minimax plan's worst draw against that of a plan for mean durations (table 4)."""

from copy import deepcopy
from dataclasses import dataclass
from itertools import product
from statistics import fmean

from harness import Json, Options, generate, heading, row
from papers.runs import cpu_seconds, evaluate, percent_above, result_of, seeds, tally

TITLE = "Minimax earliness and tardiness"
JOBS = (5, 10, 15)
# The paper's β1 and β2, as the generator takes them.
INTERVALS = list(product((10, 20), (20, 40, 60, 80, 100)))
MINIMAX: Json = {
    "objective": "earliness_tardiness",
    "risk": {"measure": "worst_case"},
    "sampling": {"validation": 5000},
}
# TSC-GA's generations take about 16,000. The rest makes worst cases exact: else a loose bound would pick the plan.
ITERATIONS = 600_000
ITERATIONS_AT_MEANS = 50_000
NESTED_ITERATIONS = 100_000_000


@dataclass(frozen=True)
class Change:
    """From the plan for mean durations to the minimax plan, in percent."""

    awi: float
    mean: float
    guarantee: float
    is_exact: bool


def run(options: Options) -> None:
    for algorithm, repeats in (("two_space_genetic", seeds(options, 2)), ("auto", seeds(options))):
        awi = ("Mean AWI, %", "Settings below 0", "Instances below 0", "Above 0")
        heading(f"`{algorithm}`", *awi, "Mean cost, %", "Guaranteed cost, %", "Both exact")
        for jobs in JOBS:
            shops = instances(jobs, repeats)[:: 5 if options.quick else 1]
            report(jobs, [[compare(shop, algorithm) for shop in setting] for setting in shops])
    if not options.quick:
        report_times()


def instances(jobs: int, repeats: range) -> list[list[Json]]:
    """For each setting. No two have the same seed, which would give them the same routes."""
    return [
        [generate("intervals", jobs=jobs, highest_min=start, width=width, seed=r * len(INTERVALS) + i) for r in repeats]
        for i, (start, width) in enumerate(INTERVALS)
    ]


def compare(instance: Json, algorithm: str) -> Change:
    """As in the paper, one algorithm makes both plans."""
    guarded = result_of(instance, ITERATIONS, MINIMAX, algorithm=algorithm)
    for_means = result_of(at_means(instance), ITERATIONS_AT_MEANS, MINIMAX, algorithm=algorithm)
    both = guarded, evaluate(instance, ITERATIONS, MINIMAX, for_means)
    return Change(
        awi=percent_above(*(result["validation"]["metrics"]["worst"] for result in both)),
        mean=percent_above(*(result["validation"]["metrics"]["expected"] for result in both)),
        guarantee=percent_above(*(result["worst_case"]["upper_bound"] for result in both)),
        is_exact=all(result["worst_case"]["exact"] for result in both),
    )


def report(jobs: int, settings: list[list[Change]]) -> None:
    changes = [change for setting in settings for change in setting]
    row(
        f"{jobs} × 3",
        fmean(change.awi for change in changes),
        tally(fmean(change.awi for change in setting) < 0 for setting in settings),
        tally(change.awi < 0 for change in changes),
        tally(change.awi > 0 for change in changes),
        fmean(change.mean for change in changes),
        fmean(change.guarantee for change in changes),
        tally(change.is_exact for change in changes),
    )


def at_means(instance: Json) -> Json:
    """Its durations stay intervals, of no width, since TSC-GA takes nothing else."""
    narrowed = deepcopy(instance)
    for duration in (operation["duration"] for job in narrowed["jobs"] for operation in job["operations"]):
        duration["min"] = duration["max"] = (duration["min"] + duration["max"]) / 2
    return narrowed


def report_times() -> None:
    instance = generate("intervals", jobs=JOBS[0])
    heading(f"All generations, {JOBS[0]} × 3", "Guaranteed cost", "CPU seconds")
    for algorithm in ("two_space_genetic", "nested_genetic"):
        before = cpu_seconds()
        result = result_of(instance, NESTED_ITERATIONS, MINIMAX, algorithm=algorithm)
        row(f"`{algorithm}`", float(result["worst_case"]["upper_bound"]), cpu_seconds() - before)
