"""How long the exact worst case over intervals takes, for a plan on mean durations and for a minimax plan."""

import json
import time

from harness import Json, Options, call, generate, heading, row, solve

MODEL = {"objective": "earliness_tardiness", "risk": {"measure": "worst_case"}}
ON_MEANS = {"objective": "earliness_tardiness"}
SECONDS = 5


def run(options: Options) -> None:
    heading("Shop", "Plans", "Exact", "Longest, s")
    for jobs, machines in options.some([(10, 3), (15, 3), (15, 10)]):
        instances = [
            generate("intervals", jobs=jobs, machines=machines, width=w, seed=w) for w in (20, 40, 60, 80, 100)
        ]
        runs = [evaluate(instance, model) for instance in instances for model in (ON_MEANS, MODEL)]
        row(f"{jobs} × {machines}", len(runs), sum(exact for exact, _ in runs), max(seconds for _, seconds in runs))


def evaluate(instance: Json, model: Json) -> tuple[bool, float]:
    job = solve(instance, 1, model)
    request = {"instance": instance, "model": MODEL, "schedule": job["result"]["schedule"]}
    started = time.perf_counter()
    result = call("evaluate", "-", "--json", "--time-limit", SECONDS, text=json.dumps(request))
    return result["worst_case"]["exact"], time.perf_counter() - started
