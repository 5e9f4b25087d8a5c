"""Record what commit 531431e added: the volatility model, forecasts and `analyze`.

Run it in a checkout of that release, with the folder to fill as its argument.
"""

import dataclasses
import gzip
import inspect
import json
import pickle
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from click.testing import CliRunner
from record import flags, key_paths, parameters, public_names

import rksh_nb as rk
from rksh_nb.cli.commands import main

FEW = {"simulations": 19}


def volatility(hurst=0.2, seed=1, days=800):
    """An invented daily volatility in per cent, with a little noise."""
    dates = pd.bdate_range("2018-01-01", periods=days, name="date")
    path = rk.fbm(days, hurst, rng=seed)
    noise = np.random.default_rng(seed).normal(0, 0.02, days)
    return pd.Series(20 * np.exp(0.3 * path / path.std() + noise), dates, name="VIX")


def indices():
    return pd.DataFrame({"VIX": volatility(), "VXN": volatility(0.4, 2)})


def bars():
    rng, daily = np.random.default_rng(3), volatility() / 100 / 252**0.5
    steps = rng.normal(size=(len(daily), 100)) * daily.to_numpy()[:, None] / 10
    prices = 100 * np.exp(steps.cumsum()).reshape(steps.shape)
    parts = prices[:, 0], prices.max(axis=1), prices.min(axis=1), prices[:, -1]
    names = ["Open", "High", "Low", "Close"]
    return pd.DataFrame(dict(zip(names, parts, strict=True)), daily.index)


def results():
    """One of each kind of result that a user may have pickled."""
    steps = np.r_[rk.fgn(300, 0.1, rng=2), rk.fgn(300, 0.8, rng=3)]
    changing = (20 * np.exp(steps.cumsum() / 100)).round(4)
    changed = {"kind": "volatility", "method": "multiscale", "window": 150, "step": 10}
    rolling = {"window": 500, "step": 50, **FEW}
    return {
        "model": rk.fit_volatility(volatility(), measure="index", **FEW),
        "untested": rk.fit_volatility(volatility(), measure="range", simulations=0),
        "backtest": rk.backtest(volatility(), measure="index", horizons=[1, 5]),
        "series": rk.analyze(volatility(), show_paper=True, **rolling),
        "changed": rk.analyze(changing, **changed, **FEW),
        "bars": rk.analyze(bars(), **FEW),
        "price": rk.analyze(bars()["Close"], **FEW),
        "panel": rk.analyze(indices(), panel=True, **FEW),
        "rolling panel": rk.analyze(indices(), panel=True, **rolling),
    }


def members(kind):
    """A class's public attributes, and the parameters of those that are methods."""
    names = {name for name in dir(kind) if not name.startswith("_")}
    if dataclasses.is_dataclass(kind):
        names |= {f.name for f in dataclasses.fields(kind) if f.name[0] != "_"}
    found = {name: getattr(kind, name, None) for name in sorted(names)}
    return {n: parameters(x) if inspect.isfunction(x) else [] for n, x in found.items()}


def class_members():
    classes = {name: getattr(rk, name) for name in rk.__all__}
    return {
        name: members(kind)
        for name, kind in classes.items()
        if inspect.isclass(kind) and not issubclass(kind, Exception)
    }


RUNS = {
    "series": "analyze indices.csv --column VIX --window 500 --step 50 --show-paper",
    "bars": "analyze bars.csv",
    "price": "analyze bars.csv --proxy none",
    "panel": "analyze indices.csv --panel",
    "rolling panel": "analyze indices.csv --panel --window 500 --step 50",
    "forecast": "forecast indices.csv --column VIX --horizon 5",
    "forecast of bars": "forecast bars.csv --horizon 5",
}


def command_output(name, folder):
    """The JSON keys and CSV columns of one of `RUNS`."""
    indices().to_csv(folder / "indices.csv")
    bars().to_csv(folder / "bars.csv")
    command, file, *options = RUNS[name].split()
    target = folder / f"{name} table.csv"
    options += ["--json", "--csv", str(target)]
    options += ["--simulations", "19"] * (command == "analyze")
    result = CliRunner().invoke(main, [command, str(folder / file), *options])
    assert result.exit_code == 0, result.output
    return {
        "keys": sorted(key_paths(json.loads(result.stdout))),
        "columns": list(pd.read_csv(target).columns),
    }


def table_columns(model, tested):
    """The columns of the tables that the functions return."""
    tables = {
        "panel": rk.panel(indices(), kind="volatility", **FEW),
        "rolling panel": rk.panel(indices(), window=500, step=100, simulations=0),
        "forecast": model.forecast(5),
        "backtest scores": tested.scores,
        "backtest forecasts": tested.forecasts,
    }
    return {name: list(table.columns) for name, table in tables.items()}


def stored_values(stored):
    """What the pickled results gave when they were made."""
    model = stored["model"]
    analyses = {n: x for n, x in stored.items() if isinstance(x, rk.Analysis)}
    return {
        "interval": model.confidence_interval(0.9),
        "wider interval": model.confidence_interval(long_memory=True),
        "log forecast": model.forecast(5)["log_forecast"].tolist(),
        "verdicts": {str(n): x for n, x in stored["backtest"].verdicts.items()},
        "texts": {name: str(found) for name, found in analyses.items()},
        "records": {name: found.to_dict() for name, found in analyses.items()},
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", rk.RoughnessWarning)
    target, stored = Path(sys.argv[1]), results()
    (target / "results.pickle.gz").write_bytes(gzip.compress(pickle.dumps(stored)))
    with TemporaryDirectory() as scratch:
        outputs = {name: command_output(name, Path(scratch)) for name in RUNS}
    records = {
        "names": public_names(),
        "members": class_members(),
        "command": {"flags": flags(main), "outputs": outputs},
        "columns": table_columns(stored["model"], stored["backtest"]),
        "values": stored_values(stored),
    }
    for name, record in records.items():
        (target / f"{name}.json").write_text(json.dumps(record, indent=1) + "\n")
