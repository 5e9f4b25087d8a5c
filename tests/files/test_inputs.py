"""Which series an analysis or a forecast takes from one file or from several."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rksh_nb as rk
from rksh_nb.analysis.inputs import Column, take, take_one
from rksh_nb.analysis.options import Request
from rksh_nb.market.choices import Choices

CASES = Path(__file__).parents[1] / "cases" / "vendors"
DAYS = pd.bdate_range("2019-01-01", "2021-12-31", name="Date")
RNG = np.random.default_rng(0)
CLOSE = pd.Series(100 * np.exp(RNG.normal(0, 0.008, len(DAYS)).cumsum()), DAYS)
RV = pd.Series(np.exp(RNG.normal(-9, 0.7, len(DAYS))), DAYS, name="rv5")


def taken(source, volatility=False, **choices):
    return take(source, Request(), Choices(**choices), volatility=volatility)


@pytest.fixture
def saved(tmp_path):
    def saved(**tables):
        for name, table in tables.items():
            table.to_csv(tmp_path / f"{name}.csv")
        return [tmp_path / f"{name}.csv" for name in tables]

    return saved


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("om_surface_one.csv", "impl_volatility"),
        ("nikkei_stock_average_vi_daily.csv", "Close"),
        ("ABC_IV.csv", "close"),
        ("datastream.csv", "MADE-UP VOLATILITY INDEX - PRICE INDEX"),
    ],
)
def test_the_volatility_needs_no_option(name, column):
    found = taken(CASES / name)
    assert found.values.name == column and found.selection.nature == "volatility"
    assert found.selection.certainty == "firm"


def test_a_forecast_takes_the_volatility_and_the_returns_beside_it():
    file = CASES / "returns_and_kernel.csv"
    written, found = pd.read_csv(file), taken(file, volatility=True).selection
    assert found.series.tolist() == written["ABC_RK"].tolist()
    np.testing.assert_allclose(found.returns, written["ABC_OC"], atol=2e-3)


@pytest.mark.parametrize("name", ["rv5", "rk", "x"])
def test_closes_beside_a_measure_give_its_returns(name):
    frame = pd.DataFrame({"Close": CLOSE, name: RV, "Volume": 1000})
    found = taken(frame, volatility=True).selection
    assert found.series.tolist() == RV.tolist()
    np.testing.assert_allclose(found.returns, np.log(CLOSE).diff())


def test_the_likeliest_is_suggested():
    with pytest.raises(rk.AmbiguousFileError, match="column='rv5_trade'"):
        take_one(CASES / "risklab_named.csv", Request(), Choices())


def test_helpers_are_not_series():
    helpers = {
        "loaded": DAYS.as_unit("s").asi8,
        "rowkey": 7 * np.arange(len(DAYS)),
        "lags": RNG.integers(5, size=len(DAYS)),
        "Trade size": RNG.uniform(1, 9, len(DAYS)),
    }
    found = taken(pd.DataFrame({"AAA": CLOSE, "V": 2 * CLOSE, **helpers}))
    assert list(found.columns) == ["AAA", "V"]
    assert all(repr(name) in " ".join(found.notes) for name in helpers)


def test_downloads_that_continue_one_another_are_one_series(saved):
    files = saved(x2021=RV["2020-12":], x2019=RV["2019"], x2020=RV["2020"])
    found = taken(files)
    np.testing.assert_allclose(found.values, RV)
    assert "3 files continue" in " ".join(found.notes)


def test_other_files_make_a_panel_and_a_bad_one_costs_its_row(saved, tmp_path):
    files = saved(b_2019=RV["2019"], a=2 * RV, b_2020=RV["2020"], bad=pd.DataFrame())
    found = taken([*files, tmp_path / "absent.csv"]).columns
    assert list(found) == ["b_2019 to b_2020", "a", "bad", "absent"]
    assert [isinstance(x, Column) for x in found.values()] == [True, True, False, False]
    np.testing.assert_allclose(found["b_2019 to b_2020"].values, RV[:"2020"])


def test_two_assets_in_successive_years_stay_apart(saved):
    close = CLOSE.rename("Close")
    files = saved(AAA=close["2019"], BBB=3 * close["2020"])
    assert list(taken(files).columns) == ["AAA", "BBB"]


def test_long_files_are_joined_symbol_by_symbol(saved):
    long = pd.concat([RV.to_frame().assign(symbol=x) for x in "AB"]).sort_index()
    found = taken(saved(one=long.loc["2019"], two=long.loc["2020":])).columns
    assert {x: len(column.values) for x, column in found.items()} == dict.fromkeys(
        "AB", len(RV)
    )


@pytest.mark.parametrize("apart", [False, True], ids=["one file", "a file each"])
def test_a_change_of_contract_makes_no_return(saved, apart):
    minutes = pd.timedelta_range("09:30:00", "16:00:00", freq="15min")
    stamps = pd.DatetimeIndex([day + x for day in DAYS[:40] for x in minutes])
    true = pd.Series(100 * np.exp(RNG.normal(0, 1e-3, len(stamps)).cumsum()), stamps)
    roll = 20 * len(minutes) + 9
    true.iloc[roll:] *= true.iloc[roll - 1] / true.iloc[roll]
    rolled = np.arange(len(true)) >= roll
    frame = pd.DataFrame({"price": true * np.where(rolled, 1.012, 1)})
    if apart:
        source = saved(ESH19=frame[~rolled], ESM19=frame[rolled])
    else:
        source = saved(x=frame.assign(contract=np.where(rolled, "ESM19", "ESH19")))
    found = taken(source, interval="15min").selection.series
    np.testing.assert_allclose(found, rk.realized_variance(true, interval="15min"))


@pytest.mark.parametrize("zone", ["America/New_York", "dateutil/Europe/London", -14400])
def test_a_session_is_cut_on_the_clock_of_the_index(zone):
    stamps = pd.date_range("2019-10-01", "2019-11-30", freq="5min", tz="UTC")
    prices = pd.Series(np.exp(RNG.normal(0, 1e-4, len(stamps)).cumsum()), stamps)
    prices = prices.tz_convert(zone).rename("Close")
    found = taken(prices, session="09:30-16:00").selection.series
    np.testing.assert_allclose(
        found, rk.realized_variance(prices, session="09:30-16:00")
    )


@pytest.mark.filterwarnings("ignore::rksh_nb.DataWarning")
@pytest.mark.parametrize("form", ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%y"])
def test_dates_that_are_text_count_as_dates(form):
    text = RV.set_axis(DAYS.strftime(form))[::-1]
    rows = rk.panel(text.to_frame(), kind="volatility", simulations=0, model=False)
    assert (rows["start"].item(), rows["end"].item()) == (DAYS[0], DAYS[-1])
    model = rk.fit_volatility(text, measure="realized", simulations=0)
    assert model.forecast(1).index[0] > DAYS[-1]
