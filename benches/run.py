"""Runs benchmarks against the release binary and prints each as a Markdown table. See docs/benchmarks.md."""

import argparse
from collections.abc import Callable
from pathlib import Path

import papers
from harness import Options
from suites import (
    convergence,
    deterioration,
    exact_worst_case,
    executions,
    fair_gain,
    files,
    flexible,
    job_shop_optima,
    kernel,
    limits,
    pages,
    parallel_optima,
    plant,
    plants,
    promises,
    resources,
    sample_sizes,
    service,
    shop_papers,
    shops,
    speed,
    taillard,
    tardiness,
    thesis,
    tiny_setups,
    versus_cp_sat,
    whole_plants,
)

SUITES: dict[str, Callable[[Options], None]] = {
    "cp-sat": versus_cp_sat.run,
    "convergence": convergence.run,
    "taillard-job-shops": taillard.job_shops,
    "taillard-flow-shops": taillard.flow_shops,
    "kernel": kernel.run,
    "job-shop-optima": job_shop_optima.run,
    "papers": papers.run,
    "shop-papers": shop_papers.run,
    "thesis": thesis.run,
    "sample-sizes": sample_sizes.run,
    "exact-worst-case": exact_worst_case.run,
    "deterioration": deterioration.run,
    "files": files.run,
    "flexible": flexible.run,
    "plant": plant.run,
    "plants": plants.known_durations,
    "uncertain-plants": plants.uncertain_durations,
    "huge-plant": plants.huge,
    "tardiness": tardiness.lawrence_shops,
    "large-tardiness": tardiness.large_shops,
    "tiny-setups": tiny_setups.run,
    "assemblies": resources.assemblies,
    "operators": resources.operators,
    "workers": resources.workers,
    "projects": resources.projects,
    "pyjobshop": whole_plants.versus_pyjobshop,
    "whole-plant": whole_plants.full_size,
    "executions": executions.against_each_other,
    "live-rule": executions.against_live_rule,
    "fair-gain": fair_gain.run,
    "promises": promises.run,
    "limits": limits.run,
    "speed": speed.run,
    "parallel-optima": parallel_optima.run,
    "service": service.run,
    "replanning": shops.replanning,
    "large-shop": shops.speed,
    "pages": pages.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; default: all, in this order")
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    parser.add_argument("--baseline", type=Path, help="the folder of the dispatching rule: dispatch.rs and plants.py")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each instance")
    parser.add_argument("--quick", action="store_true", help="fewer instances and a tenth of the long time limits")
    arguments = parser.parse_args()
    for name in arguments.suites:
        if name not in SUITES:
            parser.error(f"there is no suite {name}; use {', '.join(SUITES)}")
    for name in arguments.suites or SUITES:
        print(f"\n## {name}", flush=True)
        SUITES[name](Options(arguments.data, arguments.baseline, range(arguments.seeds), arguments.quick))


if __name__ == "__main__":
    main()
