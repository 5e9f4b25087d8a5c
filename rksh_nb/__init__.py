"""How rough is this volatility, how sure am I, and has it changed?"""

__version__ = "0.2.0"

from importlib import import_module
from typing import TYPE_CHECKING

# Names load on first use, so that `rksh --help` does not wait for NumPy and numba.
_MODULES = {
    "selfsimilarity": "fgn fbm fou stable_motion mbm increments",
    "permutation": "block_permutation subsample",
    "ks_estimator": "ks_distance RandomizedKS Minimum",
    "optimizers": "OPTIMIZERS",
    "pipeline": "estimate rolling mean_hurst Estimate Rolling MeanHurst",
    "kalman": "constancy_test ConstancyTest",
    "empirical": "compare Comparison",
    "multiscale": "MultiscaleKS",
    "model_checks": "self_similarity_test SelfSimilarityTest scaling Scaling",
    "moment_scaling": "MomentScaling",
    "roughness_tests": "fit_volatility",
    "changes": "regimes Regimes",
    "forecasting": "backtest",
    "inference.forecasting.results": "Backtest",
    "inference.estimator": "Estimator",
    "inference.volatility.model": "VolatilityModel",
    "files.reading": "read_series read_table",
    "files.errors": "AmbiguousFileError",
    "market.datasets": "load_vix load_spx_rv5 load_demo_vix load_oxford_man "
    "DataUnavailableError load_oxford_man_returns load_minute_bars load_demo_spx",
    "market.proxies": "realized_variance bipower_variation parkinson garman_klass "
    "rogers_satchell",
    "analysis.panels": "panel",
    "analysis.analyze": "analyze Analysis",
    "market.simulated": "simulate_market",
    "analysis.tables": "hurst_table HurstTable",
    "intraday": "fit_intraday",
    "inference.intraday.model": "IntradayModel",
    "pooling": "common_hurst",
    "inference.pooling.results": "CommonHurst",
    "inference.volatility.constancy": "ModelConstancy",
    "inference.forecasting.leverage": "BergomiParameters",
    "analysis.answer": "Answer",
    "analysis.forecast": "forecast Forecast",
    "core.errors": "InputError RoughnessWarning KindWarning BoundaryWarning "
    "TrendWarning StaleDataWarning GapWarning MissingWindowWarning DataWarning",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = list(_HOMES)

if TYPE_CHECKING:  # the same names, for editors and type checkers
    from .selfsimilarity import fgn as fgn
    from .selfsimilarity import fbm as fbm
    from .selfsimilarity import fou as fou
    from .selfsimilarity import stable_motion as stable_motion
    from .selfsimilarity import mbm as mbm
    from .selfsimilarity import increments as increments
    from .permutation import block_permutation as block_permutation
    from .permutation import subsample as subsample
    from .ks_estimator import ks_distance as ks_distance
    from .ks_estimator import RandomizedKS as RandomizedKS
    from .ks_estimator import Minimum as Minimum
    from .optimizers import OPTIMIZERS as OPTIMIZERS
    from .pipeline import estimate as estimate
    from .pipeline import rolling as rolling
    from .pipeline import mean_hurst as mean_hurst
    from .pipeline import Estimate as Estimate
    from .pipeline import Rolling as Rolling
    from .pipeline import MeanHurst as MeanHurst
    from .kalman import constancy_test as constancy_test
    from .kalman import ConstancyTest as ConstancyTest
    from .empirical import compare as compare
    from .empirical import Comparison as Comparison
    from .multiscale import MultiscaleKS as MultiscaleKS
    from .model_checks import self_similarity_test as self_similarity_test
    from .model_checks import SelfSimilarityTest as SelfSimilarityTest
    from .model_checks import scaling as scaling
    from .model_checks import Scaling as Scaling
    from .moment_scaling import MomentScaling as MomentScaling
    from .roughness_tests import fit_volatility as fit_volatility
    from .changes import regimes as regimes
    from .changes import Regimes as Regimes
    from .forecasting import backtest as backtest
    from .inference.forecasting.results import Backtest as Backtest
    from .inference.estimator import Estimator as Estimator
    from .inference.volatility.model import VolatilityModel as VolatilityModel
    from .files.reading import read_series as read_series
    from .files.reading import read_table as read_table
    from .files.errors import AmbiguousFileError as AmbiguousFileError
    from .market.datasets import load_vix as load_vix
    from .market.datasets import load_spx_rv5 as load_spx_rv5
    from .market.datasets import load_demo_vix as load_demo_vix
    from .market.datasets import load_oxford_man as load_oxford_man
    from .market.datasets import DataUnavailableError as DataUnavailableError
    from .market.datasets import load_oxford_man_returns as load_oxford_man_returns
    from .market.datasets import load_minute_bars as load_minute_bars
    from .market.datasets import load_demo_spx as load_demo_spx
    from .market.proxies import realized_variance as realized_variance
    from .market.proxies import bipower_variation as bipower_variation
    from .market.proxies import parkinson as parkinson
    from .market.proxies import garman_klass as garman_klass
    from .market.proxies import rogers_satchell as rogers_satchell
    from .analysis.panels import panel as panel
    from .analysis.analyze import analyze as analyze
    from .analysis.analyze import Analysis as Analysis
    from .market.simulated import simulate_market as simulate_market
    from .analysis.tables import hurst_table as hurst_table
    from .analysis.tables import HurstTable as HurstTable
    from .intraday import fit_intraday as fit_intraday
    from .inference.intraday.model import IntradayModel as IntradayModel
    from .pooling import common_hurst as common_hurst
    from .inference.pooling.results import CommonHurst as CommonHurst
    from .inference.volatility.constancy import ModelConstancy as ModelConstancy
    from .inference.forecasting.leverage import BergomiParameters as BergomiParameters
    from .analysis.answer import Answer as Answer
    from .analysis.forecast import forecast as forecast
    from .analysis.forecast import Forecast as Forecast
    from .core.errors import InputError as InputError
    from .core.errors import RoughnessWarning as RoughnessWarning
    from .core.errors import KindWarning as KindWarning
    from .core.errors import BoundaryWarning as BoundaryWarning
    from .core.errors import TrendWarning as TrendWarning
    from .core.errors import StaleDataWarning as StaleDataWarning
    from .core.errors import GapWarning as GapWarning
    from .core.errors import MissingWindowWarning as MissingWindowWarning
    from .core.errors import DataWarning as DataWarning


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
