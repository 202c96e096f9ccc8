"""What all suites share: their options, calls of the binary, and tables."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

Json = dict[str, Any]
T = TypeVar("T")

BINARY = Path(os.environ.get("STEADYSHOP_BINARY") or Path(__file__).parent.parent / "target/release/steadyshop")
THREADS = 2
TARDINESS = {"objective": "weighted_tardiness"}


@dataclass(frozen=True)
class Options:
    data: Path | None
    baseline: Path | None
    seeds: range
    quick: bool

    def folder(self, name: str) -> Path:
        if self.data is None or not (self.data / name).is_dir():
            sys.exit(f"this suite reads public instances; give --data a folder that holds {name}/")
        return self.data / name

    def seconds(self, full: float) -> float:
        return full / 10 if self.quick else full

    def some(self, items: Sequence[T]) -> Sequence[T]:
        return items[:: max(1, len(items) // 3)] if self.quick else items


def call(*arguments: object, text: str = "") -> Json:
    done = subprocess.run([BINARY, *map(str, arguments)], input=text, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    answer: Json = json.loads(done.stdout)
    return answer


def generate(family: str, **sizes: object) -> Json:
    return call("generate", family, *(f"--{name.replace('_', '-')}={value}" for name, value in sizes.items()))


def convert(path: Path, *flags: object) -> Json:
    return call("convert", path, *flags)


def measure(*arguments: object) -> tuple[Json, float, float]:
    """What the binary printed, the seconds from its start to its end, and its peak memory in MB."""
    # A child's peak counts what it was forked with, so it starts from a small process.
    command = ["/usr/bin/time", "--format=%M", str(BINARY), *map(str, arguments)]
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True)
    seconds = time.perf_counter() - started
    return json.loads(done.stdout), seconds, int(done.stderr.split()[-1]) / 1024


@contextmanager
def saved(text: str) -> Iterator[str]:
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(text)
        file.flush()
        yield file.name


def solve(instance: Json, seconds: float, model: Json | None = None, **solver: object) -> Json:
    """The job, as the API would give it."""
    settings = {"time_limit_seconds": seconds, "threads": THREADS, **solver}
    return call("solve", "-", "--json", text=json.dumps({"instance": instance, "model": model, "solver": settings}))


def evaluate(instance: Json, schedule: list[Json], model: Json) -> float:
    """The value of a plan whose order is fixed."""
    request = json.dumps({"instance": instance, "model": model, "schedule": schedule})
    return float(call("evaluate", "-", "--json", text=request)["value"])


def evaluate_result(instance: Json, result: Json, model: Json) -> Json:
    """A result's plan on another instance or under another model, by its own execution."""
    plan = {"policy": result["policy"]} if result["execution"] == "dispatch" else {"schedule": result["schedule"]}
    return call("evaluate", "-", "--json", text=json.dumps({"instance": instance, "model": model, **plan}))


def value(instance: Json, seconds: float, model: Json | None, seed: int) -> float:
    return float(solve(instance, seconds, model, seed=seed)["result"]["value"])


def target(name: str, figure: float, most: float) -> None:
    """Prints a figure beside the most that it may be."""
    print(f"- {name}: {figure:,.3f}; target at most {most:,g}: {'met' if figure <= most else 'MISSED'}", flush=True)


def best_known(folder: Path) -> dict[str, Json]:
    with open(folder / "best_known.csv", newline="") as file:
        return {row.get("name") or row["instance"]: row for row in csv.DictReader(file)}


def heading(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def row(*cells: object) -> None:
    shown = (f"{cell:,.{0 if abs(cell) >= 1e4 else 2}f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(shown) + " |", flush=True)
