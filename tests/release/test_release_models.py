"""Programs written for commit 531431e still run, and what it stored still opens."""

import gzip
import json
import pickle
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import record
import record_models

import rksh_nb as rk
from rksh_nb.cli.commands import main

FOLDER = Path(__file__).parent / "0.1.0-531431e"
pytestmark = pytest.mark.filterwarnings("ignore::rksh_nb.core.errors.RoughnessWarning")


def released(name):
    return json.loads((FOLDER / f"{name}.json").read_bytes())


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(gzip.decompress((FOLDER / "results.pickle.gz").read_bytes()))


@pytest.mark.parametrize(("module", "names"), released("names").items())
def test_public_names_take_the_same_arguments(module, names):
    home = import_module(module)
    assert set(names) <= set(home.__all__)
    for name, before in names.items():
        assert record.accepts(record.parameters(getattr(home, name)), before), name


@pytest.mark.parametrize(("name", "members"), released("members").items())
def test_classes_keep_their_attributes_and_methods(name, members):
    now = record_models.members(getattr(rk, name))
    for member, before in members.items():
        assert record.accepts(now[member], before), member


def test_flags_remain():
    flags = record.flags(main)
    for command, names in released("command")["flags"].items():
        assert set(names) <= set(flags[command])


@pytest.mark.parametrize(("name", "then"), released("command")["outputs"].items())
def test_json_keys_and_csv_columns_remain(name, then, tmp_path):
    now = record_models.command_output(name, tmp_path)
    assert set(then["keys"]) <= set(now["keys"])
    assert now["columns"][: len(then["columns"])] == then["columns"]


def test_tables_keep_their_columns():
    x = record_models.volatility()
    model = rk.fit_volatility(x, measure="index", simulations=0)
    tested = rk.backtest(x, measure="index", horizons=[1])
    now = record_models.table_columns(model, tested)
    for name, then in released("columns").items():
        assert now[name][: len(then)] == then, name


def test_a_pickled_model_gives_what_it_gave(stored):
    model, then = stored["model"], released("values")
    assert model.confidence_interval(0.9) == pytest.approx(then["interval"])
    wider = model.confidence_interval(long_memory=True)
    assert wider == pytest.approx(then["wider interval"], abs=1e-3)
    ahead = model.forecast(5)["log_forecast"]
    assert ahead.tolist() == pytest.approx(then["log forecast"])
    assert model.simulate(5, paths=3, rng=0).shape == (5, 3)


@pytest.mark.parametrize("name", ["model", "untested", "backtest"])
def test_pickled_models_print_and_plot(stored, name):
    result = stored[name]
    assert repr(result) and "<table" in result._repr_html_()
    assert result.plot().lines
    plt.close()


def test_a_pickled_backtest_keeps_its_verdicts(stored):
    verdicts = {str(n): verdict for n, verdict in stored["backtest"].verdicts.items()}
    assert verdicts == released("values")["verdicts"]


@pytest.mark.parametrize("name", released("values")["texts"])
def test_a_pickled_analysis_opens_whole(stored, name):
    found, then = stored[name], released("values")
    assert str(found).split() == then["texts"][name].split()  # columns may be realigned
    assert found.to_dict() | {"version": ""} == then["records"][name] | {"version": ""}
    assert found.figure().axes and "<img" in found.to_html()
    for attribute in released("members")["Analysis"]:
        getattr(found, attribute)
    assert (found.measured is None) == (found.panel is not None)
