"""Holds a debug server against openapi/openapi.json, with requests that schemathesis generates.

Build first, with `cargo build`. Arguments go to `schemathesis run`, and override those given here.
"""

import json
import os
import signal
import sys
import tempfile
from contextlib import chdir
from itertools import cycle, pairwise
from pathlib import Path
from typing import Any

import requests
import schemathesis
import schemathesis.cli
from schemathesis import Case, HookContext, Response

from debug_server import ROOT, serve

Json = dict[str, Any]

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]
SOLVE_SECONDS = 0.05
PATIENCE_SECONDS = 20
# Several times what a run takes. Only a hang reaches it.
DEADLINE_SECONDS = 300


def ask(method: str, url: str, body: Json | None = None) -> Json:
    answer = requests.request(method, url, json=body, timeout=PATIENCE_SECONDS)
    answer.raise_for_status()
    document: Json = answer.json()
    return document


def is_between(value: object, low: float, high: float) -> bool:
    try:
        return low < float(str(value)) <= high
    except ValueError:
        return False


def hurried(request: Json) -> Json:
    """With a short time limit. A faulty one stays, for the server to refuse."""
    solver = {} if request.get("solver") is None else request["solver"]
    if not isinstance(solver, dict):
        return request
    seconds = solver.get("time_limit_seconds")
    if seconds is not None and not is_between(seconds, SOLVE_SECONDS, 86_400):
        return request
    return {**request, "solver": {**solver, "time_limit_seconds": SOLVE_SECONDS}}


def real_requests() -> dict[str, list[Json]]:
    """By path. Generated requests are rarely valid, so these bring out the answers that hold results."""
    examples = [json.loads(file.read_text()) for file in sorted(ROOT.glob("examples/*.json"))]
    cases = [json.loads(file.read_text()) for file in sorted(ROOT.glob("tests/cases/*.json"))]
    jobs = [example for example in examples if "schedule" not in example]
    jobs += [{"instance": case["instance"], "model": case.get("optima", [{}])[-1].get("model")} for case in cases]
    return {
        "/v1/jobs": jobs,
        "/v1/evaluations": [example for example in examples if "schedule" in example],
        "/v1/instances": [case["instance"] for case in cases],
        "/v1/shops": [{"instance": case["instance"]} for case in cases],
    }


def start_shops(url: str) -> list[str]:
    """The MES guide's shop under either execution, with a released plan."""
    request, ids = json.loads((ROOT / "examples/cabinet-week.json").read_text()), []
    for execution in ("fixed_order", "dispatch"):
        request["model"]["execution"] = execution
        ids.append(ask("POST", f"{url}/v1/shops", {**hurried(request), "clock": "events"})["id"])
        job = ask("POST", f"{url}/v1/shops/{ids[-1]}/plans", {"release": True})
        ask("GET", f"{url}/v1/jobs/{job['id']}?wait={PATIENCE_SECONDS}")
    return ids


def shop_bodies(result: str) -> dict[str, Json]:
    """By the end of the path."""
    start = {"id": 1, "type": "started", "at": 5, "job": "kitchen", "operation": "rout"}
    return {
        "events": {"events": [start]},
        "plans": {"events": [{"type": "machine_down", "machine": "saw"}]},
        "release": {"result_id": result},
        "instance": json.loads((ROOT / "examples/cabinet-week.json").read_text())["instance"],
    }


def register_hooks(url: str) -> None:
    bodies = real_requests()
    ids = [ask("POST", f"{url}/v1/jobs", hurried(request))["id"] for request in bodies["/v1/jobs"]]
    jobs = [ask("GET", f"{url}/v1/jobs/{job}?wait={PATIENCE_SECONDS}") for job in ids]
    stored = {
        "jobs": ids,
        "instances": [job["instance_id"] for job in jobs],
        "results": [job["result"]["id"] for job in jobs],
        "shops": start_shops(url),
    }
    turns = cycle(stored["shops"])
    first_jobs = {job["result"]["id"]: job["result"]["jobs"][0]["id"] for job in jobs}
    of_shops = shop_bodies(ask("GET", f"{url}/v1/shops/{stored['shops'][0]}")["released_result_id"])

    @schemathesis.hook
    def before_add_examples(context: HookContext, examples: list[Case[Any]]) -> None:
        operation = context.operation
        assert operation is not None
        path, method = operation.path, operation.method.upper()
        if method == "POST" and path in bodies:
            examples += [operation.Case(body=body, media_type="application/json") for body in bodies[path]]
        elif path == "/v1/comparisons":
            examples += [operation.Case(query={"a": a, "b": b}) for a, b in pairwise(stored["results"])]
        elif method != "DELETE" and "{id}" in path:
            query = {"threshold": 100} if path.endswith("/ranking") else {}
            body = of_shops.get(path.rpartition("/")[2]) if method != "GET" else None
            content: Json = {"body": body, "media_type": "application/json"} if body else {}
            for record in stored[path.split("/")[2]]:
                known = {"id": record, "seq": 1, "machine": "router 1", "job": first_jobs.get(record)}
                parameters = {name: value for name, value in known.items() if f"{{{name}}}" in path}
                examples.append(operation.Case(path_parameters=parameters, query=query, **content))

    @schemathesis.hook
    def before_call(context: HookContext, case: Case[Any], kwargs: Json) -> None:
        if case.path.endswith(("/jobs", "/evaluations", "/shops", "/plans")) and isinstance(case.body, dict):
            case.body = hurried(case.body)
        # A generated id would meet only a 404, and the body would never be read.
        if case.path.startswith("/v1/shops/{id}/") and case.path_parameters:
            case.path_parameters["id"] = next(turns)

    @schemathesis.hook
    def after_call(context: HookContext, case: Case[Any], response: Response) -> None:
        """Sees each new job to its end, so that no long poll or event stream has anything to wait for."""
        if response.status_code == 202:
            job = url + response.headers["location"][0]
            if ask("GET", f"{job}?wait=1")["finished_at"] is None:
                ask("POST", f"{job}/cancel")


def main() -> None:
    os.environ["no_proxy"] = "127.0.0.1"
    for number in (signal.SIGALRM, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    signal.alarm(DEADLINE_SECONDS)
    with tempfile.TemporaryDirectory() as folder, chdir(folder), serve(Path(folder)) as url:
        register_hooks(url)
        arguments = ["run", str(ROOT / "openapi/openapi.json"), f"--url={url}", f"--checks={','.join(CHECKS)}"]
        arguments += ["--seed=1", "--max-examples=20", "--generation-database=none", "--suppress-health-check=all"]
        arguments += [f"--request-timeout={PATIENCE_SECONDS}", "--max-redirects=0", "--no-shrink"]
        try:
            schemathesis.cli.schemathesis([*arguments, *sys.argv[1:]])
        finally:
            if not signal.alarm(0):
                sys.exit(f"the run did not end within {DEADLINE_SECONDS} s")
            for job in ask("GET", f"{url}/v1/jobs?status=failed")["items"]:
                sys.exit(f"an accepted job failed: {job['error']}")


if __name__ == "__main__":
    main()
