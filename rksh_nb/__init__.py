"""How rough is this volatility, how sure am I, and has it changed?"""

__version__ = "0.1.0"

from importlib import import_module

# Names load on first use, so that `rksh --help` does not wait for NumPy and numba.
_MODULES = {
    "selfsimilarity": "fgn fbm fou stable_motion mbm increments",
    "permutation": "block_permutation subsample",
    "ks_estimator": "ks_distance RandomizedKS Minimum",
    "optimizers": "OPTIMIZERS",
    "pipeline": "estimate rolling mean_hurst Estimate Rolling MeanHurst",
    "kalman": "constancy_test ConstancyTest",
    "empirical": "compare Comparison",
    "model_checks": "self_similarity_test SelfSimilarityTest scaling Scaling",
    "multiscale": "MultiscaleKS",
    "changes": "regimes Regimes",
    "support.estimator": "Estimator",
    "support.datasets": "load_vix load_spx_rv5 load_demo_vix DataUnavailableError",
    "support.reading": "read_series read_table AmbiguousFileError",
    "support.proxies": "realized_variance bipower_variation parkinson garman_klass rogers_satchell",
    "support.panels": "panel",
    "support.errors": "RoughnessWarning KindWarning BoundaryWarning TrendWarning "
    "StaleDataWarning GapWarning MissingWindowWarning DataWarning",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
