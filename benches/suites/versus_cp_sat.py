"""A fraction of a second of ours against a long run of CP-SAT, on the same instances and threads."""

import statistics
from functools import partial

import numpy as np

import cp_sat
from harness import Json, Options, generate, heading, row, solve

OUR_SECONDS = 0.06
PEER_SECONDS = 60
JOB_SHOPS = [(10, 10), (15, 15), (30, 10), (50, 15)]
PARALLEL_SHOPS = [(20, 5), (100, 15), (300, 50), (1000, 100)]


def run(options: Options) -> None:
    seconds = options.seconds(PEER_SECONDS)
    columns = ["CP-SAT, scenarios", "CP-SAT, means", "Ours, mean", "Ours, worst seed", "Our longest run, s"]
    print(f"\nCP-SAT has {seconds} s for each model, and we have {OUR_SECONDS} s.")
    heading("Job shop, expected makespan", *columns)
    for jobs, machines in options.some(JOB_SHOPS):
        instance = job_shop(jobs, machines)
        row(f"{jobs} × {machines}", *peer_on_job_shop(instance, seconds), *ours(instance, None, options))
    heading("Parallel machines, threshold penalty", *columns)
    for jobs, machines in options.some(PARALLEL_SHOPS):
        instance = generate("parallel", jobs=jobs, machines=machines, scenarios=16, seed=101)
        durations = np.array([job["duration"] for job in instance["jobs"]])
        # Just above the mean load, where no plan escapes a penalty.
        threshold = round(1.05 * durations.sum(axis=0).mean() / machines)
        model = {"risk": {"measure": "threshold_penalty", "threshold": threshold}}
        peer = peer_on_parallel_shop(durations, machines, threshold, seconds)
        row(f"{jobs} on {machines}, T = {threshold}", *peer, *ours(instance, model, options))


def job_shop(jobs: int, machines: int) -> Json:
    return generate("job-shop", jobs=jobs, machines=machines, scenarios=50, seed=101)


def ours(instance: Json, model: Json | None, options: Options) -> tuple[float, float, str]:
    jobs = [solve(instance, OUR_SECONDS, model, seed=seed) for seed in options.seeds]
    values = [job["result"]["value"] for job in jobs]
    longest = max(job["progress"]["elapsed_seconds"] for job in jobs)
    return statistics.mean(values), max(values), f"{longest:.3f}"


def peer_on_job_shop(instance: Json, seconds: float) -> list[float]:
    steps = [job["operations"] for job in instance["jobs"]]
    routes = np.array([[int(step["machine"].removeprefix("M")) for step in route] for route in steps])
    durations = np.array([[step["duration"] for step in route] for route in steps])
    cost = partial(cp_sat.expected_makespan, routes, durations)
    tables = [durations, cp_sat.on_means(durations)]
    return [cp_sat.least(cp_sat.job_shop_orders(routes, table, seconds), cost) for table in tables]


def peer_on_parallel_shop(durations: cp_sat.Table, machines: int, threshold: int, seconds: float) -> list[float]:
    cost = partial(cp_sat.penalty, durations, threshold=threshold)
    models = [(durations, threshold), (cp_sat.on_means(durations), None)]
    return [cp_sat.least(cp_sat.assignments(table, machines, at, seconds), cost) for table, at in models]
