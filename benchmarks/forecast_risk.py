"""Backtests with returns: the forecasts of the measure, and value at risk.

    python benchmarks/forecast_risk.py          # the 31 indices, and the VIX
    python benchmarks/forecast_risk.py FOLDER   # daily bars of stocks, a file each

The settings were chosen on the indices in TUNING, and those for an implied volatility
on the S&P 500. The other indices and the stocks played no part. The stored table of
stocks is from the 31 files data/[A-Z]*_2006-01-01_to_2018-01-01.csv of the GitHub
repository szrlee/Stock-Time-Series-Analysis.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from _forecast_variants import variant_scores
from _shared import save
from arch import arch_model

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.market.datasets import (
    OXFORD_MAN_INDICES,
    load_oxford_man_returns,
    load_vix,
)

HORIZONS, FIRST_FIT, REFIT, LEVEL = (1, 5, 10, 22), 500, 250, 0.99
TUNING = (
    *(".AORD", ".BSESN", ".DJI", ".FCHI", ".FTSE", ".IBEX", ".KSE", ".N225"),
    *(".NSEI", ".OMXHPI", ".OSEAX", ".RUT", ".SPX", ".SSMI", ".STOXX50E"),
)


def textbook_loss(returns: pd.Series) -> float:
    """The one-day quantile loss of GJR-GARCH's filtered historical simulation.

    It shares no code with the library: arch fits a constant mean too, and the quantile
    is that of all the past residuals, brought up to date every day.
    """
    percent, limits = 100 * returns.fillna(0).to_numpy(), []
    for fitted in range(FIRST_FIT, len(percent), REFIT):
        fit = arch_model(percent[:fitted], o=1, rescale=False).fit(disp="off")
        run = arch_model(percent[: fitted + REFIT], o=1, rescale=False).fix(fit.params)
        tails = pd.Series(run.std_resid).expanding().quantile(1 - LEVEL).shift()
        limits.append((fit.params["mu"] + tails * run.conditional_volatility)[fitted:])
    excess = (np.concatenate(limits) - percent[FIRST_FIT:]) / 100
    return float(np.mean(excess * (LEVEL - (excess < 0))))


def scores(x: pd.Series, returns: pd.Series, measure: str) -> list[pd.DataFrame]:
    result = rk.backtest(x, measure=measure, returns=returns, horizons=HORIZONS)
    alone = variant_scores(x, measure, "its own past alone", horizons=HORIZONS)
    columns = ["horizon", "model", "mse_ratio", "qlike_ratio", "average_qlike_ratio"]
    risk = result.risk_scores
    one_day = risk.query("horizon == 1 and level == @LEVEL")["quantile_loss"]
    risk["textbook_ratio"] = one_day / textbook_loss(returns.reindex(x.index))
    return [pd.concat([result.scores[[*columns, "coverage"]], alone]), risk]


def save_both(found: dict[tuple[str, str], list[pd.DataFrame]], name: str) -> None:
    for place, table in enumerate((f"forecast_returns{name}", f"forecast_risk{name}")):
        tables = {key: pair[place] for key, pair in found.items()}
        save(pd.concat(tables, names=["group", "asset"]).reset_index([0, 1]), table)


def indices() -> None:
    found = {}
    for name in OXFORD_MAN_INDICES:
        days = load_oxford_man_returns(name).query("rv5 > 0")
        group = "tuning" if name in TUNING else "held out"
        found[group, name] = scores(days["rv5"], days["return"], "realized")
    save_both(found, "")
    days = load_oxford_man_returns(".SPX")
    options = {"returns": days["return"], "implied": load_vix(start=None, end=None)}
    result = rk.backtest(days["rv5"], measure="realized", horizons=HORIZONS, **options)
    save(result.scores.query("model == 'fractional'"), "forecast_implied")


def stocks(folder: Path) -> None:
    found = {}
    for file in sorted(folder.glob("*.csv")):
        bars = pd.read_csv(file, index_col=0, parse_dates=True).dropna()
        x, returns = rk.garman_klass(bars), np.log(bars["Close"]).diff()
        found["stocks", file.stem.partition("_")[0]] = scores(
            x[x > 0], returns, "range"
        )
    save_both(found, "_stocks")


if __name__ == "__main__":
    with quietly():
        if sys.argv[1:]:
            stocks(Path(sys.argv[1]))
        else:
            indices()
