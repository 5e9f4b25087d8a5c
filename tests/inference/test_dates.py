"""The dates ahead and the length of a year, against calendars written out by hand."""

import numpy as np
import pandas as pd
import pytest
from pandas.tseries import holiday

from rksh_nb.inference.forecasting.dates import calendar_note, days_a_year, days_ahead


class NewYork(holiday.AbstractHolidayCalendar):
    """The exchange's holidays from 2014 to 2021, by pandas' own rules."""

    rules = (
        holiday.Holiday(
            "New Year", month=1, day=1, observance=holiday.sunday_to_monday
        ),
        holiday.USMartinLutherKingJr,
        holiday.USPresidentsDay,
        holiday.GoodFriday,
        holiday.USMemorialDay,
        holiday.Holiday("4 July", month=7, day=4, observance=holiday.nearest_workday),
        holiday.USLaborDay,
        holiday.USThanksgivingDay,
        holiday.Holiday(
            "Christmas", month=12, day=25, observance=holiday.nearest_workday
        ),
    )


def as_read(index):
    """The dates as a file gives them, with no `freq`."""
    return pd.DatetimeIndex(index.to_numpy())


def texts(index):
    return index.strftime("%Y-%m-%d").tolist()


WEEKDAYS = as_read(pd.bdate_range("2014", "2021-12-31"))
NEW_YORK = WEEKDAYS.difference(NewYork().holidays("2014", "2022"))


@pytest.mark.parametrize("lost", [0.0, 0.01, 0.05])
def test_an_exchange_is_recognised_though_rows_are_lost(lost):
    past = NEW_YORK[NEW_YORK < "2020"]
    is_kept = np.random.default_rng(0).random(len(past)) >= lost
    is_kept[-1] = True
    ahead, truth = days_ahead(past[is_kept], 250), NEW_YORK[len(past) :]
    assert ahead.isin(truth).all()
    assert len(truth[truth <= ahead[-1]].difference(ahead)) <= 100 * lost
    if lost < 0.05:
        assert "New York Stock Exchange" in calendar_note(past[is_kept])
        assert days_a_year(past[is_kept]) == pytest.approx(252, abs=1)


def test_a_series_without_holidays_is_given_none_and_says_so():
    past = WEEKDAYS[WEEKDAYS <= "2020-12-24"]
    assert texts(days_ahead(past, 1)) == ["2020-12-25"]
    assert calendar_note(past).startswith("Holidays are unknown")
    assert texts(days_ahead(past, 1, "NYSE")) == ["2020-12-28"]
    assert texts(days_ahead(past, 1, "xlon")) == ["2020-12-29"]
    assert texts(days_ahead(NEW_YORK[NEW_YORK < "2020-12-25"], 1, "none")) == [
        "2020-12-25"
    ]


def test_a_market_that_the_library_lacks_keeps_its_own_holidays():
    easter_mondays = holiday.EasterMonday.dates("2014", "2022")
    closed = (WEEKDAYS.strftime("%m-%d") == "08-19") | WEEKDAYS.isin(easter_mondays)
    days = WEEKDAYS[~closed]
    past = days[days < "2021"]
    assert texts(days_ahead(past, 200)) == texts(days[len(past) :][:200])
    assert "Other holidays are unknown" in calendar_note(past)


def test_an_index_with_a_freq_is_followed_unless_an_exchange_is_named():
    own = pd.offsets.CustomBusinessDay(holidays=["2024-12-25", "2024-12-26"])
    index = pd.date_range(end="2024-12-24", periods=200, freq=own)
    assert texts(days_ahead(index, 1)) == ["2024-12-27"]
    assert "freq" in calendar_note(index)
    assert texts(days_ahead(index, 1, "NYSE")) == ["2024-12-26"]


@pytest.mark.parametrize("weeks", [4, 8, 30])
def test_a_changed_week_is_followed(weeks):
    old = pd.bdate_range("2023", "2026-01-01", freq="C", weekmask="Sun Mon Tue Wed Thu")
    new = pd.bdate_range("2026-01-05", periods=5 * weeks + 10)
    index = as_read(old.union(new[:-6]))
    assert texts(days_ahead(index, 6)) == texts(new[-6:])
    assert round(days_a_year(index)) == 261


@pytest.mark.parametrize(
    "freq", ["MS", "ME", "BMS", "BME", "W-FRI", "W-MON", pd.DateOffset(months=1)]
)
def test_weekly_and_monthly_rows_get_dates(freq):
    dates = pd.date_range("2010-01-15", periods=130, freq=freq)
    assert texts(days_ahead(as_read(dates[:-14]), 14)) == texts(dates[-14:])
    assert round(days_a_year(as_read(dates))) == (52 if "W" in str(freq) else 12)


def test_a_week_that_a_holiday_cut_short_is_not_forecast_again():
    fridays = pd.date_range(end="2024-03-22", periods=120, freq="W-FRI")
    index = fridays.union([pd.Timestamp("2024-03-28")])
    assert texts(days_ahead(index, 1)) == ["2024-04-05"]


def test_gaps_and_an_early_monthly_stretch_do_not_shorten_the_year():
    with_gap = NEW_YORK[(NEW_YORK < "2018-06") | (NEW_YORK > "2021-03")]
    with_months = pd.date_range("1900", "2013-12", freq="MS").union(NEW_YORK)
    for index in (with_gap, with_months):
        assert days_a_year(index) == pytest.approx(252, abs=1)


def test_an_unknown_exchange_is_refused_even_without_dates():
    with pytest.raises(ValueError, match="names no known exchange"):
        days_ahead(pd.RangeIndex(200), 5, "Narnia")


def test_the_sp500s_own_dates_are_foreseen(rv5):
    past, later = rv5.index[rv5.index < "2016"], rv5.index[rv5.index >= "2016"]
    assert texts(days_ahead(past, 500)) == texts(later[:500])
