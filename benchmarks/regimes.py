"""How well `regimes` dates a step in the H of fBm, and how often it invents one."""

import numpy as np
import pandas as pd
from _shared import save

import rksh_nb as rk
from rksh_nb.core.errors import quietly

LENGTH, BEFORE = 4641, 0.15
# Fitted dates lie on a grid of 21 days. The true ones fall anywhere between its points.
PLACES = range(2310, 2331)
CONSTANT_PATHS, STEP_PATHS = 400, 100


def changes_found(
    paths: np.ndarray, method: rk.Estimator, simulations: int | None
) -> list[pd.DataFrame]:
    runs = (rk.rolling(path, method, window=1008, step=252) for path in paths)
    return [rk.regimes(run, simulations=simulations).changes for run in runs]


def counts(found: list[pd.DataFrame]) -> dict[str, object]:
    numbers = np.array([len(changes) for changes in found])
    return {
        "paths": len(numbers),
        "any change": np.mean(numbers > 0),
        "more than one": np.mean(numbers > 1),
    }


def stepped(place: int, after: float, rng: np.random.Generator) -> np.ndarray:
    steps = rk.fgn(place, BEFORE, rng=rng), rk.fgn(LENGTH - place, after, rng=rng)
    return np.concatenate(steps).cumsum()


def dating(found: list[pd.DataFrame], places: np.ndarray) -> dict[str, object]:
    """The error and the interval of the change that is nearest to the true one."""
    nearest = pd.DataFrame(
        (changes - place).loc[(changes["date"] - place).abs().idxmin()]
        for changes, place in zip(found, places, strict=True)
        if len(changes)
    )
    errors = nearest["date"].abs()
    covers = (nearest["earliest"] <= 0) & (nearest["latest"] >= 0)
    return {
        "median error": errors.median(),
        "90% error": round(errors.quantile(0.9)),
        "interval covers": covers.mean(),
        "median width": (nearest["latest"] - nearest["earliest"]).median(),
    }


def on_gaussian_paths() -> pd.DataFrame:
    rng, rows = np.random.default_rng(3), []
    for method in (rk.RandomizedKS(), rk.MultiscaleKS()):
        name = type(method).__name__
        paths = rk.fbm(LENGTH, BEFORE, CONSTANT_PATHS, rng)
        found = changes_found(paths, method, None)
        rows.append({"method": name, "H": f"constant {BEFORE}"} | counts(found))
        for after in (0.25, 0.35):
            places = rng.choice(PLACES, STEP_PATHS)
            paths = np.array([stepped(place, after, rng) for place in places])
            # Every step needs simulations of its own, so these make do with fewer.
            found = changes_found(paths, method, 39)
            case = {"method": name, "H": f"{BEFORE} then {after}"}
            rows.append(case | counts(found) | dating(found, places))
    return pd.DataFrame(rows)


def main() -> None:
    with quietly():
        save(on_gaussian_paths(), "regimes")


if __name__ == "__main__":
    main()
