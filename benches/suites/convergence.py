"""How much a long search adds to a short one, on the job shops that we race CP-SAT on."""

import statistics

from harness import Options, heading, row, solve
from suites.versus_cp_sat import JOB_SHOPS, job_shop

SHORT_SECONDS = 2
LONG_SECONDS = 60
# Short runs are cheap, and vary more.
SHORT_RUNS_PER_SEED = 3


def run(options: Options) -> None:
    heading("Job shop", "Best long run", "Short runs, mean", "Above, %", "Worst short run, % above")
    for jobs, machines in options.some(JOB_SHOPS):
        instance = job_shop(jobs, machines)
        short, long = (
            [solve(instance, options.seconds(seconds), seed=seed)["result"]["value"] for seed in range(runs)]
            for seconds, runs in [
                (SHORT_SECONDS, SHORT_RUNS_PER_SEED * len(options.seeds)),
                (LONG_SECONDS, len(options.seeds)),
            ]
        )
        best, mean = min(long), statistics.mean(short)
        row(f"{jobs} × {machines}", best, mean, 100 * (mean / best - 1), 100 * (max(short) / best - 1))
