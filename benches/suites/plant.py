"""A plant of 800 jobs with options, setups, shifts and 64 scenarios: how soon, how good, and in how much memory."""

import json
import os
import subprocess
import tempfile
import time

from harness import BINARY, THREADS, Json, Options, generate, heading, row


def run(options: Options) -> None:
    heading(
        "Objective",
        "Operations",
        "First plan, s",
        "Best rule",
        "After the search",
        "Gain, %",
        "Whole run, s",
        "Peak MB",
    )
    instance = generate("plant", seed=106)
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump(instance, file)
        file.flush()
        for objective in ["weighted_tardiness", "makespan"]:
            # One iteration leaves no search, only the dispatching rules.
            first, _, _ = measure(file.name, "--objective", objective, "--iterations", "1")
            _, first_seconds, _ = measure(file.name, "--objective", objective, "--time-limit", "0.001")
            best, seconds, megabytes = measure(
                file.name, "--objective", objective, "--time-limit", str(options.seconds(30))
            )
            gain = 100 * (1 - best["value"] / first["value"])
            row(
                f"`{objective}`",
                len(best["schedule"]),
                first_seconds,
                first["value"],
                best["value"],
                gain,
                seconds,
                round(megabytes),
            )


def measure(*arguments: str) -> tuple[Json, float, float]:
    """The result, the seconds from reading the file to printing it, and the peak memory."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [BINARY, "solve", *arguments, "--threads", str(THREADS), "--json"], stdout=subprocess.PIPE
    )
    assert process.stdout is not None
    printed = process.stdout.read()
    _, _, usage = os.wait4(process.pid, 0)
    return json.loads(printed)["result"], time.perf_counter() - started, usage.ru_maxrss / 1024
