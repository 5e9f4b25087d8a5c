"""How often the 95% intervals hold, from short and long histories and after a jump.

The indices are those that played no part in choosing the intervals' settings. The VIX
did play a part. The last table is of rough Bergomi's parameters on simulated markets.
"""

import numpy as np
import pandas as pd
from _shared import save
from forecast_risk import TUNING

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.market.datasets import (
    OXFORD_MAN_INDICES,
    load_oxford_man_returns,
    load_vix,
)
from rksh_nb.market.simulated import Market, RoughBergomi

MONTH, HISTORIES, ORIGINS, JUMPS = 22, (110, 1000), 25, 0.98
BERGOMI = [(0.1, 1.9, -0.9), (0.1, 1.9, 0.0), (0.2, 1.5, -0.7), (0.3, 1.0, -0.4)]
MARKETS, DAYS = 12, 4000


def held(days: pd.DataFrame, origin: int, history: int) -> dict[str, bool]:
    past, future = days.iloc[origin - history : origin], days.iloc[origin:][:MONTH]
    options = {"measure": "realized", "returns": past["return"], "simulations": 0}
    model = rk.fit_volatility(past["rv5"], **options)
    ahead, risk = model.forecast(MONTH), model.risk(MONTH, days_a_year=1).iloc[-1]
    first, last = ahead.iloc[0], ahead.iloc[-1]
    average, shown = future["rv5"].mean(), np.sqrt(np.mean(future["return"] ** 2))
    return {
        "next day": first["lower"] <= future["rv5"].iloc[0] <= first["upper"],
        "month's average": last["average_lower"] <= average <= last["average_upper"],
        "month's returns": risk["volatility_lower"]
        <= shown
        <= risk["volatility_upper"],
    }


def histories() -> pd.DataFrame:
    """From origins at random, which are seldom shared between indices."""
    rng, rows = np.random.default_rng(0), []
    for name in sorted(set(OXFORD_MAN_INDICES) - set(TUNING)):
        days = load_oxford_man_returns(name).query("rv5 > 0")
        for history in HISTORIES:
            for origin in rng.integers(history, len(days) - MONTH, ORIGINS):
                rows.append({"case": f"{history} days"} | held(days, origin, history))
    return pd.DataFrame(rows).melt("case", var_name="outcome", value_name="held")


def jumps(x: pd.Series, measure: str, name: str) -> pd.DataFrame:
    rows = rk.backtest(x, measure=measure, horizons=1).forecasts
    rows, rises = rows.query("model == 'fractional'"), np.log(x).diff()
    rows = rows[rows["origin"].isin(x.index[rises > rises.quantile(JUMPS)])]
    inside = rows["actual"].between(rows["lower"], rows["upper"])
    return pd.DataFrame(
        {"case": f"a jump in {name}", "outcome": "next day", "held": inside}
    )


def bergomi() -> pd.DataFrame:
    rng, rows = np.random.default_rng(1), []
    for hurst, eta, rho in BERGOMI:
        for _ in range(MARKETS):
            bars = Market(RoughBergomi(hurst, eta), leverage=rho).simulate(DAYS, rng)
            options = {"returns": np.log(bars["close"]).diff(), "simulations": 0}
            model = rk.fit_volatility(bars["realized"], measure="realized", **options)
            truth = {"true_hurst": hurst, "true_eta": eta, "true_rho": rho}
            rows.append(truth | model.rough_bergomi().to_dict())
    return pd.DataFrame(rows).assign(days=DAYS)


def main() -> None:
    after_jumps = [jumps(load_vix(start=None, end=None), "index", "the VIX")]
    for name in sorted(set(OXFORD_MAN_INDICES) - set(TUNING))[::3]:
        x = load_oxford_man_returns(name).query("rv5 > 0")["rv5"]
        after_jumps.append(jumps(x, "realized", "an index's variance"))
    cases = pd.concat([histories(), *after_jumps]).groupby(
        ["case", "outcome"], sort=False
    )
    counts = cases["held"].agg(origins="size", coverage="mean")
    save(counts.reset_index(), "forecast_intervals")
    save(bergomi(), "forecast_bergomi")


if __name__ == "__main__":
    with quietly():
        main()
