"""Record what a release gives, so that later ones can be held to it.

Run it in a checkout of the release, with the folder to fill as its argument.
"""

import json
import pickle
import re
import sys
import warnings
from importlib import import_module
from inspect import signature
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

import rksh_nb as rk

ESTIMATORS = {
    "paper": rk.RandomizedKS(),
    "short scale": rk.RandomizedKS(scale=10, subsample=200, repeats=4),
    "brent": rk.RandomizedKS(optimizer="brent", repeats=2),
    "multiscale": rk.MultiscaleKS(),
    "drift": rk.MultiscaleKS(drift=True),
    "noise": rk.MultiscaleKS(noise=True, averaged=True),
}


def simulated_path(hurst=0.3, seed=1):
    dates = pd.bdate_range("2020-01-01", periods=600)
    return pd.Series(rk.fbm(len(dates), hurst, rng=seed), dates, name="path")


def point_estimates():
    found = {}
    for hurst in (0.1, 0.5, 0.8):
        path = simulated_path(hurst)
        forms = {
            "path": path,
            "volatility": np.exp(path / 50),
            "increments": path.diff().dropna(),
        }
        for name, method in ESTIMATORS.items():
            for kind, x in forms.items():
                fit = rk.estimate(x, method, kind=kind, simulations=0)
                found[f"{name}, {kind}, H = {hurst}"] = [fit.hurst, fit.distance]
            rolled = rk.rolling(path, method, window=300, step=100, simulations=0)
            found[f"{name}, rolling, H = {hurst}"] = rolled.frame["hurst"].tolist()
    short, long = (rk.increments(simulated_path(), lag)[:200] for lag in (1, 10))
    for name, search in rk.OPTIMIZERS.items():
        found[f"optimizer {name}"] = [search(short, long, 10).hurst]
    return found


def results():
    path, few = simulated_path(), {"simulations": 19}
    steps = np.r_[rk.fgn(300, 0.1, rng=2), rk.fgn(300, 0.8, rng=3)]
    changing = pd.Series(steps.cumsum(), path.index)
    rolled = rk.rolling(changing, rk.MultiscaleKS(), window=150, step=10, **few)
    noisy = rk.MultiscaleKS(noise=True)
    return {
        "estimate": rk.estimate(path, **few),
        "warned": rk.estimate(path.round(), noisy, null="resampled", **few),
        "paper": rk.rolling(path, window=300, step=20, null="resampled", **few),
        "rolling": rolled,
        "mean": rk.mean_hurst(rolled, **few),
        "constancy": rk.constancy_test(rolled, **few),
        "regimes": rk.regimes(rolled, **few),
        "comparison": rk.compare(path, simulated_path(0.5, 2), **few),
        "scaling": rk.scaling(path, **few),
        "shape": rk.self_similarity_test(path, **few),
        "minimum": rk.OPTIMIZERS["exact"]([-1, 1, 2], [-2, 2, 4], 4),
        "method": rk.RandomizedKS(optimizer=rk.OPTIMIZERS["brent"]),
    }


def parameters(thing):
    """Each parameter's name and kind, and whether it has a default."""
    try:
        found = signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.kind.name, p.default is not p.empty] for p in found]


def accepts(now, before):
    """Whether the parameters of `now` take each call that those of `before` took."""
    by_position = [p[0] for p in before if p[1] != "KEYWORD_ONLY"]
    required_now, required = (
        {p[0] for p in each if not p[2]} for each in (now, before)
    )
    return (
        [p[0] for p in now[: len(by_position)]] == by_position
        and {p[0] for p in before} <= {p[0] for p in now}
        and required_now <= required
    )


def public_names():
    package = Path(rk.__file__).parent
    chapters = [f"rksh_nb.{path.stem}" for path in package.glob("[a-z]*.py")]
    modules = map(import_module, ["rksh_nb", *sorted(chapters)])
    return {
        module.__name__: {n: parameters(getattr(module, n)) for n in module.__all__}
        for module in modules
    }


def internal_imports():
    """The statements by which the chapters and guides import from `support`."""
    pattern = r"^ *(from rksh_nb\.support\S* import (?:\([^)]*\)|.*))"
    found = set()
    for path in [*Path("nbs").glob("*.ipynb"), *Path("nbs/guides").glob("*.ipynb")]:
        for cell in json.loads(path.read_bytes())["cells"]:
            for line in re.findall(pattern, "".join(cell["source"]), re.MULTILINE):
                module, _, names = line.partition(" import ")
                found |= {f"{module} import {n}" for n in re.findall(r"\w+", names)}
    return sorted(found)


def key_paths(record, prefix=""):
    """Every key of a JSON record, as in "scaling.scales.hurst"."""
    if isinstance(record, list):
        return {path for item in record for path in key_paths(item, prefix)}
    if not isinstance(record, dict):
        return set()
    inner = (key_paths(value, f"{prefix}{key}.") for key, value in record.items())
    return {prefix + key for key in record}.union(*inner)


def command_outputs(main, folder):
    """The JSON keys and CSV columns for one series and for a panel."""
    table = pd.DataFrame({"VIX": simulated_path(), "VXN": simulated_path(0.2, 2)})
    source, found = folder / "indices.csv", {}
    (20 * np.exp(table / 20)).rename_axis("date").to_csv(source)
    choices = {
        "series": ["--column", "VIX", "--window", "300", "--show-paper"],
        "whole sample": ["--column", "VIX", "--noise"],
        "panel": ["--panel"],
    }
    for name, flags in choices.items():
        target = folder / f"{name}.csv"
        outputs = ["--simulations", "19", "--json", "--csv", str(target)]
        result = CliRunner().invoke(main, ["analyze", str(source), *flags, *outputs])
        found[name] = {
            "keys": sorted(key_paths(json.loads(result.stdout))),
            "columns": list(pd.read_csv(target).columns),
        }
    return found


def flags(main):
    return {
        name: sorted(flag for p in command.params for flag in p.opts + p.secondary_opts)
        for name, command in {"rksh": main, **main.commands}.items()
    }


if __name__ == "__main__":
    from importlib.metadata import entry_points
    from tempfile import TemporaryDirectory

    warnings.simplefilter("ignore", rk.RoughnessWarning)
    target, stored = Path(sys.argv[1]), results()
    command = entry_points(group="console_scripts")["rksh"].load()
    with TemporaryDirectory() as scratch:
        outputs = command_outputs(command, Path(scratch))
    records = {
        "estimates": point_estimates(),
        "names": public_names(),
        "imports": internal_imports(),
        "command": {"flags": flags(command), "outputs": outputs},
        "intervals": {
            name: result.confidence_interval(0.9)
            for name, result in stored.items()
            if hasattr(result, "confidence_interval")
        },
    }
    for name, record in records.items():
        (target / f"{name}.json").write_text(json.dumps(record, indent=1) + "\n")
    (target / "results.pickle").write_bytes(pickle.dumps(stored))
