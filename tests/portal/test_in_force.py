"""What the market will use if nobody acts."""

import shutil
from datetime import date, timedelta

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from approvals.layouts.flat import flatten
from market.calendar import ALL_PERIODS, DAY, REPEATED_HOUR
from market.documents.ranges import gather
from market.findings import Invalid
from market.gates import Gate, Timetable
from offers.queries.in_force import offer_in_force, set_in_force
from offers.services import record_ea2_run
from registration.queries import units
from tests.portal.documents import (
    COAL,
    FIRST_STANDING_DAY,
    GAS,
    LATER,
    LINK,
    LONG_DAY,
    SHORT_DAY,
    TOMORROW,
    choice,
    offer,
    standing,
)
from tests.portal.world import CODE, HOME, text_of

NO_HOUR_25 = [period for period in ALL_PERIODS if period.hour != REPEATED_HOUR]


def in_force(world, day=TOMORROW, unit=GAS):
    return world.api(world.analyst).get("/api/v1/in-force/", {"trading_date": day, "unit": unit}).json()


def sources(world, day=TOMORROW, unit=GAS):
    """For each gate, where the offer comes from, and its first price."""
    offers = [row["offer"] for row in in_force(world, day, unit)]
    return [
        (each["origin"], each["document"] and each["document"]["price_maker_detail"]["pq_curve"]["point"][0]["price"])
        for each in offers
    ]


def cell(world, unit, gate, day=TOMORROW):
    return text_of(world.browser().get(f"{HOME}/", {"day": day}), f"#{unit} [data-gate={gate}]")


def test_each_gate_falls_back_on_the_one_before_and_skips_a_cancelled_run(world):
    assert sources(world) == 3 * [("all_standing", "48")]

    ea = world.accepted(offer(50))
    assert sources(world) == [("this_gate", "50"), ("earlier_gate", "50"), ("earlier_gate", "50")]
    assert f"EA offer Accepted {ea.transaction_id} 50 EUR" in cell(world, GAS, "EA")

    world.wait(hours=2)
    world.accepted(offer(60, gate=Gate.EA2))
    assert sources(world)[1:] == [("this_gate", "60"), ("earlier_gate", "60")]
    assert "Carried from EA2" in cell(world, GAS, "WD1")

    world.browser().post(f"{HOME}/runs/{TOMORROW}/EA2/", {"run": "cancelled"})
    assert sources(world)[2] == ("earlier_gate", "50")
    assert "Carried from EA 50 EUR" in cell(world, GAS, "WD1")

    world.browser().post(f"{HOME}/runs/{TOMORROW}/EA2/", {"run": "held"})
    assert sources(world)[2] == ("earlier_gate", "60")


def test_a_change_is_not_in_force_until_it_is_accepted(world):
    world.approved(offer(50))
    world.pending(offer(60))
    assert sources(world)[0] == ("all_standing", "48")
    assert "Standing ALL new: ApprovedAwaiting approval" in cell(world, GAS, "EA")


def test_a_standing_offer_reaches_only_days_whose_ea_had_not_opened(world):
    world.accepted(standing(44))
    world.accepted(standing(33, "WED", expires=date(2027, 2, 17)))
    days = [FIRST_STANDING_DAY + step * DAY for step in (-6, -1, 0, 1, 8, 15)]

    assert [sources(world, day)[0] for day in days] == [
        *2 * [("all_standing", "48")],
        ("all_standing", "44"),
        *2 * [("weekday_standing", "33")],
        ("all_standing", "44"),
    ]


def test_no_offer_at_all_is_an_alarm(world):
    assert [(row["offer"]["origin"], bool(row["alarm"])) for row in in_force(world, unit=COAL)] == 3 * [("none", True)]
    assert text_of(world.browser().get(f"{HOME}/", {"day": TOMORROW}), "#live .notice").endswith(f"close: {COAL}.")

    world.accepted(offer(40, COAL))
    assert text_of(world.browser().get(f"{HOME}/", {"day": TOMORROW}), "#live .notice") == ""


def test_nothing_carries_between_an_interconnectors_gates(world):
    world.accepted(offer(unit=LINK, day=LATER))
    assert [(row["offer"]["origin"], row["vtod"]) for row in in_force(world, LATER, LINK)] == [
        ("this_gate", None),
        *2 * [("none", None)],
    ]


def test_a_vtod_choice_lasts_one_trading_day(world):
    world.accepted(choice(2))
    chosen = [
        (row["vtod"]["set_number"], row["vtod"]["origin"])
        for day in (TOMORROW, TOMORROW + DAY)
        for row in in_force(world, day)
    ]

    assert chosen == [(2, "this_gate"), *2 * [(2, "earlier_gate")], *3 * [(1, "default")]]
    assert "Set 2 Chosen in EA" in cell(world, GAS, "VTOD")


@pytest.mark.parametrize(
    ("query", "status"),
    [({}, 400), ({"trading_date": "9999-12-31"}, 400), ({"trading_date": TOMORROW, "unit": "x"}, 404)],
)
def test_a_bad_question_is_refused(world, query, status):
    assert world.api().get("/api/v1/in-force/", query).status_code == status


