"""How long a plant's tables and its history take to read, beside the parser that pandas users would take."""

import random
import tempfile
import time
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from harness import Options, heading, measure, row, target

ORDERS = 10_000
STEPS = 7
PARTS = 500
CENTRES = 30
BOOKINGS = 1_000_000
FLAGS = ("--start", "2027-03-01 06:00", "--time-zone", "Europe/Berlin")

Table = list[list[object]]


def plant(orders: int) -> dict[str, Table]:
    """Each order has its own routing, which makes the most cells."""
    draw = random.Random(1)
    header: list[object] = ["Order", "Step", "Description", "Work centre", "Setup (min)", "Run per piece (min)"]
    routings = [header]
    for order in range(orders):
        for step in range(STEPS):
            times = [draw.randint(5, 60), draw.randint(2, 90) / 10]
            routings.append([f"WO-{order}", 10 * (step + 1), f"Step {step}", f"C{(order + step) % CENTRES}", *times])
    terms: Table = [
        [f"WO-{n}", f"P{n % PARTS}", 1 + n % 99, f"2027-04-{1 + n % 28:02}", 1 + n % 3] for n in range(orders)
    ]
    machines: Table = [[f"M{n}", f"C{n % CENTRES}"] for n in range(3 * CENTRES)]
    return {
        "Orders": [["Order", "Part", "Qty", "Due", "Priority"], *terms],
        "Routings": routings,
        "Machines": [["Machine", "Work centre"], *machines],
        "Shifts": [["Days", "From", "To"], ["Mon-Fri", "06:00", "22:00"]],
    }


def write_workbook(path: Path, tables: dict[str, Table]) -> None:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                sheet.write_row(number, 0, cells)


def write_bookings(path: Path, has_stamps: bool) -> None:
    draw = random.Random(2)
    with open(path, "w") as file:
        file.write(f"Order,Part,Qty,Step,Machine,Planned (min),{'Start,End' if has_stamps else 'Date,Actual (min)'}\n")
        for n in range(BOOKINGS):
            order, step, planned = n // STEPS, n % STEPS, draw.randint(20, 200)
            day, took = f"2026-{1 + n * 12 // BOOKINGS:02}-{1 + order % 28:02}", planned * draw.lognormvariate(0, 0.2)
            end = f"{6 + int(took) // 60:02}:{int(took) % 60:02}"
            times = f"{day} 06:00,{day} {end}" if has_stamps else f"{day},{took:.1f}"
            file.write(
                f"H{order},P{order % PARTS},20,{10 * (step + 1)},M{draw.randrange(3 * CENTRES)},{planned},{times}\n"
            )


def run(options: Options) -> None:
    def read(name: str, *arguments: object) -> tuple[float, float]:
        seconds, megabytes = min(measure("convert", *arguments, *FLAGS)[1:] for _ in options.seeds)
        row(name, seconds, round(megabytes))
        return seconds, megabytes

    heading("Input", "Seconds", "Peak MB")
    with tempfile.TemporaryDirectory() as folder:
        large, small, history = (Path(folder, name) for name in ["large.xlsx", "small.xlsx", "history.csv"])
        write_workbook(large, plant(ORDERS))
        write_workbook(small, plant(ORDERS // 10))
        read(f"{ORDERS // 10:,} orders", small)
        seconds, megabytes = read(f"{ORDERS:,} orders", large)
        started, book = time.perf_counter(), CalamineWorkbook.from_path(large)
        cells = sum(len(book.get_sheet_by_name(name).to_python()) for name in book.sheet_names)
        row(f"Their {cells:,} rows, only parsed by python-calamine", time.perf_counter() - started, "")
        slowest = 0.0
        for has_stamps in [False, True]:
            write_bookings(history, has_stamps)
            name = f"{BOOKINGS:,} bookings with {'stamps' if has_stamps else 'durations'}"
            slowest = max(slowest, read(name, small, "--actuals", history)[0])
    print()
    target("Seconds for the workbook", seconds, 3)
    target("MB for the workbook", megabytes, 400)
    target("Seconds for the bookings", slowest, 10)
