"""What the makespan loses when a setup that is too short to matter takes a shop away from the special searches."""

from statistics import mean

from harness import Json, Options, generate, heading, row, target, value

SECONDS = 5
# Durations are whole numbers from 1 up, so all setups together add next to nothing.
SETUP = 0.001
FAMILIES = 4
# The family of `generate`, the jobs, the machines and the scenarios.
SHOPS = [
    ("job-shop", 15, 15, 1),
    ("job-shop", 30, 20, 1),
    ("job-shop", 100, 20, 1),
    ("job-shop", 10, 10, 50),
    ("job-shop", 30, 15, 50),
    ("parallel", 50, 10, 1),
    ("parallel", 500, 40, 1),
    ("parallel", 30, 5, 16),
    ("parallel", 100, 15, 16),
]


def with_setups(instance: Json) -> Json:
    machines = [{"id": f"M{index + 1}", "setups": {"default": SETUP}} for index in range(instance["machines"])]
    jobs = [{**job, "family": f"F{index % FAMILIES}"} for index, job in enumerate(instance["jobs"])]
    return {**instance, "machines": machines, "jobs": jobs}


def run(options: Options) -> None:
    seconds, losses = options.seconds(SECONDS), []
    heading("Shop", "Scenarios", "Without setups", "With setups", "Worse by, %")
    for family, jobs, machines, scenarios in options.some(SHOPS):
        plain = generate(family, jobs=jobs, machines=machines, scenarios=scenarios)
        without, with_them = (
            mean(value(instance, seconds, None, seed) for seed in options.seeds)
            for instance in (plain, with_setups(plain))
        )
        losses.append(100 * (with_them / without - 1))
        row(f"`{family}` {jobs} × {machines}", scenarios, without, with_them, losses[-1])
    print(f"\n- Mean loss, %: {mean(losses):.3f}")
    target("Worst loss, %", max(losses), most=1.5)
