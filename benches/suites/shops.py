"""Stored shops: what replanning is worth on a simulated floor, and how quick a large shop with a long log is."""

import itertools
import time
from collections.abc import Iterator

from baseline import Baseline, compiled
from harness import TARDINESS, THREADS, Json, Options, heading, row, target
from sampled_shops import known_shop, lognormal
from server import Server, postgres, serve, sqlite
from simulated_floor import Floor
from suites.executions import RULE_SCENARIOS
from suites.plants import FIRST_PLANT_SEED
from suites.service import milliseconds, p99

# Orders arrive over about four weeks, and this many are there at the start.
FLOOR: Json = {"jobs": 300, "machines": 8, "arrivals": 0.9}
FIRST_ORDERS = 30
# The floor and the queues were developed on lower seeds.
FIRST_FLOOR_SEED = 21
PLANNING_SCENARIOS = 32
REPLAN_SECONDS, RULE_SECONDS = 2, 10

OPEN_JOBS, MACHINES, PAST_EVENTS, BATCH = 800, 50, 100_000, 500
RUSH_SECONDS = 1
# Months of events are loaded in seconds, and PostgreSQL's autovacuum looks once a minute.
AUTOVACUUM_SECONDS = 70
MEASURES = {
    "One event, p99 ms": "20",
    "Events a second, in batches of 500": "at least 2,000",
    "A queue after an event, p99 ms": "100",
    "A forecast, slowest ms": "500",
    "A rush order's promise, slowest ms": "2,000",
}


def replanning(options: Options) -> None:
    heading("Plant", "First plan kept", "Daily", "`live`", "Promises", "First held", "Last held")
    costs = []
    with compiled(options) as baseline:
        for seed in range(FIRST_FLOOR_SEED, FIRST_FLOOR_SEED + len(options.seeds)):
            kept, daily, live, accuracy = play_floor(baseline, seed, options)
            costs.append((kept, daily, live))
            held = (f"{accuracy[key] / accuracy['promised']:.0%}" for key in ("kept", "kept_last"))
            row(f"Seed {seed}", kept, daily, live, accuracy["promised"], *held)
    print()
    target("Daily over the first plan, worst", max(daily / kept for kept, daily, _ in costs), most=0.9)
    target("Daily over `live`, worst", max(daily / live for _, daily, live in costs), most=1)


