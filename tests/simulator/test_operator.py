from datetime import date

import pytest

from market.documents.queries import UnderTestQuery
from market.documents.under_test import UnderTestCancellation
from simulator.errors import SimulatorError
from tests.simulator.desk import error_texts
from tests.simulator.documents import GAS, NOW, PARTICIPANT, choice, offer, unit_test, vtod_set

LATER_TEST = unit_test(date(2027, 3, 1), date(2027, 3, 2))


def versions(desk):
    return [(record.document.max_ramp_rate.up, record.status) for record in desk.copies_of(vtod_set())]


def statuses(desk, wanted=None):
    return [record.status for record in desk.ask(UnderTestQuery(resource_name=GAS, status=wanted))]


def test_a_set_can_be_chosen_once_it_is_approved(desk, market):
    desk.lodge(vtod_set(4))
    assert error_texts(desk.send(choice(4))) == [f"The market has not approved set 4 for {GAS}."]

    market.decide(PARTICIPANT, GAS, True)

    assert market.waiting() == []
    assert desk.send(choice(4)).answers[0].accepted


def test_the_approved_version_stays_in_force_until_its_successor_is_approved(desk, market):
    market.seed(PARTICIPANT, vtod_set(rate=5), NOW)
    desk.lodge(vtod_set(rate=6))
    assert versions(desk) == [(5, "APPROVED"), (6, "RECEIVED")]

    market.decide(PARTICIPANT, GAS, False)
    assert versions(desk) == [(5, "APPROVED"), (6, "DENIED")]
    assert desk.send(choice(4)).answers[0].accepted

    desk.lodge(vtod_set(rate=7))
    market.decide(PARTICIPANT, GAS, True)
    assert versions(desk) == [(7, "APPROVED")]


def test_only_the_latest_version_of_a_set_waits(desk, market):
    desk.lodge(unit_test(), external_id="TEST")
    desk.lodge(vtod_set(rate=5), vtod_set(rate=6))

    assert [(item.participant, item.external_id, item.document) for item in market.waiting()] == [
        (PARTICIPANT, "TEST-1", unit_test()),
        (PARTICIPANT, "ID-2", vtod_set(rate=6)),
    ]


def test_a_decision_names_exactly_one_item(desk, market):
    desk.lodge(vtod_set(4), vtod_set(5))
    desk.lodge(unit_test(), LATER_TEST)

    with pytest.raises(SimulatorError, match=r"Say which.*set 4.*set 5.*2027-02-01.*2027-03-01"):
        market.decide(PARTICIPANT, GAS, True)
    with pytest.raises(SimulatorError, match="That is not waiting"):
        market.decide(PARTICIPANT, GAS, True, set_number=6)
    with pytest.raises(SimulatorError, match="Nothing is waiting for GU_GAS of PT_2"):
        market.decide("PT_2", GAS, True, set_number=4)
    market.decide(PARTICIPANT, GAS, True, set_number=5)
    market.decide(PARTICIPANT, GAS, True, start_date=LATER_TEST.start_date)

    assert [item.document for item in market.waiting()] == [vtod_set(4), unit_test()]


def test_a_test_changes_the_offers_shape_from_its_approval_to_its_cancellation(desk, market):
    priced, cancellation = offer(day=unit_test().start_date), UnderTestCancellation(**dict(unit_test()))
    desk.lodge(unit_test())
    desk.lodge(priced)
    assert error_texts(desk.send(cancellation)) == ["Only a test that the operator has approved can be cancelled."]

    market.decide(PARTICIPANT, GAS, True)
    assert "price_taker_detail element must be present" in error_texts(desk.send(priced))[0]

    desk.lodge(cancellation)
    desk.lodge(priced)
    assert statuses(desk) == ["CANCELLED"]
    assert error_texts(desk.send(cancellation)) == ["Cannot cancel an already cancelled record."]


def test_a_denied_test_can_be_asked_for_again(desk, market):
    desk.lodge(unit_test())
    market.decide(PARTICIPANT, GAS, False)
    desk.lodge(unit_test())

    assert statuses(desk) == ["DENIED", "RECEIVED"]
    assert statuses(desk, "DENIED") == ["DENIED"]
