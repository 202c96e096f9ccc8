"""A floor that works by a shop's queues and books what it does, for a plant of the baseline's generator."""

import bisect
import heapq
import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field

from harness import Json
from server import Server

DAY = 1440
# The shares of bookings that come twice, late and never, and the minutes by which a late one may be late.
TWICE, LATE, NEVER = 0.02, 0.02, 0.01
LONGEST_DELAY = 120


@dataclass
class Machine:
    id: str
    setup: float
    # The closed windows, in order.
    starts: list[float]
    ends: list[float]
    family: str | None = None
    is_busy: bool = False

    @classmethod
    def of(cls, machine: Json) -> "Machine":
        starts, ends = ([window[key] for window in machine["unavailable"]] for key in ("start", "end"))
        return cls(machine["id"], machine["setups"]["default"], starts, ends)

    def next_open(self, time: float) -> float:
        place = bisect.bisect_right(self.ends, time)
        while place < len(self.starts) and self.starts[place] <= time:
            time, place = self.ends[place], place + 1
        return time

    def after_work(self, time: float, work: float) -> float:
        place = bisect.bisect_right(self.ends, time)
        while place < len(self.starts) and time + work > self.starts[place]:
            work -= max(0, self.starts[place] - time)
            time, place = self.ends[place], place + 1
        return time + work


@dataclass
class Order:
    job: Json
    # What each step really takes. The shop is never told.
    durations: list[float]
    step: int = 0
    is_running: bool = False


@dataclass
class Floor:
    """`plant` has the scenarios to plan on, and `truth` the one that happens. Orders become known at their release."""

    server: Server
    plant: Json
    truth: Json
    seed: int
    now: float = 0
    cost: float = 0.0
    path: str = ""
    orders: dict[str, Order] = field(default_factory=dict)
    outbox: list[Json] = field(default_factory=list)
    agenda: list[tuple[float, int, Callable[[], None]]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.random, self.numbers = random.Random(self.seed), itertools.count()
        self.alarms: set[float] = set()
        self.machines = [Machine.of(own) for own in self.plant["machines"]]

    def play(self, settings: Json, replans_daily: bool) -> float:
        """The weighted tardiness once all orders are complete."""
        first = [job for job in self.plant["jobs"] if job["release"] == 0]
        shop = self.server.send("POST", "/v1/shops", {"instance": {**self.plant, "jobs": first}, **settings})
        self.path = f"/v1/shops/{shop['id']}"
        for job, real in zip(self.plant["jobs"], self.truth["jobs"], strict=True):
            self.expect(Order(job, [step["duration"][0] for step in real["operations"]]))
        unfinished, next_plan = len(self.plant["jobs"]), 0.0
        while self.agenda and unfinished:
            self.now = self.agenda[0][0]
            while self.agenda and self.agenda[0][0] == self.now:
                heapq.heappop(self.agenda)[2]()
            self.send({"type": "tick"})
            if self.now >= next_plan and self.machines[0].next_open(self.now) == self.now:
                self.replan()
                next_plan = (self.now // DAY + 1) * DAY if replans_daily else math.inf
            for machine in self.machines:
                if not machine.is_busy:
                    self.choose(machine)
            unfinished = len(self.plant["jobs"]) - sum(own.step == len(own.durations) for own in self.orders.values())
        assert not unfinished, "the floor has come to a halt"
        self.send({"type": "tick"})
        return self.cost

    def at(self, time: float, action: Callable[[], None]) -> None:
        heapq.heappush(self.agenda, (time, next(self.numbers), action))

    def wake_at(self, time: float) -> None:
        if time not in self.alarms:
            self.alarms.add(time)
            self.at(time, lambda: None)

    def stamped(self, event: Json) -> Json:
        return {**event, "id": next(self.numbers), "at": self.now}

    def send(self, *events: Json) -> None:
        self.outbox += map(self.stamped, events)
        if self.outbox:
            self.server.send("POST", f"{self.path}/events", {"events": self.outbox})
        self.outbox = []

    def book(self, kind: str, order: Order, machine: Machine) -> None:
        event = self.stamped({"type": kind, "job": order.job["id"], "operation": order.step + 1, "machine": machine.id})
        fate = self.random.random()
        if fate >= NEVER + LATE:
            self.outbox.append(event)
        if NEVER <= fate < NEVER + LATE + TWICE:
            self.at(self.now + self.random.randint(1, LONGEST_DELAY), lambda: self.outbox.append(event))

    def expect(self, order: Order) -> None:
        def arrive() -> None:
            self.orders[order.job["id"]] = order
            if self.now > 0:
                self.outbox.append(self.stamped({"type": "job_added", "job": order.job}))

        self.at(order.job["release"], arrive)

    def replan(self) -> None:
        job = self.server.send("POST", f"{self.path}/plans", {"release": True})
        assert self.server.send("GET", f"/v1/jobs/{job['id']}?wait=50")["status"] == "succeeded"

    def choose(self, machine: Machine) -> None:
        """The operator keeps to the queue. Work at its top that is really done is booked then, as on the tablet."""
        if (opening := machine.next_open(self.now)) > self.now:
            return self.wake_at(opening)
        self.send()
        for item in self.server.send("GET", f"{self.path}/machines/{machine.id}/queue")["items"]:
            order, step = self.orders[item["job"]], int(item["operation"]) - 1
            if step < order.step:
                self.send({"type": "finished", "job": item["job"], "operation": item["operation"]})
                return self.choose(machine)
            if step < order.step + order.is_running or item["machine"] != machine.id:
                continue
            if step == order.step:
                self.take(machine, order)
            elif machine.family not in (None, order.job["family"]) and (item["setup_start"] or math.inf) <= self.now:
                self.set_up(machine, order, step, lambda: None)
            return None
        return None

    def set_up(self, machine: Machine, order: Order, step: int, then: Callable[[], None]) -> None:
        def done() -> None:
            machine.is_busy = False
            then()

        self.book("setup_started", Order(order.job, order.durations, step), machine)
        machine.is_busy, machine.family = True, order.job["family"]
        self.at(machine.after_work(self.now, machine.setup), done)

    def take(self, machine: Machine, order: Order) -> None:
        def start() -> None:
            self.book("started", order, machine)
            machine.is_busy, machine.family = True, order.job["family"]
            self.at(machine.after_work(self.now, order.durations[order.step]), finish)

        def finish() -> None:
            self.book("finished", order, machine)
            machine.is_busy, order.is_running, order.step = False, False, order.step + 1
            if order.step == len(order.durations):
                self.cost += order.job["weight"] * max(0, self.now - order.job["due"])

        order.is_running = True
        if machine.family in (None, order.job["family"]):
            start()
        else:
            self.set_up(machine, order, order.step, start)
