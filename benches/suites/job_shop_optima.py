"""Classic job shops with known durations, against their proven optima."""

from harness import Options, best_known, convert, heading, row, solve

NAMES = ["ft06", "ft10", *(f"la{number:02}" for number in range(1, 16))]
SECONDS = 5


def run(options: Options) -> None:
    folder = options.folder("jobshop")
    known = best_known(folder)
    heading("Instance", "Optimum", "Our worst", "Proven", "Longest run, s")
    for name in options.some(NAMES):
        jobs = [solve(convert(folder / name), SECONDS, seed=seed) for seed in options.seeds]
        row(
            name,
            known[name]["upper_bound"],
            round(max(job["result"]["value"] for job in jobs)),
            "yes" if all(job["result"]["optimal"] for job in jobs) else "no",
            max(job["progress"]["elapsed_seconds"] for job in jobs),
        )
