"""The peer: OR-Tools CP-SAT, on the scenario model or on mean durations.

Each function gives the plans that the solver passed through, and they are costed here, apart from the product.
"""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from harness import THREADS

Table = NDArray[np.int64]

# Means are rounded to this many steps a unit, since the solver takes whole numbers.
RESOLUTION = 10


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, variables: list[cp_model.IntVar]) -> None:
        super().__init__()
        self.variables = variables
        self.solutions: list[Table] = []

    def on_solution_callback(self) -> None:
        self.solutions.append(np.array([self.value(variable) for variable in self.variables]))


def solutions(model: cp_model.CpModel, variables: list[cp_model.IntVar], seconds: float) -> list[Table]:
    solver, collector = cp_model.CpSolver(), Collector(variables)
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = THREADS
    solver.solve(model, collector)
    return collector.solutions


def on_means(durations: Table) -> Table:
    return np.array(np.rint(durations.mean(axis=-1, keepdims=True) * RESOLUTION), dtype=np.int64)


def job_shop_orders(routes: Table, durations: Table, seconds: float) -> Iterator[Table]:
    """Orders of all operations. `routes` is job × step, and `durations` job × step × scenario."""
    jobs, steps, scenarios = durations.shape
    model = cp_model.CpModel()
    lengths: list[list[int]] = durations.reshape(jobs * steps, scenarios).T.tolist()
    queues = [np.flatnonzero(routes.ravel() == machine).tolist() for machine in np.unique(routes)]
    pairs = [pair for queue in queues for pair in itertools.combinations(queue, 2)] if scenarios > 1 else []
    goes_first = {pair: model.new_bool_var("") for pair in pairs}
    makespans, starts = [], []
    for length in lengths:
        starts = [model.new_int_var(0, sum(length), "") for _ in length]
        makespans.append(model.new_int_var(0, sum(length), ""))
        for at, start in enumerate(starts):
            model.add(start + length[at] <= (starts[at + 1] if (at + 1) % steps else makespans[-1]))
        for queue in queues:
            model.add_no_overlap(model.new_fixed_size_interval_var(starts[at], length[at], "") for at in queue)
        for (one, other), is_first in goes_first.items():
            model.add(starts[one] + length[one] <= starts[other]).only_enforce_if(is_first)
            model.add(starts[other] + length[other] <= starts[one]).only_enforce_if(~is_first)
    model.minimize(sum(makespans))
    return (np.argsort(times, kind="stable") for times in solutions(model, starts, seconds))


def expected_makespan(routes: Table, durations: Table, order: Table) -> float:
    jobs, steps, scenarios = durations.shape
    job_ready, machine_free = np.zeros((jobs, scenarios)), np.zeros((routes.max() + 1, scenarios))
    for job, step in zip(*np.divmod(order, steps), strict=True):
        machine = routes[job, step]
        end = np.maximum(job_ready[job], machine_free[machine]) + durations[job, step]
        job_ready[job] = machine_free[machine] = end
    return float(job_ready.max(axis=0).mean())


def assignments(durations: Table, machines: int, threshold: int | None, seconds: float) -> list[Table]:
    """Each job's machine, for the least penalty at `threshold` or else makespan. `durations` is job × scenario."""
    model = cp_model.CpModel()
    placed = [[model.new_bool_var("") for _ in range(machines)] for _ in durations]
    for choices in placed:
        model.add_exactly_one(choices)
    terms = []
    for length in durations.T.tolist():
        excess = model.new_int_var(0, sum(length), "")
        for queue in zip(*placed, strict=True):
            model.add(cp_model.LinearExpr.weighted_sum(queue, length) <= (threshold or 0) + excess)
        terms.append(excess)
        if threshold is not None:
            terms[-1] = model.new_int_var(0, sum(length) ** 2, "")
            model.add_multiplication_equality(terms[-1], [excess, excess])
    model.minimize(sum(terms))
    found = solutions(model, [choice for choices in placed for choice in choices], seconds)
    return [flags.reshape(-1, machines).argmax(axis=1) for flags in found]


def penalty(durations: Table, machine_of: Table, threshold: int) -> float:
    loads = np.zeros((machine_of.max() + 1, durations.shape[1]))
    np.add.at(loads, machine_of, durations)
    return float((np.maximum(loads.max(axis=0) - threshold, 0) ** 2).sum())


def least(plans: Iterator[Table] | list[Table], cost: Callable[[Table], float]) -> float:
    return min(map(cost, plans), default=float("inf"))
