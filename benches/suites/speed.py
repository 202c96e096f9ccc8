"""The time for a fixed amount of search, beside another build: STEADYSHOP_PEER names its binary."""

import json
import os
import subprocess
from pathlib import Path

from harness import BINARY, Json, Options, generate, heading, row


def run(options: Options) -> None:
    binaries = [BINARY, Path(os.environ.get("STEADYSHOP_PEER", BINARY))]
    job_shop = generate("job-shop", jobs=20, machines=15)
    flow_shop, sampled = generate("flow-shop"), {"sampling": {"scenarios": 64, "validation": 2}}
    work: list[tuple[str, Json, Json, int]] = [
        ("Job shop, scenarios", job_shop, {}, 10_000),
        ("Job shop, known durations", generate("job-shop", jobs=20, machines=15, scenarios=1), {}, 200_000),
        ("Job shop, weighted completion", job_shop, {"objective": "weighted_completion"}, 150_000),
        ("Flow shop", flow_shop, sampled, 200_000),
        ("Flow shop, weighted completion", flow_shop, {**sampled, "objective": "weighted_completion"}, 200_000),
        ("Parallel machines", generate("parallel", jobs=100, machines=15), {}, 200_000),
    ]
    heading("Work", "This build, ms", "Peer, ms", "Slower by, %")
    for name, instance, model, iterations in options.some(work):
        request = json.dumps({"instance": instance, "model": model, "solver": {"iterations": iterations, "threads": 1}})
        rounds = [[seconds(binary, request) for binary in binaries] for _ in range(3 * len(options.seeds))]
        ours, peers = (min(times) for times in zip(*rounds, strict=True))
        row(name, 1000 * ours, 1000 * peers, 100 * (ours / peers - 1))


def seconds(binary: Path, request: str) -> float:
    printed = subprocess.run(
        [binary, "solve", "-", "--json"], input=request, capture_output=True, text=True, check=True
    )
    return float(json.loads(printed.stdout)["progress"]["elapsed_seconds"])