@pytest.mark.parametrize("page", ["", "standing/", "tests/"])
@pytest.mark.parametrize("day", ["2027-02-30", "9999-12-31", "2099-12-31", "2000-01-01", "\0"])
def test_no_day_breaks_a_page(world, page, day):
    assert world.browser().get(f"{HOME}/{page}", {"day": day}).status_code == 200


@pytest.mark.parametrize(
    "page", [f"{HOME}/?day={TOMORROW}", "/inbox/", f"{HOME}/standing/", f"{HOME}/vtod/", f"{HOME}/changes/"]
)
def test_a_pages_queries_do_not_grow_with_units_or_changes(world, page):
    def count():
        with CaptureQueriesContext(connection) as queries:
            browser.get(page)
        return len(queries)

    world.accepted(choice())
    world.pending(offer(50))
    browser = world.browser(world.manager)
    count()
    before = count()
    for number in range(5):
        unit = world.participant.units.create(name=f"GU_{number}", type="PRED_PR_MAKER_GEN")
        world.pending(offer(50, resource_name=unit.name))
    assert count() == before


def hourly_standing(price, day_type, unit, delay, lifetime, with_hour_25, now):
    """Each hour has its own availability, so that one taken from the wrong hour shows."""
    periods = ALL_PERIODS if with_hour_25 or day_type == "ALL" else NO_HOUR_25
    first = Timetable().first_standing_date(now)
    dates = (
        {}
        if day_type == "ALL"
        else {"starts": first + delay * DAY if delay else None, "expires": lifetime and first + lifetime * DAY}
    )
    document = standing(price, day_type, unit, periods=periods, **dates)
    forecast = gather(
        {each: {"maximum_mw": 400 + each.hour, "minimum_mw": 0, "minimum_output_mw": 0} for each in periods}
    )
    return document.read(document.as_json() | {"forecast": forecast})


NEAR = st.sampled_from([0, 0, 0, 1])
STANDING_STEP = st.tuples(
    st.just("standing"),
    st.sampled_from([GAS, GAS, COAL]),
    st.sampled_from(["ALL", "SAT", "SAT", "SUN"]),
    st.sampled_from([0, 0, 1, 3, 8]),
    st.sampled_from([None, None, 1, 2, 9]),
    st.booleans(),
)
GATE_STEP = st.one_of(
    st.tuples(st.just("offer"), st.sampled_from([GAS, GAS, COAL, LINK]), NEAR, st.sampled_from(Gate)),
    st.tuples(st.just("choice"), st.sampled_from([1, 2]), NEAR, st.sampled_from([Gate.EA, Gate.EA2])),
    st.tuples(st.just("cancel"), NEAR),
)


def moments(steps, *edges):
    """Steps at, and a second either side of, the instants at which something opens or closes."""
    times = st.builds(
        lambda edge, seconds: edge + timedelta(seconds=seconds), st.sampled_from(edges), st.sampled_from([-1, 0, 1])
    )
    return st.lists(st.tuples(times, steps), min_size=2, max_size=7)


@st.composite
def histories(draw):
    day, window = draw(st.sampled_from([LONG_DAY, SHORT_DAY, date(2027, 6, 5)])), Timetable().window
    openings = [window(day + step * DAY, Gate.EA).opens for step in (-3, -1, 0, 1)]
    closures = [window(day + step * DAY, gate).closes for step in (0, 1) for gate in Gate]
    steps = draw(moments(STANDING_STEP, *openings)) + draw(moments(GATE_STEP, openings[-1], *closures))
    return day, sorted(steps, key=lambda step: step[0])


def take(world, day, price, step):
    match step:
        case ("cancel", offset):
            if not world.participant.cancelled_runs.filter(trading_date=day + offset * DAY).exists():
                record_ea2_run(world.trader, world.participant, day + offset * DAY, cancelled=True, now=world.now)
                world.market.cancel_run(day + offset * DAY, Gate.EA2, world.now)
            return
        case ("standing", unit, day_type, *details):
            document = hourly_standing(price, day_type, unit, *details, world.now)
        case ("offer", unit, offset, gate):
            document = offer(None if unit == LINK else price, unit, day + offset * DAY, gate)
        case ("choice", number, offset, gate):
            document = choice(number, day + offset * DAY, gate)
    try:
        world.approved(document)
    except Invalid:
        return
    world.work()


def assert_agreement(world, day):
    snapshot = world.snapshot()
    for name in (GAS, COAL, LINK):
        for asked in ((day + step * DAY, gate) for step in (0, 1, 7) for gate in Gate):
            unit = units(snapshot)[name]
            ours, theirs = (
                offer_in_force(snapshot, unit, *asked).document,
                world.market.held(CODE, name, *asked, world.now),
            )
            assert (ours and flatten(ours)) == (theirs and flatten(theirs)), (name, asked)
            assert set_in_force(snapshot, unit, *asked).number == world.market.chosen_set(CODE, name, *asked, world.now)


@settings(
    max_examples=30, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow]
)
@given(history=histories())
def test_the_portal_and_the_simulator_agree_after_any_history(world, stocked_site, history):
    day, steps = history
    shutil.copy(stocked_site.directory / "market.sqlite3", world.site.directory)
    with transaction.atomic():
        for price, (moment, step) in enumerate(steps, start=100):
            world.clock.move_to(moment)
            world.work()
            take(world, day, price, step)
        assert_agreement(world, day)
        transaction.set_rollback(True)
