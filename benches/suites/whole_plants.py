"""Generated plants with assemblies, lags and operators: against PyJobShop, and at full size with all features."""

import json
import math
import random

import pyjobshop

from harness import TARDINESS, THREADS, Json, Options, call, heading, measure, row, saved, target, value

OUR_SECONDS, PEER_SECONDS = 1, 60
# Jobs, machines and operators. Searches are tuned on other seeds than this.
SIZES = [(10, 6, 2), (25, 8, 3), (80, 16, 6), (300, 32, 12)]
PLANT_SEED = 11
# Without shifts the plant works this much sooner, and its due dates follow, with enough to spare that some are missed.
DUE_DATE_SHARE = 0.4
FULL_SECONDS = 10


def generate_plant(jobs: int, machines: int, operators: int, scenarios: int, seed: int) -> Json:
    sizes = ["--jobs", jobs, "--machines", machines, "--operators", operators, "--scenarios", scenarios]
    return call("generate", "plant", *sizes, "--assemblies", "--lags", "--seed", seed)


def plain_plant(size: tuple[int, int, int], seed: int) -> Json:
    """It has no setups and no shifts, with which CP-SAT finds no plan for the larger sizes."""
    plant = generate_plant(*size, scenarios=1, seed=seed)
    plant["machines"] = [machine["id"] for machine in plant["machines"]]
    for job in plant["jobs"]:
        if "due" in job:
            job["due"] = round(DUE_DATE_SHARE * job["due"])
    return plant


def peer_value(plant: Json, seconds: float) -> float:
    """Infinite if it finds no plan."""
    model = pyjobshop.Model()
    machines = {name: model.add_machine() for name in plant["machines"]}
    operators = model.add_renewable(plant["resources"][0]["capacity"])
    last_tasks: dict[str, pyjobshop.Task] = {}
    for job in plant["jobs"]:
        own = model.add_job(weight=job["weight"] if "due" in job else 0, due_date=job.get("due", 0))
        tasks: list[pyjobshop.Task] = []
        for step in job["operations"]:
            task = model.add_task(own)
            for name in step["options"]:
                needs = [operators] if "needs" in step else []
                model.add_mode(task, [machines[name], *needs], step["duration"][0], [0] + [1] * len(needs))
            before = [tasks[place - 1] for place in step["after"]] if "after" in step else tasks[-1:]
            for earlier in before or [last_tasks[name] for name in job.get("after", [])]:
                model.add_end_before_start(earlier, task, step.get("lag", 0))
            tasks.append(task)
        last_tasks[job["id"]] = tasks[-1]
    model.set_objective(weight_total_tardiness=1)
    result = model.solve(time_limit=seconds, num_workers=THREADS, display=False)
    return float(result.objective) if result.best.tasks else math.inf


def versus_pyjobshop(options: Options) -> None:
    seconds, ratios = options.seconds(PEER_SECONDS), []
    heading("Jobs × machines, operators", f"PyJobShop, {seconds:g} s", f"Ours, {OUR_SECONDS} s, worst seed", "Ratio")
    for size in SIZES:
        plant = plain_plant(size, PLANT_SEED)
        theirs, ours = (
            peer_value(plant, seconds),
            max(value(plant, OUR_SECONDS, TARDINESS, seed) for seed in options.seeds),
        )
        ratios.append(max(ours, 1) / max(theirs, 1))
        row("{} × {}, {}".format(*size), theirs, ours, ratios[-1])
    print()
    target("Worst ratio", max(ratios), most=1)


def with_all_features(plant: Json) -> Json:
    """Adds what `generate plant` does not: each feature on a tenth or so of the steps, and a replan's state."""
    draws = random.Random(PLANT_SEED)
    days = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}
    shifts = {"time_zone": "Europe/Berlin", "hours": [{**days, "capacity": 6}, {"start": "22:00", "end": "06:00"}]}
    plant["resources"] += [{"id": "setter", "capacity": 2, "shifts": shifts}, "anna", "ben"]
    plant["unavailable"] = [{"start": "2027-03-10T00:00:00+01:00", "end": "2027-03-11T00:00:00+01:00"}]
    for job in plant["jobs"]:
        job["quantity"] = draws.randint(1, 20)
        for step in job["operations"]:
            setter = [*step.get("needs", []), {"resource": "setter", "during": "setup"}]
            workers = [{"machine": name, "needs": [worker]} for name in step["options"] for worker in ("anna", "ben")]
            outside = {"outside": True, "options": None, "needs": None}
            features: list[Json] = [{"transfer": 0.25}, {"per_piece": 0.5}, {"setup": 10, "needs": setter}]
            features += [{"pause": draws.choice(["never", "unattended"])}, {"release": draws.randint(0, 2000)}]
            features += [draws.choice([outside] * 9 + [{"options": workers}])]
            step.update(draws.choice(features) if draws.random() < 0.5 else {})
    down = {"machine": "M1", "family": "F1", "repair": 240}
    return {**plant, "state": {"now": 0, "machines": [down, {"machine": "M2", "family": "F2", "setup_remaining": 5}]}}


def full_size(options: Options) -> None:
    plant, seconds = (
        with_all_features(generate_plant(800, 50, 20, scenarios=64, seed=PLANT_SEED)),
        options.seconds(FULL_SECONDS),
    )
    with saved(json.dumps({"instance": plant, "model": TARDINESS})) as path:
        runs = [
            measure("solve", path, "--threads", THREADS, "--json", "--time-limit", limit)
            for limit in (0.001, 1, seconds)
        ]
    heading("Time limit, s", "Weighted tardiness", "Whole run, s", "Peak MB")
    for limit, (job, whole_run, megabytes) in zip(("first plan", 1, seconds), runs, strict=True):
        row(limit, job["result"]["value"], whole_run, round(megabytes))
    print()
    target("First plan, s", runs[0][1], most=1)
    target("Highest peak, MB", max(megabytes for _, _, megabytes in runs), most=500)
