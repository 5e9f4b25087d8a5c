"""The README's output and numbers are true, and CONTRIBUTING's Python runs."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import rksh_nb as rk
from rksh_nb.cli.commands import main
from rksh_nb.core.benchmarks import read_benchmark

ROOT = Path(__file__).resolve().parents[2]
README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


@pytest.fixture(scope="module")
def recipes():
    text = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    names = {"__name__": __name__}
    for code in re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        exec(code, names)
    return names


def test_the_new_estimator_finds_the_truth(recipes):
    fit = recipes["fit"]
    assert fit.hurst == pytest.approx(0.3, abs=3 * fit.stderr)
    # Near a random walk, the variance ratio at lag 2 has this standard error.
    assert fit.stderr == pytest.approx(1 / (2 * np.log(2) * 1000**0.5), rel=0.3)


def test_the_new_question_is_answered(recipes):
    last_close = rk.load_demo_vix().iloc[-1]
    assert recipes["record"] == {"next_day": pytest.approx(last_close, rel=0.1)}


def test_the_demo_prints_what_is_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = " ".join(CliRunner().invoke(main, ["demo"]).stdout.split())
    assert f"```text {printed} ```" in README


def saved_output(chapter):
    cells = json.loads((ROOT / "nbs" / f"{chapter}.ipynb").read_bytes())["cells"]
    return json.dumps([cell.get("outputs") for cell in cells])


def test_the_findings_on_real_data_are_the_chapters():
    means = re.search(r"We find (\S+) for the VIX and (\S+) for", README).groups()
    assert all(mean in saved_output("07_empirical") for mean in means)
    pooled = re.search(r"Pooled H: (\S+)", saved_output("14_evidence"))[1]
    assert f"31 of them have an H of {pooled}," in README


def test_the_verdicts_rates_are_the_benchmarks():
    rates = read_benchmark("volatility")
    classical = rates.query("hurst == 0.5 and days == 2500")
    count, worst = classical["market"].nunique(), classical["called_rough"].max()
    assert f"of {count} simulated classical markets is called rough" in README
    assert f"called rough over {worst:.0%} of the time" in README
    (power,) = rates.query("days == 5500")["called_rough"]
    assert f"A rough one is, {power:.0%} of the time" in README


def test_the_forecasts_scores_are_the_benchmarks():
    ours = "model == 'fractional' and horizon == 1"
    gain = 1 - read_benchmark("forecast_returns").query(ours)["mse_ratio"].mean()
    assert f"squared error is {gain:.0%} below log-HAR's" in README
    risk = read_benchmark("forecast_risk").query(
        "model == 'fractional' and level == 0.99"
    )
    means = risk.groupby("horizon")[["breach_rate", "quantile_ratio"]].mean()
    breached, ratio = means.loc[1]
    assert f"on {breached:.1%} of days, with a quantile loss {1 - ratio:.0%}" in README
    assert means.loc[10, "quantile_ratio"] >= 1
