"""Small requests that ask for much work beside the search: their time and their memory."""

import json
from pathlib import Path

from harness import THREADS, Options, generate, heading, measure, row, saved, target

FAULTS = Path(__file__).parent.parent.parent / "tests/faults"
FRONTIER_SECONDS = 2
# A process takes this long to start and to print, beside its time limit.
GRACE_SECONDS = 0.1


def run(_: Options) -> None:
    overruns = []
    heading("Request", "Time limit, s", "Whole run, s", "Peak MB", "Results")
    for name in ["time-limit-validation", "time-limit-breakdowns", "frontier-memory"]:
        file = FAULTS / f"{name}.json"
        limit = json.loads(file.read_text())["solver"]["time_limit_seconds"]
        job, seconds, megabytes = measure("solve", file, "--json")
        overruns.append(seconds - limit)
        row(f"`{name}`", limit, seconds, round(megabytes), len(job["results"]))
    counts = []
    for family, jobs, machines in [("parallel", 1000, 100), ("job-shop", 1000, 50)]:
        with saved(json.dumps(generate(family, jobs=jobs, machines=machines, scenarios=16))) as path:
            flags = ["--risk", "threshold_frontier", "--time-limit", FRONTIER_SECONDS, "--threads", THREADS, "--json"]
            job, seconds, megabytes = measure("solve", path, *flags)
        counts.append(len(job["results"]))
        row(f"Frontier, {family} {jobs} × {machines}", FRONTIER_SECONDS, seconds, round(megabytes), counts[-1])
    print()
    target("Longest overrun of the first three, s", max(overruns), most=GRACE_SECONDS)
    target("Thresholds short of 5", max(0, 5 - min(counts)), most=0)
