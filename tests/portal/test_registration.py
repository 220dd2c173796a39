from datetime import date

import pytest

from market.setup import read_portfolio
from registration.queries import registered
from tests.environment import ROOT
from tests.portal.documents import COAL, GAS, LATER, PORTFOLIO, TOMORROW, offer
from tests.portal.world import HOME, text_of

PAGE = f"{HOME}/registration"
NEW_UNIT = {"name": "GU_1", "type": "PRED_PR_MAKER_GEN", "jurisdiction": "ROI", "max_gen_cap": "100"}


def codes(change):
    return [finding["code"] for finding in change.findings]


def test_the_demo_is_the_conformance_portfolio(world):
    reference = read_portfolio((ROOT / "tests/conformance/portfolio.json").read_bytes(), "portfolio.json")
    held = {"approved_sets", "standing", "under_test"}

    assert reference == PORTFOLIO
    assert {unit.name: unit.model_dump(exclude=held) for unit in registered(world.snapshot()).units} == {
        unit.name: unit.model_dump(exclude=held) for unit in reference.units
    }


def test_a_new_unit_is_on_the_board_and_in_the_audit_trail(world):
    admin = world.browser(world.admin)
    admin.post(f"{PAGE}/unit/new/", NEW_UNIT)

    assert "No offer" in text_of(admin.get(f"{HOME}/"), "#GU_1")
    assert "max_gen_cap: 100" in world.participant.audit_trail.get(action="unit saved").detail


@pytest.mark.parametrize(
    ("page", "typed", "cause"),
    [
        ("unit", NEW_UNIT | {"name": GAS}, "already"),
        ("unit", NEW_UNIT | {"name": "GU 1"}, "only letters"),
        ("unit", NEW_UNIT | {"max_gen_cap": "NaN"}, "Enter a number"),
        ("unit", NEW_UNIT | {"min_reservoir_cap": "2", "max_reservoir_cap": "1"}, "cannot be above its maximum"),
        ("limits", {"effective_from": "2027-01-01", "floor": "5", "cap": "5"}, "below the cap"),
        ("rate", {"effective_from": "0001-01-01", "gbp_per_eur": "1"}, "between 2000-01-01"),
        ("rate", {"effective_from": "2000-01-01", "gbp_per_eur": "1"}, "already exists"),
        ("counterparty", {"code": "PT_400901"}, "already exists"),
    ],
)
def test_a_bad_entry_is_refused_with_its_cause(world, page, typed, cause):
    response = world.browser(world.admin).post(f"{PAGE}/{page}/new/", typed)
    assert response.status_code == 400
    assert cause in text_of(response, ".errorlist, .notice.error")


def test_a_unit_with_a_past_keeps_its_name_and_its_place(world):
    admin, units = world.browser(world.admin), world.participant.units
    admin.post(f"{PAGE}/unit/{units.get(name=GAS).pk}/", NEW_UNIT)
    assert units.get(name=GAS).max_gen_cap == 100

    for name in (GAS, "GU_400906"):
        admin.post(f"{PAGE}/unit/{units.get(name=name).pk}/", {"remove": ""})
    assert list(units.filter(name__in=(GAS, "GU_400906")).values_list("name", flat=True)) == [GAS]


def test_a_sterling_offer_meets_the_cap_at_its_own_days_rate(world):
    world.browser(world.admin).post(f"{PAGE}/rate/new/", {"effective_from": date(2027, 1, 13), "gbp_per_eur": "0.9"})

    assert codes(world.draft(offer("850", COAL, TOMORROW))) == []
    assert codes(world.draft(offer("850.01", COAL, TOMORROW))) == ["price-cap"]
    assert codes(world.draft(offer("900", COAL, LATER))) == []
