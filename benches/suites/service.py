"""How quick and how small the HTTP service is, on both databases, with one client on loopback."""

import os
import random
import statistics
import time
from collections.abc import Callable

from harness import Json, Options, generate, heading, row
from server import Database, Server, postgres, serve, sqlite

TINY: Json = {
    "instance": {"machines": 2, "jobs": [{"duration": [2, 4]}, {"duration": [3, 1]}, {"duration": 4}]},
    "model": {"risk": {"measure": "threshold_penalty", "threshold": 5}},
}
RESULTS = 100_000
THRESHOLDS = 1_000
TARGETS = {
    "Idle server, resident MB": 50,
    "POST to result for a tiny job, median ms": 50,
    "Status read with every core solving, p99 ms": 25,
    f"Query by T among {RESULTS:,} results, p99 ms": 20,
}


def run(options: Options) -> None:
    columns = []
    for start in (sqlite, postgres):
        with start() as database, serve(database) as server:
            columns.append(measure(database, server, 100 if options.quick else 1_000))
    heading("Measure", "SQLite", "PostgreSQL", "Target, under")
    for (name, target), *figures in zip(TARGETS.items(), *columns, strict=True):
        row(name, *figures, target)


def measure(database: Database, server: Server, count: int) -> list[float]:
    solve_tiny(server)
    time.sleep(2)
    return [
        server.resident_megabytes(),
        statistics.median(milliseconds(lambda: solve_tiny(server), count // 5)),
        p99(status_reads(server, count)),
        p99(queries_by_threshold(database, server, count)),
    ]


def solve_tiny(server: Server) -> None:
    job = server.send("POST", "/v1/jobs", TINY)
    assert server.send("GET", f"/v1/jobs/{job['id']}?wait=30")["result"]


def status_reads(server: Server, count: int) -> list[float]:
    """While four jobs, the default of --workers, each search on all cores."""
    solver = {"time_limit_seconds": 120, "threads": os.cpu_count()}
    request = {"instance": generate("job-shop", jobs=30, machines=15, scenarios=50), "solver": solver}
    paths = [f"/v1/jobs/{server.send('POST', '/v1/jobs', request)['id']}" for _ in range(4)]
    time.sleep(1)

    def read() -> None:
        assert server.send("GET", random.choice(paths))["status"] == "running"

    times = milliseconds(read, count, pause=0.01)
    for path in paths:
        server.send("POST", f"{path}/cancel")
    return times


def queries_by_threshold(database: Database, server: Server, count: int) -> list[float]:
    """The results are copies of a real summary, spread evenly over the thresholds. Each query gets a full page."""
    database.execute(f"""
        WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {RESULTS})
        INSERT INTO results (id, job_id, instance_id, measure, threshold, summary)
        SELECT {database.random_id}, job_id, instance_id, measure, 100 + n % {THRESHOLDS}, summary
        FROM numbers, (SELECT * FROM results WHERE measure = 'threshold_penalty' LIMIT 1) AS original
    """)

    def query() -> None:
        page = server.send("GET", f"/v1/results?threshold={100 + random.randrange(THRESHOLDS)}")
        assert len(page["items"]) == RESULTS // THRESHOLDS

    return milliseconds(query, count)


def milliseconds(call: Callable[[], None], count: int, pause: float = 0) -> list[float]:
    times = []
    for _ in range(count):
        time.sleep(pause)
        started = time.perf_counter()
        call()
        times.append(1000 * (time.perf_counter() - started))
    return times


def p99(times: list[float]) -> float:
    return statistics.quantiles(times, n=100, method="inclusive")[-1]
