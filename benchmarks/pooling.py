"""The common H, the test for a change of H, and a fit's checks, on simulated markets.

    python benchmarks/pooling.py [common] [constancy] [checks] [--histories 400]

The three parts take about 20, 12 and 2 CPU minutes. The methods were tuned on Gaussian
series of fOU, two factors and long memory. Markets of other models are `held_out`.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from _shared import save

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.core.parallel import spread
from rksh_nb.inference.pooling.results import pool_models
from rksh_nb.market.simulated import (
    FractionalOU,
    Heston,
    Market,
    RoughBergomi,
    TwoFactor,
)

SIMULATIONS = 99
CORRELATION = 0.7
Row = dict[str, Any]


class Proxy(NamedTuple):
    """One measure of a market, multiplied by `level`."""

    market: Market
    measure: Any = "realized"
    level: float = 1.0

    def draw(self, days: int, rng: np.random.Generator) -> pd.Series:
        return self.level * self.market.simulate(days, rng)[self.measure]


def fou(
    hurst: float, measure: str = "realized", level: float = 1, **options: float
) -> Proxy:
    return Proxy(Market(FractionalOU(hurst, **options)), measure, level)


BERGOMI = Market(RoughBergomi(0.1), leverage=-0.7)
HESTON = Market(Heston(), leverage=-0.7, jump_rate=0.02)
TWO_FACTORS = Market(TwoFactor((1, 30)))
PANELS = {
    "fOU, H = 0.1": [fou(0.1)] * 6,
    "fOU, H = 0.3, ragged": [fou(0.3), fou(0.3, "range"), fou(0.3, "index")] * 2,
    "rough Bergomi, H = 0.1": [Proxy(BERGOMI)] * 6,
    "Heston": [Proxy(HESTON)] * 6,
    "two factors": [Proxy(TWO_FACTORS)] * 6,
    "three at 0.1, three at 0.3": [fou(0.1), fou(0.3)] * 3,
}
# Before, after, and the day of the change.
CHANGES = {
    "noise": (fou(0.1), fou(0.1, "range"), 2500),
    "all three, H = 0.1": (fou(0.1), fou(0.1, "range", 4, spread=0.5), 1750),
    "all three, H = 0.3": (fou(0.3, "range"), fou(0.3, level=0.4, spread=1.6), 3250),
    "all three, rough Bergomi": (
        Proxy(BERGOMI),
        Proxy(Market(RoughBergomi(0.1, eta=1.2), leverage=-0.7), "range", 3),
        2250,
    ),
    "noise and level, Heston": (Proxy(HESTON), Proxy(HESTON, "range", 2), 2750),
    "half-life, 250 to 15 days": (fou(0.15), fou(0.15, half_life=15), 2500),
    "H, 0.1 to 0.3": (fou(0.1), fou(0.3), 2500),
    "H, 0.3 to 0.1, early": (fou(0.3), fou(0.1), 1400),
    "H, 0.1 to 0.3, ranges": (fou(0.1, "range"), fou(0.3, "range"), 2500),
}
FITS = {
    "fOU, H = 0.1": fou(0.1, half_life=60),
    "fOU, H = 0.3, ranges": fou(0.3, "range", half_life=60),
    "rough Bergomi, H = 0.1, ranges": Proxy(BERGOMI, "range"),
}


class Correlated(np.random.Generator):
    """Normal draws that are correlated with those of others of the same `common` seed.

    So the shocks of the volatilities are correlated, and those of the prices too.
    """

    def __init__(self, common: list[int], member: int) -> None:
        super().__init__(np.random.PCG64([*common, member + 1]))
        self.common = np.random.default_rng(common)

    def standard_normal(self, size: Any = None) -> Any:  # type: ignore[override]
        own, common = super().standard_normal(size), self.common.standard_normal(size)
        return CORRELATION**0.5 * common + (1 - CORRELATION) ** 0.5 * own


def one_panel(name: str, seed: list[int]) -> Row:
    """Pool six markets of 2,000 days. Ragged ones have holidays and late starts."""
    models, rng = {}, np.random.default_rng([*seed, 99])
    for number, proxy in enumerate(PANELS[name]):
        x = proxy.draw(2000, Correlated(seed, number))
        if "ragged" in name:
            x = x[rng.random(len(x)) > 0.04].iloc[(0, 0, 0, 0, 400, 900)[number] :]
        models[number] = rk.fit_volatility(x, measure=proxy.measure, simulations=0)
    # This is common_hurst, without the time that each series' own interval takes.
    found = pool_models(models, SIMULATIONS, seed[-1])
    truths = {proxy.market.variance.hurst for proxy in PANELS[name]}
    truth = truths.pop() if len(truths) == 1 else np.nan
    low, high = found.confidence_interval()
    return {
        "hurst": truth,
        "estimate": found.hurst,
        "rejects": found.pvalue <= 0.05,
        "covers": np.nan if np.isnan(truth) else float(low <= truth <= high),
        "width": high - low,
        "rough": found.verdict == "rough",
    }


def one_change(name: str, seed: list[int]) -> Row:
    """Test 5,000 days, which are two independent histories end to end."""
    (before, after, day), rng = CHANGES[name], np.random.default_rng(seed)
    x = np.append(before.draw(day, rng), after.draw(5000 - day, rng))
    model = rk.fit_volatility(x, measure=before.measure, simulations=0)
    change = model.constancy_test(simulations=SIMULATIONS, rng=rng).change
    row: Row = {"rejects": change is not None}
    if change and name.startswith("H"):
        row["dated_within_50"] = float(abs(change.date - day) <= 50)
        row["range_covers"] = float(change.earliest <= day <= change.latest)
    return row


def one_fit(name: str, seed: list[int]) -> Row:
    """Check a fit to 2,500 days against the variance that its measure estimates."""
    market, measure, _ = FITS[name]
    days = market.simulate(2500, np.random.default_rng(seed))
    model = rk.fit_volatility(days[measure], measure=measure, simulations=0)
    band, parameters = model.smoothed(), model.parameters()
    truth = days["integrated"][band.index]
    errors = [np.log(x / truth).std() for x in (band["smoothed"], days[measure])]
    return {
        "band_covers": truth.between(band["lower"], band["upper"]).mean(),
        "error_ratio": errors[0] / errors[1],
        "ljung_box_rejects": model.residual_tests()["pvalue"].iloc[0] <= 0.05,
        **parameters["estimate"],
        **parameters["stderr"].add_suffix("_stderr"),
    }


def summary(rows: pd.DataFrame) -> Row:
    """The means, but a standard error's median beside its estimate's true spread."""
    found = rows.mean().to_dict()
    for column in rows.filter(like="_stderr"):
        name = column.removesuffix("_stderr")
        found |= {column: rows[column].median(), f"{name}_sd": rows[name].std()}
    return found


PARTS: dict[str, tuple[Any, Callable[[str, list[int]], Row]]] = {
    "common": (PANELS, one_panel),
    "constancy": (CHANGES, one_change),
    "checks": (FITS, one_fit),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--histories", type=int, default=400)
    parser.add_argument("--seed", type=int, default=2027)
    options = parser.parse_args()
    for part in options.parts:
        (cases, one), table = PARTS[part], []
        for number, name in enumerate(cases):
            seeds = [[options.seed, number, each] for each in range(options.histories)]
            with quietly():
                rows = pd.DataFrame(spread(partial(one, name), seeds, name))
            held_out = "Bergomi" in name or "Heston" in name
            table.append({"market": name, "held_out": held_out} | summary(rows))
        sizes = {"histories": options.histories, "simulations": SIMULATIONS}
        save(pd.DataFrame(table).assign(**sizes), f"pooling_{part}")


if __name__ == "__main__":
    main()
