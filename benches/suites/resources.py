"""Public shops with assemblies, operators and workers, and projects, against the best known makespans."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import mean

import public_plants
from harness import Json, Options, best_known, heading, row, target, value


@dataclass(frozen=True)
class Gap:
    # Above the best known, as the mean over the seeds.
    percent: float
    is_known_optimal: bool


def gaps(options: Options, folder: str, read: Callable[[str], Json], seconds: float) -> list[Gap]:
    found = []
    heading("Instance", "Best known", "Lower bound", "Ours, mean", "Above, %")
    for name, known in options.some(list(best_known(options.folder(folder)).items())):
        instance, best, bound = read(name), int(known["best_known"]), int(known["lower_bound"])
        ours = mean(value(instance, options.seconds(seconds), None, seed) for seed in options.seeds)
        found.append(Gap(100 * (ours / best - 1), best == bound))
        row(name, best, bound, ours, found[-1].percent)
    reached = sum(gap.percent <= 0 for gap in found)
    print(
        f"\n- At or below the best known: {reached} of {len(found)}; widest gap, %: {max(g.percent for g in found):.2f}"
    )
    return found


def assemblies(options: Options) -> None:
    folder = options.folder("assemblies")
    found = gaps(options, "assemblies", lambda name: public_plants.assembly_shop(folder / f"{name}.txt"), seconds=5)
    target("Proven optima that are missed", sum(gap.percent > 0 for gap in found if gap.is_known_optimal), most=0)
    target("The others' mean gap, %", mean(gap.percent for gap in found if not gap.is_known_optimal), most=0)


def operators(options: Options) -> None:
    def read(name: str) -> Json:
        shop, count = name.split("_p")
        return public_plants.shop_with_operators(options.folder("jobshop") / shop, int(count))

    target("Mean gap, %", mean(gap.percent for gap in gaps(options, "operators", read, seconds=5)), most=2)


def workers(options: Options) -> None:
    folder = options.folder("workers")
    found = gaps(options, "workers", lambda name: public_plants.shop_with_workers(folder / f"{name}.fjsw"), seconds=10)
    target("Mean gap, %", mean(gap.percent for gap in found), most=0)


def projects(options: Options) -> None:
    folder = options.folder("projects")
    found = gaps(options, "projects", lambda name: public_plants.project(folder / f"{name}.sm"), seconds=5)
    target("Mean gap, %", mean(gap.percent for gap in found), most=3)
