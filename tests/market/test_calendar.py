from collections import Counter
from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market import calendar
from market.calendar import ALL_PERIODS, DAY, HALF_HOUR, ZONE, Period, period_at, period_starts, trading_day_at
from tests.market.strategies import PATIENT, days, instants

SHORT_DAY, LONG_DAY = date(2027, 3, 27), date(2027, 10, 30)
TEN_YEARS = calendar.days_from(date(2021, 1, 1), date(2030, 12, 31))


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def test_every_period_of_ten_years_is_one_instant_and_back():
    expected = utc("2021-01-01T06:00")
    for day in TEN_YEARS:
        for period, start in period_starts(day).items():
            assert (start, start.tzinfo, trading_day_at(start), period_at(start)) == (expected, UTC, day, period)
            expected += HALF_HOUR

    assert expected == utc("2031-01-01T06:00")


def test_only_the_saturdays_before_the_clocks_change_are_short_or_long():
    odd = [(day, len(period_starts(day))) for day in TEN_YEARS if len(period_starts(day)) != 48]

    assert Counter((f"{day:%a %b}", count) for day, count in odd) == {("Sat Mar", 46): 10, ("Sat Oct", 50): 10}
    assert {(SHORT_DAY, 46), (LONG_DAY, 50)} <= set(odd)


@PATIENT
@given(instants, st.sampled_from([UTC, ZONE]))
def test_any_instant_lies_in_its_period(moment, zone):
    given_as = moment.astimezone(zone)
    start = period_starts(trading_day_at(given_as))[period_at(given_as)]

    assert timedelta() <= moment - start < HALF_HOUR
    assert period_at(given_as).starts == start.astimezone(ZONE).time()


@pytest.mark.parametrize(
    ("day", "night"),
    [(date(2027, 3, 28), [1, 2, 3, 4, 5, 6]), (SHORT_DAY, [1, 3, 4, 5, 6]), (LONG_DAY, [1, 2, 25, 3, 4, 5, 6])],
)
def test_hours_are_numbered_by_their_end_in_time_order(day, night):
    assert calendar.periods_of(day) == tuple((hour, half) for hour in (*range(7, 25), *night) for half in (1, 2))


def test_the_long_day_has_every_period():
    assert calendar.periods_of(LONG_DAY) == ALL_PERIODS


@pytest.mark.parametrize(
    ("day", "period", "start", "clock"),
    [
        (date(2027, 1, 12), Period(7, 1), "2027-01-12T06:00", "06:00"),
        (date(2027, 7, 12), Period(7, 1), "2027-07-12T05:00", "06:00"),
        (date(2027, 1, 12), Period(6, 2), "2027-01-13T05:30", "05:30"),
        (SHORT_DAY, Period(3, 1), "2027-03-28T01:00", "02:00"),
        (LONG_DAY, Period(2, 1), "2027-10-31T00:00", "01:00"),
        (LONG_DAY, Period(25, 1), "2027-10-31T01:00", "01:00 again"),
    ],
)
def test_known_periods(day, period, start, clock):
    assert (period_starts(day)[period], period.clock) == (utc(start), clock)
    assert period_at(utc(start).astimezone(ZONE)) == period


@pytest.mark.parametrize(
    ("day", "works"),
    [
        pytest.param(date(2027, 1, 15), True, id="a Friday"),
        pytest.param(date(2027, 1, 16), False, id="a Saturday"),
        pytest.param(date(2027, 3, 17), False, id="a holiday in both"),
        pytest.param(date(2027, 6, 7), False, id="a holiday in Ireland"),
        pytest.param(date(2027, 7, 12), False, id="a holiday in Northern Ireland"),
    ],
)
def test_a_working_day_is_one_on_both_sides_of_the_border(day, works):
    assert calendar.is_working_day(day) is works


@pytest.mark.parametrize(("count", "day"), [(0, 24), (1, 29), (3, 31)])
def test_working_days_skip_christmas_and_the_days_given_in_its_place(count, day):
    assert calendar.working_days_after(date(2027, 12, 24), count) == date(2027, 12, day)


@PATIENT
@given(days)
def test_billing_periods_end_on_saturday_and_capacity_periods_with_the_month(day):
    week_end, month_end = calendar.billing_period_end(day), calendar.capacity_period_end(day)

    assert (week_end.weekday(), day <= week_end < day + 7 * DAY) == (5, True)
    assert (month_end.replace(day=1), (month_end + DAY).day) == (day.replace(day=1), 1)
