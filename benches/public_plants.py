"""Reads the public instances with precedence graphs, operators, workers and projects into our JSON."""

from pathlib import Path

from harness import Json, convert


def numbers(text: str) -> list[list[int]]:
    """Each line that has nothing but whole numbers."""
    lines = (line.split() for line in text.splitlines())
    return [[int(word) for word in words] for words in lines if words and all(word.isdigit() for word in words)]


def assembly_shop(path: Path) -> Json:
    """One job for each connected part of the graph."""
    [count, arc_count, _], *lines = numbers(path.read_text())
    after: list[list[int]] = [[] for _ in range(count)]
    job_of = list(range(count))
    for earlier, later in lines[:arc_count]:
        after[later].append(earlier)
        old, new = job_of[later], job_of[earlier]
        job_of = [new if job == old else job for job in job_of]
    jobs: dict[int, list[Json]] = {}
    for index, [_, *pairs] in enumerate(lines[arc_count:]):
        options = [
            {"machine": machine, "duration": time} for machine, time in zip(pairs[::2], pairs[1::2], strict=True)
        ]
        jobs.setdefault(job_of[index], []).append({"id": index, "after": after[index], "options": options})
    return {"jobs": [{"operations": operations} for operations in jobs.values()]}


def shop_with_operators(job_shop: Path, operators: int) -> Json:
    instance = convert(job_shop)
    for job in instance["jobs"]:
        for step in job["operations"]:
            step["needs"] = ["operator"]
    return {**instance, "resources": [{"id": "operator", "capacity": operators}]}


def shop_with_workers(path: Path) -> Json:
    words = (int(word) for word in path.read_text().split())
    job_count, _, workers = next(words), next(words), next(words)

    def step() -> Json:
        options = []
        for _ in range(next(words)):
            machine = next(words)
            options += [
                {"machine": machine, "needs": [next(words)], "duration": next(words)} for _ in range(next(words))
            ]
        return {"options": options}

    jobs = [{"operations": [step() for _ in range(next(words))]} for _ in range(job_count)]
    return {"resources": list(range(1, workers + 1)), "jobs": jobs}


def project(path: Path) -> Json:
    """PSPLIB's format. Its first and last activities take no time, and are left out."""
    relations, rest = path.read_text().split("PRECEDENCE RELATIONS:")[1].split("REQUESTS/DURATIONS:")
    *requests, capacities = numbers(rest)
    successors = {activity: later for activity, _, _, *later in numbers(relations)[1:]}

    def step(activity: int, duration: int, amounts: list[int]) -> Json:
        needs = [{"resource": index, "amount": amount} for index, amount in enumerate(amounts) if amount]
        after = [earlier for earlier, later in successors.items() if activity in later]
        return {
            "id": activity,
            "duration": duration,
            "after": after,
            **({"needs": needs} if needs else {"outside": True}),
        }

    operations = [step(activity, duration, amounts) for activity, _, duration, *amounts in requests[1:-1]]
    resources = [{"id": index, "capacity": capacity} for index, capacity in enumerate(capacities)]
    return {"resources": resources, "jobs": [{"operations": operations}]}
