"""`auto` against the three shop papers' algorithms at equal time, each on its own paper's instances."""

import statistics

from harness import Json, Options, generate, heading, row, solve
from papers.bad_scenarios import bad_scenario_value

SECONDS = 1
# More generations than fit the time, so that a paper's algorithm uses all of it.
ENDLESS = {"generations": 1_000_000_000}


def run(options: Options) -> None:
    heading("Job shop, bad-scenario set", "`auto`", "`genetic_annealing`")
    for jobs, machines in options.some([(6, 6), (10, 10), (20, 5)]):
        instance = generate("job-shop", jobs=jobs, machines=machines, seed=102)
        threshold = round(1.1 * solve(instance, SECONDS)["result"]["value"])
        model: Json = {"risk": {"measure": "bad_scenario_set", "alpha": 0.5, "threshold": threshold}}
        row(f"{jobs} × {machines}", *compare(instance, model, ["genetic_annealing"], options))

    model = {"risk": {"measure": "mean_std", "gamma": 0.5}}
    heading("Flow shop with breakdowns, `mean_std` on fresh samples", "`auto`", "`quantum_evolution`")
    for jobs, machines in options.some([(10, 5), (20, 10), (40, 20)]):
        instance = generate("flow-shop", jobs=jobs, machines=machines, seed=102)
        row(f"{jobs} × {machines}", *compare(instance, model, ["quantum_evolution"], options))

    model = {"objective": "earliness_tardiness", "risk": {"measure": "worst_case"}}
    heading("Job shop with intervals, guaranteed cost", "`auto`", "`two_space_genetic`", "`nested_genetic`")
    for jobs in options.some([5, 10, 15]):
        instance = generate("intervals", jobs=jobs, machines=3, seed=102)
        row(f"{jobs} × 3", *compare(instance, model, ["two_space_genetic", "nested_genetic"], options))


def compare(instance: Json, model: Json, rivals: list[str], options: Options) -> list[float]:
    """The mean over seeds for `auto`, and for each rival the better of its defaults and of running to the limit."""

    def results(algorithm: str, parameters: Json) -> list[Json]:
        jobs = (
            solve(instance, SECONDS, model, algorithm=algorithm, parameters=parameters, seed=s) for s in options.seeds
        )
        return [job["result"] for job in jobs]

    runs = [[results("auto", {})], *([results(rival, {}), results(rival, ENDLESS)] for rival in rivals)]
    references = [result["references"].get("best_expected") for run in runs for seeds in run for result in seeds]
    best_expected = min((reference["value"] for reference in references if reference), default=0.0)
    return [min(statistics.mean(judge(result, best_expected) for result in seeds) for seeds in run) for run in runs]


def judge(result: Json, best_expected: float) -> float:
    if result["worst_case"]:
        return float(result["worst_case"]["upper_bound"])
    if result["validation"]:
        return float(result["validation"]["value"])
    # Each job finds its own E*, so all are rescored against the lowest.
    risk = result["model"]["risk"]
    return bad_scenario_value(result["scenario_costs"], risk["alpha"], risk["threshold"], best_expected)
