"""A fixed order against dispatch, and `best` against the dispatching rule applied live, on fresh scenarios."""

from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean

from baseline import Baseline, compiled
from harness import TARDINESS, THREADS, Json, Options, evaluate_result, heading, row, solve, target
from sampled_shops import known_shop, lognormal
from suites.plants import FIRST_PLANT_SEED, ratio

SECONDS = 10
VARIATIONS = [0.1, 0.3]
PLANNING_SCENARIOS, JUDGING_SCENARIOS = 64, 100
# The rule tunes itself on this many of the first scenarios that it is given, and is judged on the rest.
RULE_SCENARIOS = 4
COMPARISON_SECONDS = 3
COMPARED_VARIATIONS = [0.01, 0.1, 0.3]
COMPARED_SHOPS: list[tuple[str, int, int, Json]] = [
    ("job-shop", 10, 10, {}),
    ("job-shop", 50, 15, {}),
    ("plant", 20, 6, TARDINESS),
    ("plant", 150, 20, TARDINESS),
]


def live_cost(baseline: Baseline, plant: Json, seconds: float) -> float:
    own = baseline.only(plant, slice(PLANNING_SCENARIOS - RULE_SCENARIOS, None))
    return float(baseline.generator["rule"](baseline.program, own, "live", seconds)[0])


def against_live_rule(options: Options) -> None:
    seconds, ratios = options.seconds(SECONDS), []
    with compiled(options) as baseline:
        plants = {
            (f"`{name}`, seed {seed}", cv): baseline.plant(
                {**size, "cv": cv}, PLANNING_SCENARIOS + JUDGING_SCENARIOS, seed
            )
            for name, size in baseline.sizes().items()
            for cv in VARIATIONS
            for seed in range(FIRST_PLANT_SEED, FIRST_PLANT_SEED + len(options.seeds))
        }
        # The rule has one thread, so its runs go side by side.
        with ThreadPoolExecutor(THREADS) as pool:
            live = list(pool.map(lambda plant: live_cost(baseline, plant, seconds), plants.values()))
    heading("Plant", "cv", "Fixed, as planned", "Dispatch, as planned", "Chosen", "Ours, judged", "`live`", "Ratio")
    for ((name, cv), plant), theirs in zip(plants.items(), live, strict=True):
        to_plan, to_judge = (
            baseline.only(plant, part) for part in (slice(PLANNING_SCENARIOS), slice(PLANNING_SCENARIOS, None))
        )
        result = solve(to_plan, seconds, {**TARDINESS, "execution": "best"})["result"]
        ours = evaluate_result(to_judge, result, TARDINESS)["value"]
        ratios.append(ratio(ours, theirs))
        row(name, cv, *(own["value"] for own in result["executions"]), result["execution"], ours, theirs, ratios[-1])
    print()
    target("Worst ratio", max(ratios), most=1)
    target("Geometric mean", geometric_mean(ratios), most=0.9)


def against_each_other(options: Options) -> None:
    def cost(shop: Json, model: Json) -> float:
        return float(solve(shop, options.seconds(COMPARISON_SECONDS), model)["result"]["validation"]["value"])

    heading("Shop", *(f"Dispatch over fixed order, cv {cv}" for cv in COMPARED_VARIATIONS))
    for family, jobs, machines, model in COMPARED_SHOPS:
        known = known_shop(family, jobs, machines, FIRST_PLANT_SEED)
        shops = [lognormal(known, cv) for cv in COMPARED_VARIATIONS]
        costs = [[cost(shop, {**model, "execution": name}) for name in ("dispatch", "fixed_order")] for shop in shops]
        row(f"{family} {jobs} × {machines}", *(ratio(*pair) for pair in costs))
