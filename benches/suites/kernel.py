"""The vector kernel beside the plain replay, how both grow with the instance, and what a second thread adds."""

import json
import statistics

from harness import Json, Options, call, generate, heading, measure, row, saved

# Jobs, machines and scenarios. Each after the first has ten times the operations or the scenarios of an earlier one.
SIZES = [(10, 10, 64), (100, 10, 64), (1000, 10, 64), (10, 10, 640), (100, 10, 640)]
ROUNDS_PER_SEED = 3


def run(options: Options) -> None:
    # The cores' speed drifts, so what is compared takes turns.
    rounds = range(ROUNDS_PER_SEED * len(options.seeds))
    replays(rounds)
    second_thread(rounds)


def replays(rounds: range) -> None:
    heading("Operations", "Scenarios", "Plain replay, µs", "Kernel, µs", "Times as fast", "Peak MB of a solve")
    shops = {
        size: json.dumps(generate("job-shop", jobs=size[0], machines=size[1], scenarios=size[2])) for size in SIZES
    }
    runs = [{size: call("speed", "-", text=shop) for size, shop in shops.items()} for _ in rounds]
    for size, shop in shops.items():
        jobs, machines, scenarios = size
        with saved(shop) as path:
            megabytes = measure("solve", path, "--iterations", 200, "--json")[2]
        plain, kernel = (1e6 * min(run[size][name] for run in runs) for name in ["plain_seconds", "kernel_seconds"])
        row(f"{jobs * machines:,}", scenarios, plain, kernel, f"{plain / kernel:.1f}", round(megabytes))


def second_thread(rounds: range) -> None:
    work: list[tuple[str, Json, int]] = [
        ("Job shop 30 × 10, 50 scenarios", generate("job-shop", jobs=30, machines=10), 60_000),
        ("Job shop 20 × 15, known durations", generate("job-shop", jobs=20, machines=15, scenarios=1), 600_000),
        ("100 jobs on 15 machines, 16 scenarios", generate("parallel", jobs=100, machines=15), 600_000),
    ]
    heading("Two threads against one", "Times the moves in a second", "Times as fast for the same iterations")
    for name, instance, iterations in work:
        moves = [moves_a_second(instance, 2) / moves_a_second(instance, 1) for _ in rounds]
        times = [seconds(instance, iterations, 1, seed) / seconds(instance, iterations, 2, seed) for seed in rounds]
        row(name, statistics.median(moves), statistics.median(times))


def moves_a_second(instance: Json, threads: int) -> float:
    return float(call("speed", "-", "--search-threads", threads, text=json.dumps(instance))["iterations_a_second"])


def seconds(instance: Json, iterations: int, threads: int, seed: int) -> float:
    request = {"instance": instance, "solver": {"iterations": iterations, "threads": threads, "seed": seed}}
    job = call("solve", "-", "--json", text=json.dumps(request))
    assert not job["result"]["optimal"], "a proof ends the search before its moves are made"
    return float(job["progress"]["elapsed_seconds"])
