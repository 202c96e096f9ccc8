"""`auto` against the four searches of Xie's thesis on its 30 sizes, and the time that a large frontier takes."""

import statistics
import time

from harness import Json, Options, generate, heading, row, solve
from papers.two_stages import SIZES, SPREAD

SECONDS = 1
FRONTIER_SECONDS = 9
# More than fits the time, so that each search uses all of it.
ENDLESS = 1_000_000_000
FLIGHTS: list[Json] = [{"generations": ENDLESS, "greedy": greedy} for greedy in (False, True)]
# The best of a rival's settings counts.
RIVALS: dict[str, list[Json]] = {
    "cuckoo_united": FLIGHTS,
    "cuckoo": FLIGHTS,
    "genetic_local_search": [{"generations": ENDLESS}],
    "annealing": [{"patience": ENDLESS}],
}


def run(options: Options) -> None:
    sizes = options.some(SIZES)
    heading("Threshold penalty", "T", "`auto`", *(f"`{rival}`" for rival in RIVALS))
    wins = 0
    for machines, jobs in sizes:
        instance = generate("parallel", jobs=jobs, machines=machines, spread=SPREAD, seed=102)
        # Scenarios differ, so some of any plan's lie above a value that is about the least mean.
        threshold = float(solve(instance, SECONDS / 4)["result"]["value"])
        ours = penalty(instance, threshold, "auto", {}, options)
        theirs = [min(penalty(instance, threshold, rival, one, options) for one in RIVALS[rival]) for rival in RIVALS]
        wins += ours <= min(theirs) * (1 + 1e-9)
        row(f"{jobs} on {machines}", threshold, ours, *theirs)
    print(f"\n`auto` is at least as good as all four on {wins} of {len(sizes)} sizes.")

    instance = generate("parallel", jobs=1000, machines=100, spread=SPREAD, seed=102)
    model = {"risk": {"measure": "threshold_frontier"}}
    heading("Frontier for 1000 on 100, seed", "Thresholds", "Wall time, s")
    for seed in options.seeds:
        started = time.perf_counter()
        job = solve(instance, options.seconds(FRONTIER_SECONDS), model, seed=seed)
        row(seed, len(job["results"]), time.perf_counter() - started)


def penalty(instance: Json, threshold: float, algorithm: str, parameters: Json, options: Options) -> float:
    """The mean over seeds."""
    model = {"risk": {"measure": "threshold_penalty", "threshold": threshold}}
    jobs = (solve(instance, SECONDS, model, algorithm=algorithm, parameters=parameters, seed=s) for s in options.seeds)
    return statistics.mean(float(job["result"]["value"]) for job in jobs)
