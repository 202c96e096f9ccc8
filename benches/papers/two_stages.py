"""Xie: the four searches at one threshold (table 3.5), and along the frontier (table 4.3)."""

from statistics import fmean

from harness import Json, Options, generate, heading, row
from papers.runs import result_of, run_job, seeds, tally

TITLE = "Two-stage thresholds on identical parallel machines"
SPREAD = 0.8
# Machines, and their numbers of jobs.
TABLE = {
    3: [5, 8, 10, 15, 20, 50, 100, 200, 500],
    5: [10, 12, 15, 18, 20, 50, 100, 200, 500],
    10: [25, 50, 100, 200, 500],
    15: [20, 100, 200, 500],
    100: [200, 500, 1000],
}
SIZES = [(machines, jobs) for machines, counts in TABLE.items() for jobs in counts]
FRONTIER_SIZES = [(5, 20), (10, 50), (15, 100)]
SEARCHES = ["cuckoo_united", "cuckoo", "genetic_local_search", "annealing"]
COLUMNS = [f"`{search}`" for search in SEARCHES]

# Larger sizes have one instance.
MOST_JOBS_REPEATED = 50
MOST_JOBS_QUICK = 100
REFERENCE_ITERATIONS = 10_000
# The searches end by the thesis' own rules. A larger budget would only go to the references.
ITERATIONS = 60_000
FRONTIER_ITERATIONS = 500_000


def run(options: Options) -> None:
    compare(options)
    for machines, jobs in FRONTIER_SIZES[: 1 if options.quick else None]:
        report_frontiers(machines, jobs)


def compare(options: Options) -> None:
    heading("Penalty at T = E*", "Instances", *COLUMNS, "`cuckoo_united`, `greedy`")
    table = []
    for machines, jobs in SIZES:
        if options.quick and jobs > MOST_JOBS_QUICK:
            continue
        instances = seeds(options) if jobs <= MOST_JOBS_REPEATED else range(1)
        runs = [penalties(generate("parallel", jobs=jobs, machines=machines, spread=SPREAD, seed=s)) for s in instances]
        table.append([fmean(column) for column in zip(*runs, strict=True)])
        row(f"{jobs} on {machines}", len(instances), *table[-1])

    heading("Sizes on which it is", "Best of the four", "Worst of the four", "Better than `cuckoo_united`")
    for index, name in enumerate(COLUMNS):
        four = [line[: len(SEARCHES)] for line in table]
        best, worst = (tally(line[index] == pick(line) for line in four) for pick in (min, max))
        row(name, best, worst, tally(line[index] < line[0] for line in four))
    print(f"\nTies count for each. `greedy` is better on {tally(line[-1] < line[0] for line in table)} sizes.")


def penalties(instance: Json) -> list[float]:
    threshold = result_of(instance, REFERENCE_ITERATIONS)["value"]
    model = {"risk": {"measure": "threshold_penalty", "threshold": threshold}}
    settings: list[tuple[str, Json]] = [*((search, {}) for search in SEARCHES), (SEARCHES[0], {"greedy": True})]
    return [result_of(instance, ITERATIONS, model, algorithm=name, parameters=own)["value"] for name, own in settings]


def report_frontiers(machines: int, jobs: int) -> None:
    """Each job finds its own E*, so the thresholds of a row can differ a little."""
    instance = generate("parallel", jobs=jobs, machines=machines, spread=SPREAD)
    model = {"risk": {"measure": "threshold_frontier"}}
    frontiers = [run_job(instance, FRONTIER_ITERATIONS, model, algorithm=search)["results"] for search in SEARCHES]
    heading(f"Frontier for {jobs} on {machines}: penalty (mean makespan)", *COLUMNS)
    row("E*", *(float(frontier[0]["threshold"]) for frontier in frontiers))
    for step in range(max(map(len, frontiers))):
        points = (frontier[step] if step < len(frontier) else None for frontier in frontiers)
        cells = (f"{point['value']:,.0f} ({point['metrics']['expected']:.1f})" if point else "" for point in points)
        row(f"T = E* + {step}%", *cells)
