"""Plants with work centres, setups, shifts and due dates, against a tuned dispatching rule. Ratios are ours to its."""

import json
from statistics import geometric_mean

from baseline import Baseline, RuleRun, compiled
from harness import TARDINESS, THREADS, Json, Options, evaluate, heading, measure, row, saved, solve, target, value

# Searches are tuned on other plants than these.
FIRST_PLANT_SEED = 11
SHORT_SECONDS, LONG_SECONDS = 1, 10
# As many scenarios again judge the plans.
PLANNING_SCENARIOS = 32
HUGE_SIZE = {"jobs": 8000, "machines": 500}
HUGE_SCENARIOS = 64
HUGE_SECONDS = 5


def draw_plants(baseline: Baseline, options: Options, scenarios: int) -> dict[str, Json]:
    return {
        f"`{name}` {size['jobs']} × {size['machines']}, seed {seed}": baseline.plant(size, scenarios, seed)
        for name, size in baseline.sizes().items()
        for seed in range(FIRST_PLANT_SEED, FIRST_PLANT_SEED + len(options.seeds))
    }


def ratio(ours: float, theirs: float) -> float:
    """One unit of tardiness stands in for none, so that a plant on which no job is late has a ratio too."""
    return max(ours, 1) / max(theirs, 1)


def known_durations(options: Options) -> None:
    short, long = SHORT_SECONDS, options.seconds(LONG_SECONDS)
    with compiled(options) as baseline:
        plants = draw_plants(baseline, options, scenarios=1)
        plans = baseline.schedules([RuleRun(plant, "plan", short) for plant in plants.values()])
        searches = baseline.schedules([RuleRun(plant, "search", long) for plant in plants.values()])
    at_short, at_long = [], []
    columns = [f"`plan`, {short:g} s", f"Ours, {short:g} s", "Ratio", f"`search`, {long:g} s", f"Ours, {long:g} s"]
    heading("Plant", *columns, "Ratio")
    for (name, plant), plan, search in zip(plants.items(), plans, searches, strict=True):
        planned, searched = (evaluate(plant, schedule, TARDINESS) for schedule in (plan, search))
        ours_short, ours_long = (value(plant, seconds, TARDINESS, seed=0) for seconds in (short, long))
        at_short.append(ratio(ours_short, planned))
        at_long.append(ratio(ours_long, searched))
        row(name, planned, ours_short, at_short[-1], searched, ours_long, at_long[-1])
    print(f"\n- Geometric mean against `plan`: {geometric_mean(at_short):.3f}")
    target("Worst ratio against `plan`", max(at_short), most=1)
    target("Geometric mean against `search`", geometric_mean(at_long), most=0.85)
    target("Worst ratio against `search`", max(at_long), most=1)


def uncertain_durations(options: Options) -> None:
    seconds = options.seconds(LONG_SECONDS)
    with compiled(options) as baseline:
        plants = draw_plants(baseline, options, 2 * PLANNING_SCENARIOS)
        to_plan = [baseline.only(plant, slice(PLANNING_SCENARIOS)) for plant in plants.values()]
        to_judge = [baseline.only(plant, slice(PLANNING_SCENARIOS, None)) for plant in plants.values()]
        searches = baseline.schedules([RuleRun(plant, "search", seconds) for plant in to_plan])
    ratios = []
    heading("Plant", f"`search`, {seconds:g} s, judged", f"Ours, {seconds:g} s, as planned", "Ours, judged", "Ratio")
    for name, planned_on, judged_on, search in zip(plants, to_plan, to_judge, searches, strict=True):
        result = solve(planned_on, seconds, TARDINESS)["result"]
        theirs, ours = (evaluate(judged_on, schedule, TARDINESS) for schedule in (search, result["schedule"]))
        ratios.append(ratio(ours, theirs))
        row(name, theirs, result["value"], ours, ratios[-1])
    print(f"\n- Worst ratio: {max(ratios):.3f}")
    target("Geometric mean", geometric_mean(ratios), most=0.8)


def huge(options: Options) -> None:
    """The time limit is part of the target, so --quick only leaves out the later seeds."""
    with compiled(options) as baseline:
        plant = baseline.plant(HUGE_SIZE, HUGE_SCENARIOS, FIRST_PLANT_SEED)
        [plan] = baseline.schedules([RuleRun(plant, "plan", HUGE_SECONDS)])
    theirs = evaluate(plant, plan, TARDINESS)
    runs = []
    heading("Solver seed", "Whole run, s", "Peak MB", f"`plan`, {HUGE_SECONDS} s", "Ours", "Ratio")
    with saved(json.dumps({"instance": plant, "model": TARDINESS})) as path:
        for seed in options.seeds[:1] if options.quick else options.seeds:
            flags = ["--time-limit", HUGE_SECONDS, "--threads", THREADS, "--seed", seed, "--json"]
            job, seconds, megabytes = measure("solve", path, *flags)
            ours = job["result"]["value"]
            runs.append((seconds, megabytes, ratio(ours, theirs)))
            row(seed, seconds, round(megabytes), theirs, ours, ratio(ours, theirs))
    longest, highest, worst = (max(column) for column in zip(*runs, strict=True))
    print()
    target("Longest run, s", longest, most=6)
    target("Highest peak, MB", highest, most=1000)
    target("Worst ratio", worst, most=1)
