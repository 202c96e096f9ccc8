"""How long a large table takes to load, and how that grows."""

from harness import Options, heading, measure, row, saved


def run(options: Options) -> None:
    heading("Rows of CSV", "Seconds", "Peak MB")
    for rows in [10, 10_000, 100_000]:
        lines = (f"J{n // 10},{n % 10},M{n * 7 % 50},{1 + n % 97}.5,{n // 10}\n" for n in range(rows))
        with saved("job,step,machine,duration,due\n" + "".join(lines)) as path:
            seconds, megabytes = min(measure("convert", path)[1:] for _ in options.seeds)
        row(f"{rows:,}", f"{seconds:.3f}", round(megabytes))