def play_floor(baseline: Baseline, seed: int, options: Options) -> tuple[float, float, float, Json]:
    plant = baseline.plant(
        {**FLOOR, "jobs": FLOOR["jobs"] // (4 if options.quick else 1)}, PLANNING_SCENARIOS + 1, seed
    )
    for job in sorted(plant["jobs"], key=lambda job: int(job["release"]))[:FIRST_ORDERS]:
        job["release"] = 0
    for_rule = baseline.only(plant, slice(PLANNING_SCENARIOS - RULE_SCENARIOS, None))
    live = float(baseline.generator["rule"](baseline.program, for_rule, "live", options.seconds(RULE_SECONDS))[0])
    to_plan, truth = (
        baseline.only(plant, part) for part in (slice(PLANNING_SCENARIOS), slice(PLANNING_SCENARIOS, None))
    )
    settings = {
        "model": {**TARDINESS, "execution": "dispatch"},
        "solver": {"time_limit_seconds": REPLAN_SECONDS, "threads": THREADS},
    }
    with sqlite() as database, serve(database) as server:
        floors = [Floor(server, to_plan, truth, seed) for _ in range(2)]
        kept, daily = (floor.play(settings, replans) for floor, replans in zip(floors, [False, True], strict=True))
        return kept, daily, live, server.send("GET", f"{floors[1].path}/accuracy")


def speed(options: Options) -> None:
    columns, plant = {}, lognormal(known_shop("plant", OPEN_JOBS, MACHINES, FIRST_PLANT_SEED), 0.3)
    for name, start, pause in [("SQLite", sqlite, 0), ("PostgreSQL", postgres, AUTOVACUUM_SECONDS)]:
        for past in (0, PAST_EVENTS):
            with start() as database, serve(database) as server:
                shop = LargeShop(server, plant)
                shop.send_in_batches(shop.complete_jobs("past", past))
                time.sleep(pause if past else 0)
                # The server closes a connection that has been idle, and the next request opens a new one.
                server.connection.close()
                columns[f"{name}, {past:,} past events"] = shop.measure(50 if options.quick else 300)
    heading("Measure", *columns, "Target")
    for (name, most), *figures in zip(MEASURES.items(), *columns.values(), strict=True):
        row(name, *figures, most)


class LargeShop:
    """All its open jobs have come as events, which is more to fold than an export."""

    def __init__(self, server: Server, plant: Json) -> None:
        self.server, self.jobs, self.numbers = server, plant["jobs"], itertools.count()
        instance = {**plant, "jobs": [{**self.jobs[0], "id": "first"}]}
        request = {"instance": instance, "model": {**TARDINESS, "execution": "dispatch"}, "clock": "events"}
        self.path = f"/v1/shops/{server.send('POST', '/v1/shops', request)['id']}"

    def send(self, events: list[Json]) -> None:
        stamped = [
            {**event, "id": number, "at": number / 1000} for event, number in zip(events, self.numbers, strict=False)
        ]
        self.server.send("POST", f"{self.path}/events", {"events": stamped})

    def send_in_batches(self, events: Iterator[Json]) -> None:
        while batch := list(itertools.islice(events, BATCH)):
            self.send(batch)

    def bookings(self, job: Json, steps: slice) -> Iterator[Json]:
        for number, step in list(enumerate(job["operations"], 1))[steps]:
            option = step["options"][0]
            where = {
                "job": job["id"],
                "operation": step.get("id", number),
                "machine": option["machine"] if isinstance(option, dict) else option,
            }
            yield from ({"type": kind, **where} for kind in ("started", "finished"))

    def complete_jobs(self, prefix: str, events: int) -> Iterator[Json]:
        sent = 0
        for number, job in enumerate(itertools.cycle(self.jobs)):
            if sent >= events:
                return
            own = {**job, "id": f"{prefix} {number}"}
            life = [{"type": "job_added", "job": own}, *self.bookings(own, slice(None))]
            sent += len(life)
            yield from life

    def plan(self, seconds: float, request: Json) -> Json:
        job = self.server.send("POST", f"{self.path}/plans", {**request, "solver": {"time_limit_seconds": seconds}})
        return dict(self.server.send("GET", f"/v1/jobs/{job['id']}?wait=50")["result"])

    def measure(self, count: int) -> list[float]:
        self.send_in_batches({"type": "job_added", "job": job} for job in self.jobs)
        # Half of the open jobs have two steps done, and the single events go on from there.
        self.send_in_batches(event for job in self.jobs[::2] for event in self.bookings(job, slice(2)))
        singles = (event for job in self.jobs[::2] for event in self.bookings(job, slice(2, 4)))
        self.plan(5, {"release": True})
        time.sleep(5)
        event = milliseconds(lambda: self.send([next(singles)]), count, pause=0.02)
        queue, forecast = [], []
        for number in range(count // 3):
            self.send([next(singles)])
            machine = next(self.bookings(self.jobs[number], slice(1)))["machine"].replace(" ", "%20")
            queue += self.time_get(f"machines/{machine}/queue")
            forecast += self.time_get("forecast") if number % 10 == 0 else []
        rush = {"type": "job_added", "job": {**self.jobs[1], "id": "rush", "due": 0, "weight": 100}}

        def promise() -> None:
            assert self.plan(RUSH_SECONDS, {"events": [rush]})["jobs"][-1]["id"] == "rush"

        promises = milliseconds(promise, 5)
        events = list(self.complete_jobs("later", 20 * BATCH))
        seconds = milliseconds(lambda: self.send_in_batches(iter(events)), 1)[0] / 1000
        return [p99(event), len(events) / seconds, p99(queue), max(forecast), max(promises)]

    def time_get(self, rest: str) -> list[float]:
        return milliseconds(lambda: self.server.send("GET", f"{self.path}/{rest}"), 1)
