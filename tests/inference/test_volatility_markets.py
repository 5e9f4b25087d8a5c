"""`fit_volatility` on markets whose H is known. The benchmark does this at length."""

import numpy as np
import pytest
from scipy.stats import binom

import rksh_nb as rk
from rksh_nb.core.errors import quietly
from rksh_nb.market.simulated import (
    Cauchy,
    FractionalOU,
    GarchDiffusion,
    Heston,
    LogOU,
    Market,
    TwoFactor,
)

RISK = 0.002  # the chance that a check fails although its claim is true


def fits(market, measure, histories, days=2500):
    rng = np.random.default_rng(0)
    with quietly():
        return [
            rk.fit_volatility(
                market.simulate(days, rng)[measure],
                measure=measure,
                simulations=39,
                rng=rng,
            )
            for _ in range(histories)
        ]


def at_most(rate, events):
    return sum(events) <= binom.isf(RISK, len(events), rate)


def misses(models, hurst, **options):
    intervals = (model.confidence_interval(**options) for model in models)
    return [not low <= hurst <= high for low, high in intervals]


@pytest.mark.parametrize(
    ("market", "measure"),
    [
        (Market(Heston(feller=1.2), leverage=-0.7), "realized"),
        (Market(LogOU(20, jump_rate=0.02), jump_rate=0.05, weekday=0.3), "range"),
    ],
)
def test_a_classical_market_is_not_called_rough(market, measure):
    models = fits(market, measure, 50)
    assert at_most(0.08, [model.pvalue <= 0.05 for model in models])
    assert at_most(0.08, misses(models, 0.5))


@pytest.mark.parametrize(
    ("hurst", "measure", "rmse", "power"),
    [
        (0.1, "index", 0.04, 0.9),
        (0.1, "realized", 0.04, 0.9),
        (0.3, "range", 0.07, 0.7),
    ],
)
def test_a_rough_market_is_found(hurst, measure, rmse, power):
    models = fits(Market(FractionalOU(hurst)), measure, 25)
    errors = np.array([model.hurst for model in models]) - hurst
    assert np.sqrt(np.mean(errors**2)) < rmse * (1 + 3 / np.sqrt(2 * len(models)))
    assert at_most(1 - power, [model.pvalue > 0.05 for model in models])
    assert at_most(0.08, misses(models, hurst))


@pytest.mark.parametrize(
    ("hurst", "memory"),
    [(0.3, 0.2), (0.5, 0.2), (0.5, 0.1), (0.5, 0.05)],  # time scales down to seconds
)
def test_only_the_wider_interval_holds_the_truth_when_memory_is_long(hurst, memory):
    models = fits(Market(Cauchy(hurst, memory)), "realized", 40)
    assert at_most(0.05, misses(models, hurst, long_memory=True))
    assert not at_most(0.5, misses(models, hurst))
    if hurst == 0.5:
        pvalues = [model.rivals["pvalue"]["long memory"] for model in models]
        assert at_most(0.05, [pvalue <= 0.05 for pvalue in pvalues])


def test_the_wider_interval_can_still_show_roughness():
    models = fits(Market(FractionalOU(0.3)), "realized", 20, days=5000)
    assert not at_most(0.05, misses(models, 0.5, long_memory=True))
    assert at_most(0.1, [m.rivals["pvalue"]["long memory"] > 0.05 for m in models])


def test_the_upper_end_allows_for_a_volatility_that_reads_low():
    """On a long GARCH diffusion, the signed root at the true H leans above 0."""
    models = fits(Market(GarchDiffusion()), "realized", 20, days=5000)
    at_lower_end, at_upper_end = np.mean([m._belt.simulated for m in models], (0, 2))
    error = np.sqrt(2 / (20 * 39))
    assert at_upper_end - at_lower_end > 3 * error


def test_two_factors_are_kept_when_true_and_rejected_when_false():
    models = fits(Market(TwoFactor((3, 90))), "realized", 30)
    assert at_most(0.08, [model.two_factor_pvalue <= 0.05 for model in models])
    assert at_most(0.08, [model.verdict == "rough" for model in models])
    half_lives = np.median([model.two_factor_half_lives for model in models], axis=0)
    assert half_lives == pytest.approx([3, 90], rel=0.4)
    models = fits(Market(FractionalOU(0.12)), "realized", 12, days=5500)
    assert at_most(0.2, [model.verdict != "rough" for model in models])


def test_the_other_parameters_are_recovered():
    models = fits(Market(LogOU(half_life=30)), "range", 20)
    found = np.median([[m.half_life, m.vol_of_vol] for m in models], axis=0)
    assert found == pytest.approx([30, np.sqrt(2 * np.log(2) / 30)], rel=0.3)
    # The log of the Garman-Klass estimator has a variance of about a quarter.
    assert np.mean([m.noise_variance for m in models]) == pytest.approx(0.25, abs=0.02)
    assert at_most(0.05, [model.ks_pvalue <= 0.05 for model in models])


def test_the_papers_series_reject_one_factor_but_not_two(vix, rv5):
    for x, measure, hurst in [(vix, "index", 0.43), (rv5, "realized", 0.14)]:
        model = rk.fit_volatility(x, measure=measure)
        assert model.hurst == pytest.approx(hurst, abs=0.01)
        assert model.pvalue < 0.01 and model.verdict == "rough or two factors"
