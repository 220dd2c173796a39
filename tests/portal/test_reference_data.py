"""Price limits, exchange rates and counterparties."""

from datetime import date

import pytest

from market.calendar import DAY
from tests.portal.documents import (
    COAL,
    GAS,
    LATER,
    TOMORROW,
    offer,
)
from tests.portal.world import HOME, codes, text_of

PAGE = f"{HOME}/registration"


@pytest.mark.parametrize(
    ("page", "typed", "cause"),
    [
        ("limits", {"effective_from": "2027-01-01", "floor": "5", "cap": "5"}, "below the cap"),
        ("limits", {"effective_from": "2027-01-01", "floor": "NaN", "cap": "5"}, "Enter a number"),
        ("rate", {"effective_from": "0001-01-01", "gbp_per_eur": "1"}, "between 2000-01-01"),
        ("rate", {"effective_from": "2026-01-11", "gbp_per_eur": "1"}, "already exists"),
        ("counterparty", {"code": "PT_400901"}, "already exists"),
    ],
)
def test_bad_reference_data_is_refused_with_its_cause(world, page, typed, cause):
    response = world.browser(world.admin).post(f"{PAGE}/{page}/new/", typed)
    assert response.status_code == 400
    assert cause in text_of(response, ".errorlist, .notice.error")


def test_a_sterling_offer_meets_the_cap_and_the_rate_of_its_own_day(world):
    admin = world.browser(world.admin)
    admin.post(f"{PAGE}/rate/new/", {"effective_from": date(2027, 1, 13), "gbp_per_eur": "0.9"})
    admin.post(f"{PAGE}/limits/new/", {"effective_from": LATER + DAY, "floor": "-100", "cap": "500"})

    cases = [("850", TOMORROW), ("850.01", TOMORROW), ("900", LATER), ("450.01", LATER + DAY)]
    assert [codes(world.draft(offer(price, COAL, day))) for price, day in cases] == 2 * [[], ["price-cap"]]
    assert "cap: 500" in world.participant.audit_trail.get(action="price limits saved").detail


def test_a_lower_cap_flags_the_offers_above_it(world):
    world.accepted(offer(900, day=LATER))
    world.browser(world.admin).post(f"{PAGE}/limits/new/", {"effective_from": TOMORROW, "floor": "-100", "cap": "500"})

    [told] = world.told(world.trader)
    assert told.endswith(
        "does not fit the price range as it now stands. 900 is above the market's price cap of 500 EUR."
    )
    assert "price cap of 500" in text_of(world.browser().get(f"{HOME}/", {"day": LATER}), f"#{GAS} .alarm")
