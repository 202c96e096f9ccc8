"""`generate plant`, with 800 jobs, options, setups, shifts and 64 scenarios: how soon, and in how much memory."""

import json

from harness import THREADS, Options, generate, heading, measure, row, saved


def run(options: Options) -> None:
    short, long = 1, options.seconds(30)
    values = [f"Value in {seconds:g} s" for seconds in (short, long)]
    heading("Objective", "First plan, s", *values, "Lower bound", "Whole run, s", "Peak MB")
    with saved(json.dumps(generate("plant", seed=106))) as path:
        for objective in ["weighted_tardiness", "makespan"]:
            command = ["solve", path, "--objective", objective, "--threads", THREADS, "--json", "--time-limit"]
            first_seconds = measure(*command, 0.001)[1]
            early = measure(*command, short)[0]["result"]["value"]
            job, seconds, megabytes = measure(*command, long)
            best, bound = job["result"]["value"], job["result"]["lower_bound"]
            row(f"`{objective}`", first_seconds, early, best, bound, seconds, round(megabytes))
