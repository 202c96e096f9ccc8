"""Public job shops with due dates and weights, against the best known weighted tardiness."""

from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, mean

from harness import TARDINESS, Json, Options, best_known, convert, heading, row, target, value

LAWRENCE_SHOPS = [f"la{number}" for number in range(21, 41)]
# The time H that each large shop's due dates are set by.
HORIZONS = {"sjs_100_50_1": 5723, "sjs_200_20_1": 10892, "sjs_200_50_1": 11026, "sjs_500_20_1": 26553}
SHORT_SECONDS, LONG_SECONDS = 10, 60


def with_due_dates(path: Path, due: Callable[[int], int]) -> Json:
    """`due` takes a job's total duration. As in Singer and Pinedo, the first fifth of jobs weigh 4, and the last 1."""
    instance = convert(path)
    jobs = instance["jobs"]
    fifth = len(jobs) // 5
    weights = [4] * fifth + [2] * (len(jobs) - 2 * fifth) + [1] * fifth
    for job, weight in zip(jobs, weights, strict=True):
        job.update(weight=weight, due=due(round(sum(step["duration"] for step in job["operations"]))))
    return instance


def large_shop(folder: Path, name: str, percent: int) -> Json:
    return with_due_dates(folder / f"{name}.txt", lambda work: work + percent * (HORIZONS[name] - work) // 100)


def values(instance: Json, seconds: float, options: Options) -> list[float]:
    return [value(instance, seconds, TARDINESS, seed) for seed in options.seeds]


def lawrence_shops(options: Options) -> None:
    known, shops = best_known(options.folder("tardiness")), options.folder("jobshop")
    our_sum, known_sum = 0.0, 0
    heading("Instance, due at 1.3", "Best known", "Ours, mean", "Ours, best seed", "Mean above, %")
    for name in options.some(LAWRENCE_SHOPS):
        instance = with_due_dates(shops / name, lambda work: 13 * work // 10)
        best = int(known[f"{name}_f1.3"]["best_known"])
        ours = values(instance, options.seconds(SHORT_SECONDS), options)
        our_sum, known_sum = our_sum + mean(ours), known_sum + best
        row(name, best, mean(ours), round(min(ours)), 100 * (mean(ours) / best - 1))
    print()
    target("Summed cost above the best known, %", 100 * (our_sum / known_sum - 1), most=2)


def large_shops(options: Options) -> None:
    folder = options.folder("tardiness")
    known, short, long = best_known(folder), options.seconds(SHORT_SECONDS), options.seconds(LONG_SECONDS)
    to_optalcp, to_best, loose = [], [], []
    tight_columns = ["Best known", "OptalCP, 600 s", f"Ours, {short:g} s", f"Ours, {long:g} s", "To the best known"]
    heading("Instance, at dd70", *tight_columns, f"At dd105, {short:g} s, worst seed")
    for name in HORIZONS:
        best, optalcp = (float(known[f"{name}_dd70"][column]) for column in ("best_known", "optalcp_600s"))
        at_short, at_long = (values(large_shop(folder, name, 70), seconds, options) for seconds in (short, long))
        to_optalcp.append(max(at_short) / optalcp)
        to_best.append(mean(at_long) / best)
        loose.append(max(values(large_shop(folder, name, 105), short, options)))
        row(name, best, optalcp, mean(at_short), mean(at_long), to_best[-1], loose[-1])
    print()
    target(f"Worst ratio to OptalCP in {short:g} s", max(to_optalcp), most=1)
    target(f"Geometric mean of the ratios to the best known in {long:g} s", geometric_mean(to_best), most=1.15)
    target("Highest cost at dd105", max(loose), most=0)
