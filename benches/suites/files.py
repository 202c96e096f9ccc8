"""How long a large table takes to load, and how that grows."""

import os
import subprocess
import tempfile
import time

from harness import BINARY, Options, heading, row


def run(options: Options) -> None:
    heading("Rows of CSV", "Seconds", "Peak MB")
    for rows in [10, 10_000, 100_000]:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write("job,step,machine,duration,due\n")
            file.writelines(f"J{n // 10},{n % 10},M{n * 7 % 50},{1 + n % 97}.5,{n // 10}\n" for n in range(rows))
            file.flush()
            row(f"{rows:,}", *min(convert(file.name) for _ in options.seeds))


def convert(path: str) -> tuple[float, float]:
    started = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen([BINARY, "convert", path], stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    return time.perf_counter() - started, usage.ru_maxrss / 1024
