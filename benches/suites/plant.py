"""A plant of 800 jobs with options, setups, shifts and 64 scenarios: how soon, how good, and in how much memory."""

import json

from harness import THREADS, Options, generate, heading, measure, row, saved


def run(options: Options) -> None:
    heading("Objective", "First plan, s", "Best rule", "After the search", "Gain, %", "Whole run, s", "Peak MB")
    with saved(json.dumps(generate("plant", seed=106))) as path:
        for objective in ["weighted_tardiness", "makespan"]:
            command = ["solve", path, "--objective", objective, "--threads", THREADS, "--json"]
            # One iteration leaves no search, only the dispatching rules.
            rule = measure(*command, "--iterations", 1)[0]["result"]["value"]
            first_seconds = measure(*command, "--time-limit", 0.001)[1]
            job, seconds, megabytes = measure(*command, "--time-limit", options.seconds(30))
            best = job["result"]["value"]
            row(f"`{objective}`", first_seconds, rule, best, 100 * (1 - best / rule), seconds, round(megabytes))
