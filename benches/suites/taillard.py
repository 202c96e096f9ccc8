"""Taillard's job shops and flow shops, against the best known makespans."""

import itertools
import statistics
from collections.abc import Callable

from harness import Json, Options, best_known, convert, heading, row, solve

JOB_SHOP_SECONDS = 30
FLOW_SHOP_SECONDS_PER_OPERATION = 0.015
FLOW_SHOPS_PER_FILE = 10


def job_shops(options: Options) -> None:
    folder = options.folder("jobshop")
    known = [best_known(folder)[f"ta{number:02}"] for number in range(1, 51)]
    compare(known, lambda entry: (convert(folder / entry["name"]), JOB_SHOP_SECONDS), options)


def flow_shops(options: Options) -> None:
    folder = options.folder("flowshop")

    def place_in_file(entry: Json) -> int:
        return (int(entry["name"].removeprefix("ta")) - 1) % FLOW_SHOPS_PER_FILE + 1

    def load(entry: Json) -> tuple[Json, float]:
        jobs, machines = int(entry["jobs"]), int(entry["machines"])
        instance = convert(folder / f"tai{jobs}_{machines}.txt", "--index", place_in_file(entry))
        return instance, jobs * machines * FLOW_SHOP_SECONDS_PER_OPERATION

    compare([entry for entry in best_known(folder).values() if place_in_file(entry) <= 2], load, options)


def compare(known: list[Json], load: Callable[[Json], tuple[Json, float]], options: Options) -> None:
    heading("Size", "Mean above the best known, %", "Widest, %", "At the best known", "Proven", "Makespans")
    all_gaps = []
    for size, entries in itertools.groupby(options.some(known), lambda entry: f"{entry['jobs']} × {entry['machines']}"):
        gaps, results = [], []
        for entry in entries:
            instance, seconds = load(entry)
            for seed in options.seeds:
                results.append(solve(instance, options.seconds(seconds), seed=seed)["result"])
                assert results[-1]["lower_bound"] <= int(entry["upper_bound"]), f"a wrong bound on {entry['name']}"
                gaps.append(100 * (results[-1]["value"] / int(entry["upper_bound"]) - 1))
        counts = [sum(gap <= 0 for gap in gaps), sum(result["optimal"] for result in results)]
        values = " ".join(f"{result['value']:.0f}" for result in results)
        row(size, statistics.mean(gaps), max(gaps), *(f"{count} of {len(gaps)}" for count in counts), values)
        all_gaps += gaps
    print(f"\nMean: {statistics.mean(all_gaps):.2f}% above")
