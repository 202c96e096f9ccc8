"""What the five experiments share: repeatable runs, and figures in percent."""

import json
import resource
from collections.abc import Iterable

from harness import Json, Options, call


def run_job(instance: Json, iterations: int, model: Json | None = None, **solver: object) -> Json:
    """One run, as in the papers. Its budget is work, so it gives the same plan on a busy machine."""
    settings = {"iterations": iterations, "threads": 1, **solver}
    return call("solve", "-", "--json", text=json.dumps({"instance": instance, "model": model, "solver": settings}))


def result_of(instance: Json, iterations: int, model: Json | None = None, **solver: object) -> Json:
    result: Json = run_job(instance, iterations, model, **solver)["result"]
    return result


def evaluate(instance: Json, iterations: int, model: Json, result: Json) -> Json:
    """The result's plan, on another instance with the same operations."""
    solver = {"iterations": iterations, "threads": 1}
    request = {"instance": instance, "model": model, "solver": solver, "schedule": result["schedule"]}
    return call("evaluate", "-", "--json", text=json.dumps(request))


def seeds(options: Options, times: int = 1) -> range:
    """One for each instance of a size. Cheap sizes take several `times` as many."""
    return range(times * (1 if options.quick else len(options.seeds)))


def cpu_seconds() -> float:
    """Of all calls of the binary so far."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def percent_above(value: float, reference: float) -> float:
    return 100 * (value / reference - 1)


def tally(cases: Iterable[bool]) -> str:
    held = list(cases)
    return f"{sum(held)} of {len(held)}"
