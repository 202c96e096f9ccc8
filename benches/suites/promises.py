"""How often promised dates hold, in runs that this file draws by itself."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

from harness import TARDINESS, THREADS, Json, Options, evaluate_result, heading, row, solve, target
from sampled_shops import known_shop, lognormal, steps, with_durations

SECONDS = 2
LEVELS = [0.5, 0.8, 0.95]
VARIATION = 0.3
SHARED = {"job": 0.1, "machine": 0.1, "shop": 0.1}
SHOP_SEED = 11
# The jobs of one run tend to keep or miss their dates together, so it takes many runs to be within a point.
RUNS, REPLANNED_RUNS = 3000, 1200
REPLAN_SAMPLES = 300
# A replan comes after this share of the time that the first plan expects to take.
REPLAN_SHARE = 0.3


def factor(draws: random.Random, variation: float) -> float:
    spread = math.sqrt(math.log1p(variation**2))
    return draws.lognormvariate(-(spread**2) / 2, spread)


def true_runs(known: Json, shared: Json, seeds: range) -> Json:
    """The shop with a listed scenario for each run."""
    shop = with_durations(known, lambda _job, _step: None)
    for _, step in steps(shop):
        step["options"] = [{"machine": machine, "duration": []} for machine in step["options"]]
    for draws in map(random.Random, seeds):
        of_shop = factor(draws, shared.get("shop", 0))
        of_job = {job["id"]: factor(draws, shared.get("job", 0)) for job in known["jobs"]}
        of_machine = {machine["id"]: factor(draws, shared.get("machine", 0)) for machine in known["machines"]}
        for (job, usual), (_, step) in zip(steps(known), steps(shop), strict=True):
            work = usual["duration"] * of_shop * of_job[job["id"]] * factor(draws, VARIATION)
            for option in step["options"]:
                option["duration"].append(work * of_machine[option["machine"]])
    return shop


def with_due_dates(shop: Json, jobs: list[Json], field: str) -> Json:
    return {**shop, "jobs": [{**job, "due": own[field]} for job, own in zip(shop["jobs"], jobs, strict=True)]}


def kept(shop: Json, truth: Json, result: Json, level: float) -> float:
    """The share of promises that hold, over all runs and jobs."""
    promises = evaluate_result(shop, result, {**result["model"], "confidence": level})["jobs"]
    outcomes = evaluate_result(with_due_dates(truth, promises, "promised_completion"), result, {})["jobs"]
    return float(mean(own["on_time_probability"] for own in outcomes))


def state_at(schedule: list[Json], now: float) -> Json:
    """Running work has no `remaining`, so the promises must allow for the time that it has run."""
    fields = ["job", "operation", "machine", "start"]
    running = [{key: own[key] for key in fields} for own in schedule if own["start"] <= now < own["end"]]
    finished = [{key: own[key] for key in [*fields, "end"]} for own in schedule if own["end"] <= now]
    return {"now": now, "finished": finished, "running": running}


def ranks_after_replan(known: Json, shop: Json, result: Json, seed: int) -> list[float]:
    """One run is stopped and promised anew. For each open job: the chance that it then gets to end by its true end."""
    truth = true_runs(known, shop["shared_variation"], range(seed, seed + 1))
    now = REPLAN_SHARE * result["finish"]["expected"]
    state = state_at(evaluate_result(truth, result, {})["schedule"], now)
    ends = evaluate_result({**truth, "state": state}, result, {})["jobs"]
    model = {"sampling": {"scenarios": 1, "validation": REPLAN_SAMPLES, "seed": seed}}
    promises = evaluate_result({**with_due_dates(shop, ends, "expected_completion"), "state": state}, result, model)
    jobs = zip(promises["jobs"], ends, strict=True)
    return [own["on_time_probability"] for own, end in jobs if end["expected_completion"] > now]


def kept_after_replan(known: Json, shop: Json, result: Json, runs: int) -> list[float]:
    with ThreadPoolExecutor(THREADS) as pool:
        each = pool.map(lambda seed: ranks_after_replan(known, shop, result, seed), range(runs))
        ranks = [rank for own in each for rank in own]
    return [mean(rank < level for rank in ranks) for level in LEVELS]


def run(options: Options) -> None:
    seconds, misses = options.seconds(SECONDS), []
    known = known_shop("plant", 20, 6, SHOP_SEED)
    heading("Durations", "Execution", "Promised", *(f"{level:.0%} promises kept, %" for level in LEVELS))
    for name, shared in [("Independent", {}), ("Shared variation", SHARED)]:
        shop = {**lognormal(known, VARIATION), "shared_variation": shared}
        truth = true_runs(known, shared, range(RUNS))
        for execution in ["fixed_order", "dispatch"]:
            result = solve(shop, seconds, {**TARDINESS, "execution": execution})["result"]
            at_start = [kept(shop, truth, result, level) for level in LEVELS]
            later = kept_after_replan(known, shop, result, REPLANNED_RUNS // (10 if options.quick else 1))
            for when, shares in [("At the start", at_start), ("In a replan", later)]:
                misses += [100 * abs(share - level) for share, level in zip(shares, LEVELS, strict=True)]
                row(name, f"`{execution}`", when, *(100 * share for share in shares))
    print()
    target("Widest miss, points", max(misses), most=2)
