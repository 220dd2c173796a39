from datetime import UTC, date, datetime

import pytest

from approvals.models import Change
from approvals.services.deciding import withdraw
from market.findings import Invalid
from settlement.models import Reallocation
from tests.portal.documents import LATER, TOMORROW, cancellation, reallocation
from tests.portal.world import HOME, form_of, text_of

NEW = f"{HOME}/reallocations/new/"
TYPED = {
    "reallocation_detail.agreement_name": "HEDGE_B",
    "credited_participant_name": "PT_400901",
    "reallocation_type": "ENERGY_PAYMENT",
    "trading_date": LATER,
    "reallocation_detail.period": "18-2",
    "reallocation_detail.monetary_value": "2031.21",
    "action": "request",
}
FULL_DAY = date(2027, 1, 13)


def test_one_is_made_from_the_form_and_listed(world):
    browser = world.browser()
    browser.post(NEW, form_of(browser.get(NEW)) | TYPED)

    assert Change.objects.get(state="pending").document == reallocation()
    assert "HEDGE_B PT_400901 17:30 18:2 2,031.21 Awaiting approval" in text_of(
        browser.get(f"{HOME}/reallocations/"), "tbody tr > *"
    )


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("reallocation_detail.monetary_value", "0", "above zero"),
        ("reallocation_detail.period", "25-1", "cannot have hour 25"),
        ("reallocation_detail.period", "", "Half hour is missing"),
        ("reallocation_detail.period", "99-9", "Half hour is missing"),
        ("credited_participant_name", "PT_1", "not a known participant"),
        ("trading_date", "2026-12-20", "closed at 10:00"),
    ],
)
def test_a_mistake_is_named(world, name, typed, cause):
    browser = world.browser()
    response = browser.post(NEW, form_of(browser.get(NEW)) | TYPED | {name: typed})
    assert cause in text_of(response, ".remarks")
    assert form_of(response).get(name, "") == typed


@pytest.mark.parametrize("stage", ["pending", "approved", "accepted"])
def test_a_name_is_taken_from_when_it_is_on_its_way(world, stage):
    getattr(world, stage)(reallocation())
    with pytest.raises(Invalid, match="already lodged or on its way"):
        world.pending(reallocation(amount=5))
    assert world.pending(reallocation(kind="CAPACITY_PAYMENT")).state == "pending"


def test_ten_a_day_counts_those_on_their_way_and_all_ten_arrive(world):
    world.draft(reallocation("DRAFT"))
    made = [
        (world.accepted, world.approved, world.pending)[number % 3](reallocation(f"N{number}")) for number in range(10)
    ]
    with pytest.raises(Invalid, match="already has 10"):
        world.pending(reallocation("ELEVENTH"))

    withdraw(world.trader, made[2], now=world.now)
    assert world.accepted(reallocation("ELEVENTH")).transaction_id


def test_a_cancellation_frees_its_place_and_its_name_only_once_it_is_accepted(world):
    lot = reallocation("LOT_01", FULL_DAY)
    change = world.approved(cancellation(lot))
    with pytest.raises(Invalid, match="already has 10"):
        world.pending(reallocation(day=FULL_DAY))

    world.work(change)
    assert world.accepted(lot).revision == 3


def test_one_is_cancelled_from_the_list_and_the_manager_sees_what_ends(world):
    browser = world.browser()
    address = f"{HOME}/reallocations/{Reallocation.objects.get(agreement_name='HEDGE_A').pk}/cancel/"
    assert address in browser.get(f"{HOME}/reallocations/").content.decode()
    browser.post(address, form_of(browser.get(address)) | {"action": "request"})
    change = Change.objects.get(state="pending")

    assert change.document == cancellation(reallocation("HEDGE_A", TOMORROW))
    assert "Amount EUR 1250 none" in text_of(
        world.browser(world.manager).get(change.get_absolute_url()), ".figures tbody tr > *"
    )


def test_what_the_market_does_not_hold_cannot_be_cancelled(world):
    world.pending(reallocation())
    with pytest.raises(Invalid, match="holds no reallocation"):
        world.pending(cancellation(reallocation()))


def test_one_waits_for_its_window_and_expires_with_it(world):
    early, late = world.approved(reallocation(day=date(2027, 2, 10))), world.pending(reallocation(day=date(2027, 1, 9)))
    world.work(early)
    assert early.state == "approved"

    world.clock.move_to(datetime(2027, 1, 14, 10, tzinfo=UTC))
    world.work(early, late)
    assert (early.state, late.state) == ("accepted", "expired")


def test_the_form_guards_a_colleagues_draft_and_not_one_that_was_withdrawn(world):
    browser = world.browser()
    form = form_of(browser.get(NEW)) | TYPED
    theirs = world.draft(reallocation(amount=5), by=world.person("other", "trader"))
    renamed = f"{HOME}/reallocations/changes/{world.draft(reallocation('MINE')).pk}/"
    assert browser.post(NEW, form).status_code == 409
    assert browser.post(renamed, form_of(browser.get(renamed)) | TYPED).status_code == 409

    withdraw(world.trader, theirs, now=world.now)
    assert browser.post(NEW, form).status_code == 302
