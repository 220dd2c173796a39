from datetime import date, timedelta

import pytest

from market.calendar import Period, periods_of
from market.documents.ranges import by_period
from market.gates import Gate
from tests.simulator import documents as make
from tests.simulator.desk import error_texts
from tests.simulator.documents import FIRST_STANDING_DAY as TUESDAY
from tests.simulator.documents import NOW, PARTICIPANT, forecast, hours, offer, opening, price_of, standing

ONE_DAY, WEEK = timedelta(days=1), timedelta(weeks=1)
SHORT_DAY, LONG_DAY = date(2027, 3, 27), date(2027, 10, 30)


def prices_on(desk, *days, at=NOW):
    return [price_of(desk.held(day=day, at=at)) for day in days]


def test_an_all_offer_fills_every_gate_from_the_first_day_that_is_not_open(desk):
    desk.lodge(standing(40))

    assert desk.held(day=TUESDAY - ONE_DAY) is None
    assert [desk.held(gate, TUESDAY) for gate in Gate] == [offer(40, gate, TUESDAY) for gate in Gate]


def test_a_demand_units_standing_offer_becomes_a_demand_offer(desk):
    desk.lodge(make.standing_demand_offer())

    assert desk.held(day=TUESDAY, unit=make.DEMAND) == make.demand_offer(TUESDAY)


def test_a_weekday_offer_wins_from_its_date_to_its_expiry(desk):
    desk.lodge(standing(45, "TUE", starts=TUESDAY + WEEK, expires=TUESDAY + 2 * WEEK))
    desk.lodge(standing(40))

    assert prices_on(desk, *(TUESDAY + weeks * WEEK for weeks in range(4))) == [40, 45, 45, 40]
    assert prices_on(desk, TUESDAY + WEEK + ONE_DAY) == [40]


def test_an_expired_weekday_offer_does_not_revive_the_one_before(desk):
    desk.lodge(standing(40))
    desk.lodge(standing(45, "TUE", starts=TUESDAY + WEEK))
    desk.lodge(standing(46, "TUE", starts=TUESDAY + 2 * WEEK, expires=TUESDAY + 2 * WEEK))

    assert prices_on(desk, *(TUESDAY + weeks * WEEK for weeks in (1, 2, 3))) == [45, 46, 40]


def test_the_latest_accepted_wins_and_not_the_latest_dated(desk):
    desk.lodge(standing(45, "TUE", starts=TUESDAY + WEEK))
    desk.lodge(standing(46, "TUE", starts=TUESDAY))

    assert prices_on(desk, TUESDAY + WEEK) == [46]


@pytest.mark.parametrize(("seconds", "expected"), [(-1, [41, 41]), (0, [40, 41])])
def test_standing_data_counts_as_it_stood_when_ea_opened(desk, market, seconds, expected):
    desk.lodge(standing(40))
    moment = opening(Gate.EA, TUESDAY) + timedelta(seconds=seconds)
    market.seed(PARTICIPANT, standing(41, starts=TUESDAY), moment)

    assert prices_on(desk, TUESDAY, TUESDAY + ONE_DAY, at=moment) == expected


def test_a_day_offer_replaces_the_converted_one(desk):
    desk.lodge(standing(40))
    desk.lodge(offer(50, day=TUESDAY), at=NOW + ONE_DAY)

    assert prices_on(desk, TUESDAY, TUESDAY + ONE_DAY, at=NOW + ONE_DAY) == [50, 40]


def test_an_accepted_all_offer_makes_the_next_one_an_update(desk):
    desk.lodge(standing(40, starts=TUESDAY + WEEK))

    (error,) = error_texts(desk.send(standing(41, starts=TUESDAY + WEEK)))
    assert "must be equal to 2027-02-09 for an existing standing bid" in error


@pytest.mark.parametrize("day", [TUESDAY, SHORT_DAY, LONG_DAY])
def test_every_ranged_element_is_fitted_to_the_day(desk, market, day):
    ranged = [hours(last=25) | {"value": 0}]
    detail = {"nomination_profile": ranged, "decremental_price": ranged}
    market.seed(PARTICIPANT, standing(price_maker_detail=None, price_taker_detail=detail), NOW)

    held = desk.held(day=day)

    for ranges in (held.forecast, held.price_taker_detail.nomination_profile):
        assert set(by_period(ranges)) == set(periods_of(day))


@pytest.mark.parametrize(("hour_25", "expected"), [([], 222), ([forecast(25, 25, 333)], 333)])
def test_the_long_day_reuses_hour_2_only_for_want_of_hour_25(desk, hour_25, expected):
    desk.lodge(standing(day_type="SAT", forecast=[forecast(1, 1), forecast(2, 2, 222), forecast(3, 24), *hour_25]))

    forecasts = by_period(desk.held(day=LONG_DAY).forecast)

    assert [forecasts[Period(hour, 2)].maximum_mw for hour in (2, 25, 3)] == [222, expected, 400]
