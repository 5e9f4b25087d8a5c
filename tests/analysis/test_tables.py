"""`hurst_table`, against each estimator called alone, and its exports."""

import io
import json
import re

import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.analysis.tables import hurst_table
from rksh_nb.market.simulated import simulate_market

NAMES = ["S&P_500 <b>", "=cmd|[50%]"]


@pytest.fixture(scope="module")
def markets():
    return {
        name: simulate_market("fou", 500, rng=seed)["realized"]
        for seed, name in enumerate(NAMES)
    }


@pytest.fixture(scope="module")
def table(markets):
    methods = {"KS_1": rk.RandomizedKS(), "Model": "model"}
    return hurst_table(markets, methods, measure="realized", simulations=39)


def test_each_cell_is_its_estimators_own_answer(markets, table):
    rows = table.frame.set_index(["series", "method"])
    for name, x in markets.items():
        fits = {
            "KS_1": rk.estimate(x, kind="volatility", simulations=39),
            "Model": rk.fit_volatility(x, measure="realized", simulations=39),
        }
        for label, fit in fits.items():
            row = rows.loc[name, label]
            assert row["hurst"] == fit.hurst
            assert (row["lower"], row["upper"]) == fit.confidence_interval()
    assert rows["of"].tolist() == 2 * ["the volatility itself", "as measured"]


def test_every_form_says_which_columns_are_as_measured(table):
    forms = [repr(table), table._repr_html_(), table.to_latex(), table.to_csv()]
    for text in [*forms, json.dumps(table.to_dict(), allow_nan=False)]:
        assert "as measured" in text and "the volatility itself" in text


def test_names_stay_text(table):
    latex = table.to_latex(caption="100% of it", label="tab:h", digits=3)
    assert r"S\&P\_500 \textless{}b\textgreater{} & " in latex and r"KS\_1" in latex
    assert not re.search(r"(?<!\\)[%_]", latex)
    rows = [line for line in latex.splitlines() if line.endswith(r"\\")]
    assert [len(re.findall(r"(?<!\\)&", row)) for row in rows] == 6 * [2]
    assert f"{table.frame['lower'][0]:.3f}" in latex
    assert "<b>" not in table._repr_html_()
    written = pd.read_csv(io.StringIO(table.to_csv()))
    assert written["series"].unique().tolist() == [NAMES[0], f"'{NAMES[1]}"]
    assert written["hurst"].tolist() == pytest.approx(table.frame["hurst"].tolist())


def test_a_file_is_replaced_only_on_request(table, tmp_path):
    path = tmp_path / "table.tex"
    path.write_text("mine")
    with pytest.raises(ValueError, match="force=True"):
        table.to_latex(path)
    assert path.read_text() == "mine"
    assert table.to_latex(path, force=True) == path.read_text(encoding="utf-8")


def test_a_bad_series_costs_only_its_cells(markets):
    series = markets[NAMES[0]]
    with pytest.warns(rk.DataWarning, match="could not be made"):
        found = hurst_table({"good": series, "short": series[:20]}, simulations=0)
    assert found.frame["hurst"].notna().tolist() == 4 * [True] + 4 * [False]
    assert "short: " in repr(found) and "short & -- & --" in found.to_latex()


@pytest.mark.parametrize("methods", [[], "model", ["ks"], {"KS": rk.RandomizedKS}])
def test_what_is_not_a_method_is_refused(markets, methods):
    with pytest.raises(ValueError, match="methods must be"):
        hurst_table(markets, methods)
