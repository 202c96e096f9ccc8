"""What robustness bought, as a result claims it and as a separate solve on mean durations shows it."""

from statistics import mean

from harness import TARDINESS, Json, Options, evaluate_result, heading, row, solve, target
from sampled_shops import known_shop, lognormal

SECONDS = [1, 10]
VARIATION = 0.3
SHOPS: list[tuple[str, int, int, Json]] = [
    ("job-shop", 10, 10, {}),
    ("job-shop", 20, 15, {}),
    ("job-shop", 50, 15, {}),
    ("plant", 40, 8, TARDINESS),
    ("plant", 150, 20, TARDINESS),
]
# The search was tuned on other shops than these.
FIRST_SHOP_SEED = 11
# Neither solve has seen this sample.
JUDGING = {"scenarios": 1, "validation": 2000, "seed": 99}


def judged(shop: Json, model: Json, result: Json) -> float:
    return float(evaluate_result(shop, result, {**model, "sampling": JUDGING})["validation"]["value"])


def gains(known: Json, model: Json, seconds: float) -> tuple[float, float]:
    """The claimed gain and the real one, in percent."""
    shop = lognormal(known, VARIATION)
    ours, on_means = (solve(own, seconds, {**model, "execution": "fixed_order"})["result"] for own in (shop, known))
    claimed = ours["baseline"]["gain"] / ours["baseline"]["validation"]["value"]
    return 100 * claimed, 100 * (1 - judged(shop, model, ours) / judged(shop, model, on_means))


def run(options: Options) -> None:
    for seconds in map(options.seconds, SECONDS):
        found: list[tuple[float, float]] = []
        heading(f"Shop, {seconds:g} s", "Claimed gain, %", "Real gain, %", "Lowest real gain, %")
        for family, jobs, machines, model in SHOPS:
            shops = (known_shop(family, jobs, machines, FIRST_SHOP_SEED + seed) for seed in options.seeds)
            own = [gains(shop, model, seconds) for shop in shops]
            claimed, real = zip(*own, strict=True)
            row(f"{family} {jobs} × {machines}", mean(claimed), mean(real), min(real))
            found += own
        print()
        target("Mean loss against the separate solve, %", -mean(real for _, real in found), most=0)
        target("Claimed less real gain, points", abs(mean(claimed - real for claimed, real in found)), most=1.5)
