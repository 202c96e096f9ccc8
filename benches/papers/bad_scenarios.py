"""Wang, Yang and Li: five models scored by each other's measures (tables 3, 4), and sweeps of T and α (tables 1, 2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from harness import Json, Options, generate, heading, row
from papers.runs import result_of, seeds, tally

TITLE = "Bad-scenario sets in the job shop"
Costs = list[float]


@dataclass(frozen=True)
class Model:
    measure: str
    alpha: float | None = None
    ratio: float | None = None

    def __str__(self) -> str:
        settings = (f", {name} {value}" for name, value in (("α", self.alpha), ("T/E*", self.ratio)) if value)
        return NAMES[self.measure] + "".join(settings)


NAMES = {
    "expected": "ECM",
    "worst_case": "WCM",
    "max_regret": "MRM",
    "mean_variance": "ECVM",
    "bad_scenario_set": "ECBM",
}
ECM, WCM, MRM = Model("expected"), Model("worst_case"), Model("max_regret")
RATIOS = (1.05, 1.1)
ECBMS = [Model("bad_scenario_set", alpha, ratio) for ratio in RATIOS for alpha in (0.5, 1.0)]
COMPARED = [ECM, WCM, MRM, Model("mean_variance", 0.5), Model("mean_variance", 1.0), *ECBMS]
SWEEP_OF_T = [Model("bad_scenario_set", 0.5, ratio) for ratio in (1.0, 1.05, 1.1, 1.15, 1.2, 1.4)]
SWEEP_OF_ALPHA = [ECM, *(Model("bad_scenario_set", alpha, 1.05) for alpha in (0.2, 0.4, 0.6, 0.8, 1.0))]

ITERATIONS = 25_000
# GSA's generations take about 475,000. The references get their share first.
WHOLE_RUN = 820_000


def bad_scenario_risk(costs: Costs, threshold: float, best_expected: float) -> float:
    """BR, by equation 7."""
    return fmean((cost - best_expected) ** 2 * (cost >= threshold) for cost in costs)


def bad_scenario_value(costs: Costs, alpha: float, threshold: float, best_expected: float) -> float:
    return (1 - alpha) * fmean(costs) + alpha * bad_scenario_risk(costs, threshold, best_expected)


def variance(costs: Costs) -> float:
    mean = fmean(costs)
    return fmean((cost - mean) ** 2 for cost in costs)


class Study:
    """One instance, solved once for each model.

    A model's plan is the best by its measure of all these runs. That stands in for the paper's best of 20, and keeps
    a search's bad luck from passing for a trait of its model.
    """

    def __init__(self, instance: Json, models: Sequence[Model], algorithm: str, iterations: int) -> None:
        self.results = {ECM: result_of(instance, iterations, algorithm=algorithm)}
        self.first_expected: float = self.results[ECM]["value"]
        for model in models:
            if model not in self.results:
                threshold = self.threshold(model.ratio) if model.ratio else None
                risk = {"measure": model.measure, "alpha": model.alpha, "threshold": threshold}
                # MRM spends half of its budget on the scenarios' optima.
                budget = 2 * iterations if model == MRM else iterations
                self.results[model] = result_of(instance, budget, {"risk": risk}, algorithm=algorithm)
        self.plans: list[Costs] = [result["scenario_costs"] for result in self.results.values()]
        self.best_expected = min(map(fmean, self.plans))
        optima = [optimum["value"] for optimum in self.results[MRM]["references"]["scenario_optima"]]
        self.optima = [min(costs) for costs in zip(optima, *self.plans, strict=True)]

    def threshold(self, ratio: float) -> float:
        return ratio * self.first_expected

    def regret(self, costs: Costs) -> float:
        return float(max(cost - optimum for cost, optimum in zip(costs, self.optima, strict=True)))

    def value(self, model: Model, costs: Costs) -> float:
        alpha = model.alpha or 0.0
        if model.ratio:
            return bad_scenario_value(costs, alpha, self.threshold(model.ratio), self.best_expected)
        if model in (WCM, MRM):
            return max(costs) if model == WCM else self.regret(costs)
        return (1 - alpha) * fmean(costs) + alpha * variance(costs)

    def plan(self, model: Model) -> Costs:
        return min(self.plans, key=lambda costs: (self.value(model, costs), fmean(costs)))

    def scores(self, model: Model, ratios: Sequence[float]) -> list[float]:
        costs = self.plan(model)
        scores = [fmean(costs), variance(costs), max(costs), self.regret(costs)]
        for threshold in map(self.threshold, ratios):
            scores += [bad_scenario_risk(costs, threshold, self.best_expected), sum(c >= threshold for c in costs)]
        return scores


def run(options: Options) -> None:
    swept = study((6, 6), seeds(options), [*COMPARED, *SWEEP_OF_T, *SWEEP_OF_ALPHA])
    groups = {"4 × 3, `auto`": study((4, 3), seeds(options, 10), COMPARED, iterations=WHOLE_RUN)}
    groups["6 × 6, `auto`"] = swept
    if not options.quick:
        groups["10 × 10, `auto`"] = study((10, 10), options.seeds, COMPARED)
        groups["20 × 5, `auto`"] = study((20, 5), options.seeds, COMPARED)
        groups["6 × 6, `genetic_annealing`"] = study((6, 6), range(1), COMPARED, "genetic_annealing", WHOLE_RUN)

    for name, studies in groups.items():
        columns = (f"{measure} at {ratio}" for ratio in RATIOS for measure in ("BR", "BN"))
        heading(f"{name}, mean of {len(studies)}", "EC", "VC", "WC", "MR", *columns)
        for model in COMPARED:
            row(model, *mean_scores(studies, model, RATIOS))
    report_theorem(groups)
    for name, models in (("T", SWEEP_OF_T), ("α", SWEEP_OF_ALPHA)):
        heading(f"Sweep of {name}, 6 × 6, mean of {len(swept)}", "EC", "VC", "WC", "MR", "BR", "BN")
        for model in models:
            row(model, *mean_scores(swept, model, [model.ratio or RATIOS[0]]))


def study(
    size: tuple[int, int], instances: range, models: list[Model], algorithm: str = "auto", iterations: int = ITERATIONS
) -> list[Study]:
    shops = (generate("job-shop", jobs=size[0], machines=size[1], seed=seed) for seed in instances)
    return [Study(shop, models, algorithm, iterations) for shop in shops]


def mean_scores(studies: list[Study], model: Model, ratios: Sequence[float]) -> list[float]:
    return [fmean(column) for column in zip(*(one.scores(model, ratios) for one in studies), strict=True)]


def report_theorem(groups: dict[str, list[Study]]) -> None:
    """The theorem's lower limits hold by definition, so only the upper ones are counted."""
    heading("Theorem 3, ECBM's plans", "EC at most WCM's", "WC at most ECM's", "Both", "All three proven optimal")
    for name, studies in groups.items():
        cases = [(one, model) for one in studies for model in ECBMS]
        means = [fmean(one.plan(model)) <= fmean(one.plan(WCM)) for one, model in cases]
        worsts = [max(one.plan(model)) <= max(one.plan(ECM)) for one, model in cases]
        proofs = (all(one.results[each]["optimal"] for each in (ECM, WCM, model)) for one, model in cases)
        row(name, tally(means), tally(worsts), tally(map(all, zip(means, worsts, strict=True))), tally(proofs))
