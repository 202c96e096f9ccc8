"""Reads the public benchmark files."""

from pathlib import Path

from harness import Json


def job_shop(path: Path) -> Json:
    lines = [line.split() for line in path.read_text().splitlines() if line.strip() and not line.startswith("#")]
    routes = [zip(line[::2], line[1::2], strict=True) for line in lines[1:]]
    return {"jobs": [{"operations": [{"machine": m, "duration": int(d)} for m, d in route]} for route in routes]}


def parallel_shop(path: Path) -> Json:
    _, _, jobs, machines, *durations = path.read_text().split()
    return {"machines": machines, "jobs": [{"duration": duration} for duration in durations[: int(jobs)]]}


def flexible_shop(path: Path) -> Json:
    _, body = path.read_text().split("\n", 1)
    numbers, jobs = map(int, body.split()), []
    for steps in numbers:
        options = (
            [{"machine": next(numbers), "duration": next(numbers)} for _ in range(next(numbers))] for _ in range(steps)
        )
        jobs.append({"operations": [{"options": choice} for choice in options]})
    return {"jobs": jobs}
