"""The tests on a rolling run, the comparison and regimes. Rates are in benchmarks/."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.changes import _split
from rksh_nb.inference.windows import Run

STEP = np.concatenate([rk.fgn(1000, 0.1, rng=0), rk.fgn(1000, 0.6, rng=1)]).cumsum()
DATES = pd.bdate_range("2010-01-01", periods=2000)
METHODS = [rk.RandomizedKS(scale=10), rk.MultiscaleKS()]


def roll(x, method=METHODS[0], step=10, **options):
    return rk.rolling(x, method, window=400, step=step, simulations=0, **options)


@pytest.mark.parametrize("null", ["simulated", "resampled"])
@pytest.mark.parametrize("method", [*METHODS, rk.MultiscaleKS(noise=True)], ids=str)
def test_a_plain_change_gets_the_least_p_value_and_never_zero(method, null):
    test = rk.constancy_test(roll(STEP, method), null=null, simulations=19)
    assert (
        test.pvalue == 1 / 20
        and test.simulations == 19
        and "19 simulations" in repr(test)
    )
    assert test.smoothed.iloc[0] < test.smoothed.iloc[-1]


def test_the_verdict_does_not_depend_on_the_step():
    path = rk.fbm(2000, 0.3, rng=2)
    tests = [
        rk.constancy_test(roll(path, step=step), simulations=39)
        for step in (1, 13, 400)
    ]
    assert len({(test.statistic, test.pvalue, test.q) for test in tests}) == 1


def test_the_papers_null_needs_the_papers_estimator():
    assert "paper" in repr(rk.constancy_test(roll(STEP), null="paper"))
    with pytest.raises(ValueError, match="RandomizedKS"):
        rk.constancy_test(roll(STEP, rk.MultiscaleKS()), null="paper")


def test_the_means_stderr_is_its_spread_over_paths():
    runs = [roll(path, step=40) for path in rk.fbm(1000, 0.3, size=300, rng=3)]
    spread = np.std([run.frame["hurst"].mean() for run in runs])
    mean = rk.mean_hurst(runs[0], simulations=300)
    assert mean.stderr == pytest.approx(spread, rel=3.5 / np.sqrt(300))
    assert mean.pvalue == 1 / 301
    assert rk.mean_hurst(roll(rk.fbm(1000, 0.8, rng=3)), simulations=19).pvalue == 1


def test_compare_aligns_dates_and_is_antisymmetric():
    x, y = (
        pd.Series(rk.fbm(2000, h, rng=seed), DATES) for seed, h in enumerate((0.6, 0.2))
    )
    forward = rk.compare(x.iloc[300:], y.iloc[:1800], simulations=39)
    backward = rk.compare(
        y.iloc[300:1800].to_numpy(), x.iloc[300:1800].to_numpy(), simulations=39
    )
    assert forward.length == 1500 and forward.pvalue == 1 / 40
    assert (
        forward.difference
        == -backward.difference
        == pytest.approx(0.4, abs=4 * forward.stderr)
    )
    assert rk.compare(x, 2 * x, simulations=19).pvalue == 1


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_regimes_tile_the_series(method):
    found = rk.regimes(roll(pd.Series(STEP, DATES), method), simulations=19)
    assert len(found.changes) > 0
    assert (found.changes["earliest"] < found.changes["date"]).all()
    assert (found.changes["date"] < found.changes["latest"]).all()
    assert found.segments["length"].sum() == 2000
    assert list(found.segments["start"][1:]) == list(found.changes["date"])
    assert found.segments["upper"].iloc[0] < 0.35 < found.segments["lower"].iloc[-1]


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_the_date_of_a_step_is_found_within_half_a_short_window(method):
    steps = np.hstack(
        [rk.fgn(700, 0.1, size=100, rng=5), rk.fgn(1300, 0.6, size=100, rng=6)]
    )
    errors = np.array(
        [_split(Run(x, "path", method, 400, 0)) - 700 for x in steps.cumsum(axis=1)]
    )
    assert np.median(np.abs(errors)) < 50  # half of one short window


def test_regimes_report_nothing_unless_constancy_is_rejected():
    rolled = roll(rk.fbm(2000, 0.3, rng=4))
    pvalue = rk.constancy_test(rolled, simulations=39).pvalue
    found = rk.regimes(rolled, alpha=pvalue - 1e-6, simulations=39)
    assert found.pvalue == pvalue and found.changes.empty and len(found.segments) == 1
    for name in ("alpha", "level"):
        with pytest.raises(ValueError, match=f"{name}=0.01 needs at least 99"):
            rk.regimes(rolled, simulations=39, **{name: 0.01})
    with pytest.raises(ValueError, match="Give only alpha"):
        rk.regimes(rolled, alpha=0.01, level=0.1)


@pytest.mark.parametrize(
    "index", [None, DATES, DATES.to_period("D"), DATES.date, DATES.strftime("%Y-%m-%d")]
)
def test_plots_take_an_axes_and_any_index(index):
    x, settings = pd.Series(STEP, index), dict(plt.rcParams)
    rolled = rk.rolling(x, METHODS[0], window=400, step=10, simulations=19)
    for result in (
        rolled,
        rk.regimes(rolled, simulations=19),
        rk.scaling(x, simulations=19),
    ):
        figure, ax = plt.subplots()
        assert result.plot(ax=ax) is ax and ax.lines and ax.get_xlabel()
        figure.canvas.draw()
        plt.close(figure)
    assert dict(plt.rcParams) | {"backend": None} == settings | {"backend": None}


@pytest.mark.parametrize("spoil", ["rounded", "rounded volatility", "filled"])
def test_light_rounding_or_filling_is_no_evidence_against_self_similarity(spoil):
    paths, rng = rk.fbm(2000, 0.3, size=60, rng=7), np.random.default_rng(7)
    kind = "volatility" if "volatility" in spoil else "path"
    if spoil == "filled":
        paths = (
            pd.DataFrame(paths.T)
            .mask(rng.random((2000, 60)) < 0.04)
            .ffill()
            .bfill()
            .T.values
        )
    else:
        paths = (
            (20 * np.exp(paths / 200)).round(2)
            if kind == "volatility"
            else paths.round(1)
        )
    pvalues = np.array(
        [rk.self_similarity_test(x, kind=kind, simulations=99).pvalue for x in paths]
    )
    assert np.mean(pvalues <= 0.05) < 0.05 + 3.5 * np.sqrt(
        0.05 * 0.95 * (1 / 60 + 1 / 99)
    )


def test_compare_on_increments_keeps_the_moves_of_unshared_dates():
    x, y = (pd.Series(rk.fgn(2000, 0.1, rng=seed), DATES) for seed in (0, 1))
    weekly = y.cumsum()[DATES.day_of_week != 2].diff().dropna()
    found = rk.compare(x, weekly, kind="increments", simulations=39)
    assert found.difference == pytest.approx(0, abs=4 * found.stderr)


def test_compare_names_the_series_that_it_warns_of():
    with pytest.warns(rk.KindWarning, match="^y looks like increments"):
        rk.compare(STEP, rk.fgn(2000, 0.5, rng=0), simulations=19)


def test_a_level_beyond_the_simulations_is_refused():
    with pytest.raises(ValueError, match="at least 99 simulations"):
        rk.compare(STEP, STEP[::-1], simulations=19).confidence_interval(0.99)
    with pytest.raises(ValueError, match="at least 999 simulations"):
        roll(STEP).band(0.999, simulations=19)


def test_few_simulations_still_find_a_second_change():
    steps = [
        rk.fgn(1000, hurst, rng=seed) for seed, hurst in enumerate((0.1, 0.7, 0.1))
    ]
    found = rk.regimes(roll(np.concatenate(steps).cumsum(), METHODS[1]), simulations=19)
    assert all(
        (found.changes["date"] - place).abs().min() < 100 for place in (1000, 2000)
    )


def test_a_noisy_window_gets_the_interval_of_its_own_stretch():
    method = rk.MultiscaleKS(noise=True)
    frame = rk.rolling(STEP, method, window=1000, step=1000, simulations=20).frame
    for row, part in zip(frame.itertuples(), np.split(STEP, 2), strict=True):
        alone = rk.estimate(part, method, simulations=20).confidence_interval()
        assert (row.lower, row.upper) == pytest.approx(alone)


def test_a_stale_stretch_does_not_widen_the_resampled_intervals_elsewhere():
    path = rk.fbm(3000, 0.3, rng=8)
    frozen = np.concatenate([np.full(1500, path[0]), path])
    options = {"window": 1000, "step": 500, "null": "resampled", "simulations": 50}
    with pytest.warns(rk.RoughnessWarning):
        spoiled = rk.rolling(frozen, **options).frame["stderr"].iloc[-1]
    clean = rk.rolling(path, **options).frame["stderr"].iloc[-1]
    assert spoiled == pytest.approx(clean, rel=3.5 / np.sqrt(50))
