"""The tuned dispatching rule that we compare with, and its generator of plants. Both are in the --baseline folder."""

import runpy
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from harness import THREADS, Json, Options


@dataclass(frozen=True)
class RuleRun:
    plant: Json
    # `plan` tunes the rule's constants. `search` also tunes each job's priority.
    mode: str
    seconds: float


@dataclass(frozen=True)
class Baseline:
    # What plants.py defines, by name.
    generator: dict[str, Any]
    program: str

    def sizes(self) -> dict[str, Json]:
        return dict(self.generator["SIZES"])

    def plant(self, size: Json, scenarios: int, seed: int) -> Json:
        return dict(self.generator["plant"](scenarios=scenarios, seed=seed, **size))

    def only(self, plant: Json, scenarios: slice) -> Json:
        return dict(self.generator["only"](plant, scenarios))

    def schedules(self, runs: Sequence[RuleRun]) -> list[list[Json]]:
        """The rule plans on mean durations. It has one thread, so its runs go side by side."""

        def schedule(run: RuleRun) -> list[Json]:
            return list(self.generator["rule"](self.program, run.plant, run.mode, run.seconds)[1])

        with ThreadPoolExecutor(THREADS) as pool:
            return list(pool.map(schedule, runs))


@contextmanager
def compiled(options: Options) -> Iterator[Baseline]:
    folder = options.baseline
    if folder is None or not all((folder / name).is_file() for name in ["dispatch.rs", "plants.py"]):
        sys.exit("this suite runs a dispatching rule; give --baseline the folder that holds dispatch.rs and plants.py")
    with tempfile.TemporaryDirectory() as scratch:
        program = f"{scratch}/dispatch"
        subprocess.run(["rustc", "-O", "--edition=2021", "-o", program, folder / "dispatch.rs"], check=True)
        yield Baseline(runpy.run_path(str(folder / "plants.py")), program)
