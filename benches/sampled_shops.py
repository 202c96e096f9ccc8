"""Generated shops whose durations are distributions, and the same shops with other durations."""

import copy
from collections.abc import Callable, Iterator

from harness import Json, generate

# A plant's due dates are this share of the generated ones, so that some jobs are late in any plan.
DUE_DATE_SHARE = 0.6


def steps(shop: Json) -> Iterator[tuple[Json, Json]]:
    return ((job, step) for job in shop["jobs"] for step in job["operations"])


def with_durations(shop: Json, duration: Callable[[Json, Json], object]) -> Json:
    """`duration` gets each job and step of `shop`."""
    changed = copy.deepcopy(shop)
    for (job, step), (_, own) in zip(steps(shop), steps(changed), strict=True):
        own["duration"] = duration(job, step)
    return changed


def first(duration: float | list[float]) -> float:
    return duration[0] if isinstance(duration, list) else duration


def known_shop(family: str, jobs: int, machines: int, seed: int) -> Json:
    shop = generate(family, jobs=jobs, machines=machines, scenarios=1, seed=seed)
    for job in shop["jobs"]:
        if "due" in job:
            job["due"] = round(DUE_DATE_SHARE * job["due"])
    return with_durations(shop, lambda _, step: first(step["duration"]))


def lognormal(shop: Json, variation: float) -> Json:
    def duration(_: Json, step: Json) -> Json:
        return {"distribution": "lognormal", "mean": step["duration"], "std_dev": variation * step["duration"]}

    return with_durations(shop, duration)
