"""The vector kernel beside the plain replay, how both grow with the instance, and what a second thread adds."""

import json

from harness import Json, Options, call, generate, heading, measure, row, saved

# Jobs, machines and scenarios. Each after the first has ten times the operations or the scenarios of an earlier one.
SIZES = [(10, 10, 64), (100, 10, 64), (1000, 10, 64), (10, 10, 640), (100, 10, 640)]


def run(options: Options) -> None:
    heading("Operations", "Scenarios", "Plain replay, µs", "Kernel, µs", "Times as fast", "Peak MB of a solve")
    for jobs, machines, scenarios in SIZES:
        with saved(json.dumps(generate("job-shop", jobs=jobs, machines=machines, scenarios=scenarios))) as path:
            runs = [call("replay-speed", path) for _ in options.seeds]
            megabytes = measure("solve", path, "--iterations", 200, "--json")[2]
        plain, kernel = (1e6 * min(times[name] for times in runs) for name in ["plain_seconds", "kernel_seconds"])
        row(f"{jobs * machines:,}", scenarios, plain, kernel, f"{plain / kernel:.1f}", round(megabytes))

    work: list[tuple[str, Json, int]] = [
        ("Job shop 30 × 10, 50 scenarios", generate("job-shop", jobs=30, machines=10), 60_000),
        ("Job shop 20 × 15, known durations", generate("job-shop", jobs=20, machines=15, scenarios=1), 600_000),
        ("100 jobs on 15 machines, 16 scenarios", generate("parallel", jobs=100, machines=15), 1_500_000),
    ]
    heading("The same number of moves", "One thread, s", "Two threads, s", "Times the moves a second")
    for name, instance, iterations in work:
        rounds = [[seconds(instance, iterations, threads, seed) for threads in (1, 2)] for seed in options.seeds]
        one, two = (min(times) for times in zip(*rounds, strict=True))
        row(name, one, two, one / two)


def seconds(instance: Json, iterations: int, threads: int, seed: int) -> float:
    request = {"instance": instance, "solver": {"iterations": iterations, "threads": threads, "seed": seed}}
    job = call("solve", "-", "--json", text=json.dumps(request))
    assert not job["result"]["optimal"], "a proof ends the search before its moves are made"
    return float(job["progress"]["elapsed_seconds"])
