"""Brandimarte's flexible job shops, against the best known makespans. One run each."""

import statistics

from harness import Options, best_known, convert, heading, row, solve


def run(options: Options) -> None:
    folder, gaps = options.folder("flexible"), []
    heading("Instance", "Best known", "Ours", "Above, %", "Seconds")
    for name, known in options.some([item for item in best_known(folder).items() if item[0].startswith("mk")]):
        job = solve(convert(folder / f"{name}.fjs"), options.seconds(30))
        value = job["result"]["value"]
        gaps.append(100 * (value / int(known["upper_bound"]) - 1))
        row(name, known["upper_bound"], round(value), gaps[-1], job["progress"]["elapsed_seconds"])
    print(f"\nMean: {statistics.mean(gaps):.2f}% above")
