import json
from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.calendar import DAY, Period, days_from, local_date
from market.findings import Invalid
from market.gates import Gate, Timetable, Window
from market.setup import read_timetable
from tests.market.cases import case
from tests.market.strategies import PATIENT, days, instants

USUAL = Timetable()
MOMENT = timedelta(microseconds=1)


def timetable(**settings):
    return read_timetable(json.dumps(settings), "the setting")


def window(opens, closes):
    return Window(datetime.fromisoformat(f"{opens}Z"), datetime.fromisoformat(f"{closes}Z"))


EARLY = timetable(
    ea_opens={"days_before": 40, "at": "06:00"},
    ea_closes={"days_before": 3, "at": "23:30"},
    ea2_closes={"days_before": 2, "at": "00:15"},
)
timetables = st.sampled_from([USUAL, EARLY])


@pytest.mark.parametrize(
    ("day", "gate", "opens", "closes"),
    [
        (date(2027, 1, 12), Gate.EA, "2026-12-14T10:00", "2027-01-11T09:30"),
        (date(2027, 1, 12), Gate.EA2, "2027-01-11T09:30", "2027-01-11T11:30"),
        (date(2027, 1, 12), Gate.WD1, "2027-01-11T11:30", "2027-01-12T08:00"),
        (date(2027, 4, 12), Gate.EA, "2027-03-14T10:00", "2027-04-11T08:30"),
        (date(2027, 3, 28), Gate.WD1, "2027-03-27T11:30", "2027-03-28T07:00"),
        (date(2027, 10, 31), Gate.WD1, "2027-10-30T10:30", "2027-10-31T08:00"),
    ],
)
def test_gates_keep_irish_time_across_a_clock_change(day, gate, opens, closes):
    assert USUAL.window(day, gate) == window(opens, closes)


@PATIENT
@given(timetables, days)
def test_at_each_edge_one_gate_hands_over_to_the_next(times, day):
    windows = {gate: times.window(day, gate) for gate in Gate}
    edges = [windows[Gate.EA].opens, *(each.closes for each in windows.values())]
    moments = [moment for edge in edges for moment in (edge - MOMENT, edge)]

    assert ["".join(gate for gate in Gate if moment in windows[gate]) for moment in moments] == [
        *("", "EA", "EA", "EA2", "EA2", "WD1", "WD1", "")
    ]


@PATIENT
@given(timetables, instants)
def test_the_first_standing_date_is_the_first_whose_ea_has_not_opened(times, now):
    first = times.first_standing_date(now)

    assert times.window(first - DAY, Gate.EA).opens <= now < times.window(first, Gate.EA).opens


def test_the_first_standing_date_moves_at_ten():
    ten = datetime.fromisoformat("2027-07-01T10:00+01:00")

    assert [USUAL.first_standing_date(now) for now in (ten - MOMENT, ten)] == [date(2027, 7, 30), date(2027, 7, 31)]


@PATIENT
@given(timetables, instants)
def test_no_gate_closes_before_the_next_closure(times, now):
    nearby = days_from(local_date(now) - 2 * DAY, local_date(now) + 9 * DAY)
    closures = [times.window(day, gate).closes for day in nearby for gate in Gate]

    assert times.window(*times.next_closure(now)).closes == min(each for each in closures if each > now)


@pytest.mark.parametrize(("day", "count"), [(date(2027, 1, 12), 48), (date(2027, 3, 27), 46), (date(2027, 10, 30), 50)])
def test_wd1_trades_the_night_and_the_others_the_whole_day(day, count):
    ea, ea2, wd1 = (USUAL.trading_window(day, gate) for gate in Gate)

    assert (len(ea), ea2, wd1) == (count, ea, ea[24:])
    assert (wd1[0], wd1[-1]) == (Period(19, 1), Period(6, 2))


@pytest.mark.parametrize(("clock", "first"), [("06:00", (7, 1)), ("00:00", (1, 1)), ("05:30", (6, 2))])
def test_the_setting_moves_wd1s_trading_window(clock, first):
    assert timetable(wd1_trades_from=clock).trading_window(date(2027, 1, 12), Gate.WD1)[0] == first


def test_the_setting_moves_the_windows_of_choices_and_reallocations():
    times = timetable(
        choice_closes_minutes_early=30,
        reallocation_opens={"days_before": 2, "at": "07:00"},
        reallocation_closes_at="17:00",
        reallocation_working_days=1,
    )

    assert case("choice").document.window(times) == window("2026-12-14T10:00", "2027-01-11T09:00")
    assert case("sra").document.window(times) == window("2027-01-10T07:00", "2027-01-18T17:00")


def test_a_setting_changes_only_what_it_names():
    assert timetable() == USUAL
    assert EARLY.window(date(2027, 1, 12), Gate.WD1) == window("2027-01-10T00:15", "2027-01-12T08:00")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"ea_closes": {"days_before": 1, "at": "11:31"}}, "ea2_closes cannot come before ea_closes"),
        ({"ea_opens": {"days_before": 0, "at": "06:00"}}, "ea_closes cannot come before ea_opens"),
        ({"ea_opens": {"at": "06:00"}}, "ea_opens.days_before is missing"),
        ({"ea_opens": {"days_before": 999, "at": "06:00"}}, "days_before must be less than or equal to 366"),
        ({"ea_opens": "06:00"}, "ea_opens must be a JSON object"),
        ({"wd1_trades_from": "6pm"}, "wd1_trades_from must be in a valid time format"),
        ({"wd1_trades_from": "18:00Z"}, "on an Irish clock, with no zone"),
        ({"wd1_trades_from": "05:45"}, "the hour or the half hour"),
        ({"wd2_closes": "08:00"}, "wd2_closes is not a known key"),
    ],
)
def test_a_timetable_that_cannot_work_says_why(settings, cause):
    with pytest.raises(Invalid, match=f"Cannot use the setting: .*{cause}"):
        timetable(**settings)
