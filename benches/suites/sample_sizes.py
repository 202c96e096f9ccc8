"""What the size of the search's sample does to the value on fresh scenarios, at equal time."""

import statistics

from harness import Json, Options, generate, heading, row, solve

SIZES = [32, 128, 512, 2048]
VALIDATION = 4000
RUNS: list[tuple[Json, float]] = [({"measure": "expected"}, 0.3), ({"measure": "cvar", "level": 0.9}, 1.5)]


def run(options: Options) -> None:
    shops = {
        "Job shop 10 × 10": with_spread(generate("job-shop", jobs=10, machines=10, scenarios=1, seed=103)),
        "Job shop 30 × 10": with_spread(generate("job-shop", jobs=30, machines=10, scenarios=1, seed=103)),
        "Flow shop 20 × 10": generate("flow-shop", jobs=20, machines=10, seed=103),
        "50 jobs on 10 machines": with_spread(generate("parallel", jobs=50, machines=10, scenarios=1, seed=103)),
    }
    print("\nPercent above the best size of the row.")
    heading("Shop", "Measure", "Seconds", *map(str, SIZES), "Default")
    for name, instance in options.some(list(shops.items())):
        for risk, seconds in RUNS:
            values = [validated(instance, risk, size, seconds, options) for size in [*SIZES, None]]
            row(name, f"`{risk['measure']}`", seconds, *(100 * (value / min(values) - 1) for value in values))


def with_spread(instance: Json) -> Json:
    for job in instance["jobs"]:
        for step in job.get("operations", [job]):
            step["duration"] = {
                "distribution": "lognormal",
                "mean": step["duration"],
                "std_dev": 0.3 * step["duration"],
            }
    return instance


def validated(instance: Json, risk: Json, size: int | None, seconds: float, options: Options) -> float:
    models = [
        {"risk": risk, "sampling": {"scenarios": size, "validation": VALIDATION, "seed": s}} for s in options.seeds
    ]
    return statistics.mean(float(solve(instance, seconds, model)["result"]["validation"]["value"]) for model in models)
