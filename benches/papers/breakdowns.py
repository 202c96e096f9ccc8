"""Zhang and Zhou: the four ratios between the deterministic (DS), the stochastic (SS) and the robust plan (RS)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from statistics import fmean

from harness import Json, Options, call, heading, row
from papers.runs import evaluate, percent_above, result_of, tally

TITLE = "A flow shop that breaks down"
# The mean time between failures, and whether repairs are long.
BREAKDOWNS = list(product((250, 500), (False, True)))
FRESH_SAMPLES = 2000
RATIOS = ["Mean, SS to DS", "Deviation, SS to DS", "Mean, RS to SS", "Deviation, RS to SS"]


@dataclass(frozen=True)
class Setting:
    algorithm: str
    iterations: int
    samples: int
    gammas: Sequence[float]
    jobs: Sequence[int]
    machines: Sequence[int]


SETTINGS = [
    # The paper's 48 problems, and its 100 simulations of a plan.
    Setting("quantum_evolution", 25_000, 100, [0.5], [5, 10, 20, 40], [5, 10, 20]),
    # Tells the models apart from that search and its small sample.
    Setting("auto", 3000, 1000, [0.5, 0.1], [5, 10, 20], [5, 10]),
]


def run(options: Options) -> None:
    for setting in SETTINGS:
        problems = list(enumerate(product(setting.jobs, setting.machines, BREAKDOWNS)))
        by_jobs: dict[int, list[list[list[float]]]] = {}
        for seed, (jobs, machines, (mtbf, is_long)) in problems[:: 7 if options.quick else 1]:
            flags = [f"--jobs={jobs}", f"--machines={machines}", f"--mtbf={mtbf}", *["--long-repairs"] * is_long]
            instance = call("generate", "flow-shop", *flags, f"--seed={seed}")
            by_jobs.setdefault(jobs, []).append(ratios(instance, setting))
        for index, gamma in enumerate(setting.gammas):
            title = f"`{setting.algorithm}` on {setting.samples} samples, γ = {gamma}, %"
            report(title, {jobs: [problem[index] for problem in group] for jobs, group in by_jobs.items()})


def ratios(instance: Json, setting: Setting) -> list[list[float]]:
    """For each γ: the four ratios on fresh samples, which all plans share, and the last on the search's own."""
    sampling = {"scenarios": setting.samples, "validation": FRESH_SAMPLES}

    def plan(shop: Json, risk: Json) -> Json:
        return result_of(shop, setting.iterations, {"risk": risk, "sampling": sampling}, algorithm=setting.algorithm)

    reliable = {**instance, "machines": [machine["id"] for machine in instance["machines"]]}
    deterministic = evaluate(
        instance, setting.iterations, {"sampling": sampling}, plan(reliable, {"measure": "expected"})
    )
    stochastic = plan(instance, {"measure": "expected"})
    robust = (plan(instance, {"measure": "mean_std", "gamma": gamma}) for gamma in setting.gammas)
    first = changes(stochastic["validation"], deterministic["validation"])
    return [[*first, *changes(it["validation"], stochastic["validation"]), changes(it, stochastic)[1]] for it in robust]


def changes(new: Json, old: Json) -> list[float]:
    return [percent_above(new["metrics"][name], old["metrics"][name]) for name in ("expected", "std_dev")]


def report(title: str, by_jobs: dict[int, list[list[float]]]) -> None:
    heading(title, *RATIOS, "The last, on the search's samples")
    for jobs, group in by_jobs.items():
        row(f"{jobs} jobs", *map(fmean, zip(*group, strict=True)))
    columns = list(zip(*(problem for group in by_jobs.values() for problem in group), strict=True))
    row("All", *map(fmean, columns))
    row("Below 0", *(tally(ratio < 0 for ratio in column) for column in columns))
    row("Above 0", *(tally(ratio > 0 for ratio in column) for column in columns))
