"""Programs written for commit 7918204 still run, and what it stored still opens."""

import json
import pickle
import warnings
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import record
from scipy import optimize, stats

import rksh_nb as rk
from rksh_nb.cli.commands import main

FOLDER = Path(__file__).parent / "0.1.0"


def released(name):
    return json.loads((FOLDER / f"{name}.json").read_bytes())


@pytest.fixture(autouse=True)
def without_advice():
    with warnings.catch_warnings(action="ignore", category=rk.RoughnessWarning):
        yield


@pytest.fixture
def stored():
    with pytest.deprecated_call():
        return pickle.loads((FOLDER / "results.pickle").read_bytes())


def annealing_here(stored):
    """Where the release's annealing stops on this processor.

    SciPy folds jumps of up to 1e8 into the bounds, so the last bit of a jump, which
    depends on the processor, reaches the eighth decimal of H.
    """
    path = record.simulated_path()
    short, long = (rk.increments(path, lag)[:200] for lag in (1, 10))

    def distance(hurst):
        test = stats.ks_2samp(short, long / 10 ** hurst[0], method="asymp")
        return round(test.statistic, 12)  # so that equal steps tie exactly

    settings = {"maxiter": 500, "initial_temp": 50, "no_local_search": True, "rng": 0}
    found = optimize.dual_annealing(distance, [(1e-9, 1)], **settings)
    assert found.x[0] == pytest.approx(stored, rel=0, abs=1e-6)
    return found.x[0]


def test_point_estimates_are_unchanged():
    now, then = record.point_estimates(), released("estimates")
    then["optimizer annealing"] = [annealing_here(*then["optimizer annealing"])]
    for name, values in then.items():
        # The last bits of a simulated path differ from one processor to another.
        assert now[name] == pytest.approx(values, rel=0, abs=1e-9), name


@pytest.mark.parametrize(("module", "names"), released("names").items())
def test_public_names_take_the_same_arguments(module, names):
    home = import_module(module)
    assert set(names) <= set(home.__all__)
    for name, before in names.items():
        assert record.accepts(record.parameters(getattr(home, name)), before), name


@pytest.mark.parametrize("statement", released("imports"))
def test_what_the_book_imported_still_imports(statement):
    # A whole module warns only when one of its names is used.
    use = "; kernels.plateau" if statement.endswith("import kernels") else ""
    with pytest.deprecated_call(match="is now rksh_nb"):
        exec(statement + use, {})


def test_flags_keys_and_columns_remain(tmp_path):
    before, flags = released("command"), record.flags(main)
    for command, names in before["flags"].items():
        assert set(names) <= set(flags[command])
    for name, now in record.command_outputs(main, tmp_path).items():
        then = before["outputs"][name]
        assert set(then["keys"]) <= set(now["keys"])
        assert now["columns"][: len(then["columns"])] == then["columns"]


def test_pickled_results_print_and_plot(stored):
    for name, result in stored.items():
        assert repr(result)
        if name != "method":
            assert "<table" in result._repr_html_()
        if hasattr(result, "plot"):
            assert result.plot().lines
            plt.close()


def test_pickled_results_give_the_same_intervals(stored):
    for name, interval in released("intervals").items():
        assert stored[name].confidence_interval(0.9) == pytest.approx(interval)


def test_pickled_runs_can_be_tested_again(stored):
    assert rk.mean_hurst(stored["rolling"]).hurst == stored["mean"].hurst
    again = rk.constancy_test(stored["rolling"], simulations=99)
    assert again.pvalue <= 0.05
    assert rk.estimate(record.simulated_path(), stored["method"], simulations=0).hurst
