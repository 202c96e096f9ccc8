"""Proven gaps on the 22 sizes of the paper on deteriorating jobs. Each size is one instance, and one run."""

import statistics

from harness import Options, generate, heading, row, solve
from papers.deteriorating import SIZES, gap

SECONDS = {"auto": 5, "column_generation": 8}


def run(options: Options) -> None:
    heading("Jobs × machines", *(f"`{name}`{column}" for name in SECONDS for column in (", value", ", gap %", ", s")))
    gaps: dict[str, list[float]] = {name: [] for name in SECONDS}
    for jobs, machines in options.some(SIZES):
        instance = generate("deteriorating", jobs=jobs, machines=machines, seed=104)
        cells: list[float] = []
        for name, seconds in SECONDS.items():
            job = solve(instance, seconds, algorithm=name)
            gaps[name].append(gap(job["result"]))
            cells += [job["result"]["value"], gaps[name][-1], job["progress"]["elapsed_seconds"]]
        row(f"{jobs} × {machines}", *cells)
    for name, all_sizes in gaps.items():
        print(f"\n`{name}`: mean gap {statistics.mean(all_sizes):.3f}%, widest {max(all_sizes):.3f}%")
