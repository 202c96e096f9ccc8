"""Identical parallel machines with known durations, against their proven optima."""

from harness import Options, best_known, convert, heading, row, solve

SECONDS = 2


def run(options: Options) -> None:
    folder = options.folder("parallel")
    heading("Instance", "Optimum", "Our worst", "Our highest bound", "Seeds that prove it", "Longest run, s")
    for name, known in options.some(list(best_known(folder).items())):
        instance = convert(next(folder.glob(f"{name}*")))
        jobs = [solve(instance, SECONDS, seed=seed) for seed in options.seeds]
        row(
            name,
            known["upper_bound"],
            round(max(job["result"]["value"] for job in jobs)),
            round(max(job["result"]["lower_bound"] for job in jobs)),
            sum(job["result"]["optimal"] for job in jobs),
            max(job["progress"]["elapsed_seconds"] for job in jobs),
        )
