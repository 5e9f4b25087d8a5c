"""Forecasters with one part added or taken away, to see what each part is worth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg

import rksh_nb as rk
from rksh_nb.core.validation import Floats
from rksh_nb.forecasting import squared_error
from rksh_nb.inference.forecasting.dates import weekdays
from rksh_nb.inference.forecasting.har import RunningHAR
from rksh_nb.inference.forecasting.predictor import (
    MEMORY,
    Predictor,
    fractional_predictor,
)
from rksh_nb.inference.forecasting.walk import Entrant, walk_forward
from rksh_nb.inference.volatility.series import Measure

HORIZONS = (1, 5, 22)


@dataclass(frozen=True)
class AboutMean:
    """The stationary model's own forecast, about the `mean` of all the past."""

    horizons: Sequence[int]
    autocovariance: Floats
    mean: float

    def apply(self, logs: pd.Series) -> tuple[Floats, Floats]:
        gamma = self.autocovariance
        with_future = np.column_stack([gamma[h : h + MEMORY] for h in self.horizons])
        weights = linalg.solve(linalg.toeplitz(gamma[:MEMORY]), with_future).T
        counted, sums = Predictor(self.horizons, weights).apply(logs - self.mean)
        return counted + self.mean, sums + self.mean


@dataclass(frozen=True)
class WeekdayHAR:
    """Log-HAR, with the fractional predictor's weekday pattern."""

    horizons: Sequence[int]
    fitted: int
    fractional: Predictor

    def apply(self, logs: pd.Series) -> tuple[Floats, Floats]:
        adjusted = logs - self.fractional.pattern[weekdays(logs.index)]
        _, plain = RunningHAR(self.horizons, self.fitted).apply(adjusted)
        return logs.to_numpy(), plain + self.fractional.pattern_ahead(logs.index)


def variant_scores(
    x: pd.Series, measure: Measure, *names: str, horizons: Sequence[int] = HORIZONS
) -> pd.DataFrame:
    """Each named variant's MSE over log-HAR's, and its coverage, by horizon."""

    def contest(logs: pd.Series, seen: int, ahead: Sequence[int]) -> dict[str, Entrant]:
        fit = rk.fit_volatility(np.exp(logs), measure=measure, simulations=0)
        ours = fractional_predictor(
            logs, fit.autocovariance, fit.weekday_effects, ahead
        )
        gamma = fit.autocovariance(MEMORY + max(ahead))
        variants = {
            "har": RunningHAR(ahead, len(logs)),
            "har with weekdays": WeekdayHAR(ahead, len(logs), ours),
            "its own past alone": ours,
            "about a fixed mean": AboutMean(ahead, gamma, logs.mean()),
        }
        return {name: Entrant(variants[name]) for name in ("har", *names)}

    rows, _ = walk_forward(x, contest, horizons)
    rows["mse_ratio"] = squared_error(rows["actual"], rows["log_forecast"])
    rows["coverage"] = rows["actual"].between(rows["lower"], rows["upper"])
    means = rows.groupby(["horizon", "model"])[["mse_ratio", "coverage"]].mean()
    means["mse_ratio"] /= means["mse_ratio"].xs("har", level="model")
    return means.drop("har", level="model").reset_index()
