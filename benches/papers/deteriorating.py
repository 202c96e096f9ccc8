"""Sun, Qian, Hu, Zhang and Yu: the gaps of column generation (table 2), and what its accelerations save (table 1)."""

from statistics import fmean

from harness import Json, Options, generate, heading, row
from papers.runs import cpu_seconds, percent_above, result_of, seeds

TITLE = "Column generation for deteriorating jobs"
MACHINES = {
    10: [2, 4],
    20: [4, 6],
    30: [4, 6, 8],
    40: [4, 6, 8],
    50: [6, 8, 10],
    60: [6, 8, 10],
    70: [8, 10, 12],
    80: [8, 10, 12],
}
SIZES = [(jobs, machines) for jobs, counts in MACHINES.items() for machines in counts]
# It cuts the larger sizes short, which keeps the suite to minutes.
ITERATIONS = 500_000
# Timed runs must end by themselves.
WHOLE_RUN = 20_000_000
ACCELERATIONS: dict[str, Json] = {
    "Neither": {"columns": 1, "share_columns": False},
    "Three columns": {"columns": 3, "share_columns": False},
    "Shared columns": {"columns": 1, "share_columns": True},
    "Both": {"columns": 3, "share_columns": True},
}
# The paper times the first column generation alone. A run without the dive comes nearest to that.
NO_DIVE = {"dive_threshold": 1}


def gap(result: Json) -> float:
    return percent_above(result["value"], result["lower_bound"])


def run(options: Options) -> None:
    report_gaps(options)
    report_accelerations(options)


def report_gaps(options: Options) -> None:
    heading("Jobs × machines", "Makespan", "Proven bound", "Gap, %")
    gaps = []
    for seed, (jobs, machines) in enumerate(SIZES[:10:3] if options.quick else SIZES):
        instance = generate("deteriorating", jobs=jobs, machines=machines, seed=seed)
        result = result_of(instance, ITERATIONS, algorithm="column_generation")
        gaps.append(gap(result))
        row(f"{jobs} × {machines}", result["value"], result["lower_bound"], gaps[-1])
    print(f"\nMean gap {fmean(gaps):.2f}%, widest {max(gaps):.2f}%")


def report_accelerations(options: Options) -> None:
    first, *others = ACCELERATIONS
    heading("Whole job", "Instances", f"{first}, CPU seconds", *(f"{name}, % saved" for name in others))
    cases: list[tuple[int, int, range, Json]] = [
        (20, 4, seeds(options), {}),
        (30, 6, seeds(options), {}),
        (40, 8, range(1), {}),
        (30, 6, seeds(options), NO_DIVE),
        (40, 6, range(1), NO_DIVE),
        (50, 8, range(1), NO_DIVE),
    ]
    for jobs, machines, instances, dive in cases[: 1 if options.quick else None]:
        shops = [generate("deteriorating", jobs=jobs, machines=machines, seed=seed) for seed in instances]
        plain, *faster = (fmean(seconds(shop, own | dive) for shop in shops) for own in ACCELERATIONS.values())
        name = f"{jobs} × {machines}{', no dive' if dive else ''}"
        row(name, len(shops), plain, *(-percent_above(time, plain) for time in faster))


def seconds(instance: Json, parameters: Json) -> float:
    before = cpu_seconds()
    result_of(instance, WHOLE_RUN, algorithm="column_generation", parameters=parameters)
    return cpu_seconds() - before
