import re
from datetime import timedelta

import pytest
from lxml import etree

from market.documents.queries import GeneratorOfferQuery
from market.gates import Gate
from market.xml.replies import read_reply
from tests.simulator import documents as make
from tests.simulator.desk import error_texts, payload
from tests.simulator.documents import DAY, HOLDER, HYDRO, NOW, PARTICIPANT, offer, opening


def reply_to(market, data, holder=HOLDER):
    return etree.fromstring(market.handle(data, NOW, holder))


def test_an_accepted_offer_is_echoed_with_its_verdict(market):
    root = reply_to(market, payload(offer("41.25")))

    assert dict(root.attrib) == {"username": HOLDER, "valid": "true"}
    statistics, header = root
    assert [statistics.get(name) for name in ("received", "valid", "invalid")] == ["1", "1", "0"]
    assert statistics.get("time_stamp") == "Mon Jan 11 08:00:00 GMT 2027"
    assert re.fullmatch(r"[A-Za-z0-9]{9}", statistics.get("transaction_id"))
    assert (header.tag, header.get("delivery_date"), header.get("valid")) == ("market_submit", "2027-01-12", "true")
    (echo,) = header
    assert (echo.get("valid"), echo.get("success")) == ("true", "true")
    assert echo.findtext("messages/information") == "Successfully processed the SEM Generator Offer."
    assert echo.find("identifier").get("external_id") == "ID-1"
    assert dict(echo.find(".//point").attrib) == {"price": "41.25", "quantity": "400.0"}
    assert echo.find("forecast").get("end_hr") == "24"


def test_an_error_sits_at_the_faulty_element_in_the_markets_words(market):
    root = reply_to(market, payload(offer(cold=19)))

    (error,) = root.iter("error")
    assert error.text == "The cold start-up costs must be greater than or equal to warm start-up costs"
    assert error.getparent().getparent().tag == "startup_cost"
    assert (root.get("valid"), root[1].get("valid"), root[1][0].get("success")) == ("true", "true", "false")
    assert root.find(".//information") is None


def test_a_bad_request_does_not_hold_back_the_others(desk):
    reply = desk.send(offer(50), offer(60, cold=19), make.demand_offer())

    assert [(answer.external_id, answer.accepted) for answer in reply.answers] == [
        ("ID-1", True),
        ("ID-2", False),
        ("ID-3", True),
    ]
    assert not reply.refused
    assert desk.held() == offer(50)


def test_earlier_requests_in_a_transaction_count(desk):
    reply = desk.send(make.unit_test(), make.unit_test())

    assert [answer.accepted for answer in reply.answers] == [True, False]
    assert error_texts(reply) == ["The start date and end date given must not overlap with existing submissions."]


def test_a_gate_is_closed_at_its_closing_instant(desk):
    desk.lodge(offer(50), at=opening(Gate.EA2) - timedelta(seconds=1))
    reply = desk.send(offer(60), at=opening(Gate.EA2))

    assert "Market Window for normal bid is not open" in error_texts(reply)[0]
    assert desk.prices(at=opening(Gate.EA2)) == [50, 50, 50]


def test_a_later_gate_is_judged_against_what_ea_holds(desk):
    def limited(gate, limit):
        return offer(gate=gate, resource_name=HYDRO, energy_limit_detail={"limit_mwh": limit})

    desk.lodge(limited(Gate.EA, 900))
    same, changed = desk.lodge(limited(Gate.EA2, 900), limited(Gate.EA2, 500), at=opening(Gate.EA2)).answers

    assert [message.level for message in same.messages] == ["information"]
    assert [message.level for message in changed.messages] == ["information", "warning"]


@pytest.mark.parametrize(
    ("good", "bad", "cause"),
    [
        (b'price="60"', b'price="NaN"', 'attribute "price" has a bad value'),
        (b'price="60"', b'cost="60"', "does not belong here"),
        (b'mode="NORMAL"', b'mode="TEST"', 'attribute "mode" has a bad value'),
        (b' version_no="1.0"', b"", "Add version_no"),
        (b"sem_gen_offer", b"sem_wind_offer", "does not take"),
    ],
)
def test_a_schema_fault_fails_the_whole_transaction(desk, market, good, bad, cause):
    reply = read_reply(market.handle(payload(offer(50), offer(60)).replace(good, bad), NOW, HOLDER))

    assert reply.refused
    assert [answer.accepted for answer in reply.answers] == [False, False]
    assert cause in " ".join(error_texts(reply))
    assert desk.held() is None


def test_a_second_reallocation_fails_both(desk):
    reply = desk.send(make.reallocation("A"), make.reallocation("B"))

    assert reply.refused
    assert error_texts(reply) == ["Only one sem_settlement_reallocation element is allowed per submission"]
    assert desk.copies_of(make.reallocation("A")) == []


@pytest.mark.parametrize(
    ("participant", "user", "holder", "cause"),
    [
        (PARTICIPANT, "BOB", HOLDER, "The header names BOB@PT_1, but the certificate is ANN@PT_1's"),
        (PARTICIPANT, "ANN", "ANN@PT_2", "the certificate is ANN@PT_2's"),
        (PARTICIPANT, "EVE", "EVE@PT_1", "Invalid combination of participant_name PT_1 and user_name EVE"),
        (PARTICIPANT, "CLERK", "CLERK@PT_1", "does not have system access privileges"),
        ("PT_9", "ANN", "ANN@PT_9", "Invalid combination of participant_name PT_9"),
    ],
)
def test_the_sender_is_the_certificates_holder_and_may_trade(desk, market, participant, user, holder, cause):
    reply = read_reply(market.handle(payload(offer(), participant=participant, user=user), NOW, holder))

    assert reply.refused
    assert cause in error_texts(reply)[0]
    assert desk.held() is None


@pytest.mark.parametrize("data", [b"", b"prices", b"<offers/>", b"<bids_offers/>", b"<!DOCTYPE a><bids_offers/>"])
def test_what_is_not_a_transaction_is_refused_with_a_reason(market, data):
    reply = read_reply(market.handle(data, NOW, HOLDER))

    assert reply.refused
    assert reply.transaction_id
    assert error_texts(reply)[0].startswith("Unable to process bid upload request: ")


def test_the_ledger_has_every_submission_and_cancellation_in_order(desk, market):
    market.seed(PARTICIPANT, offer(1), NOW)
    first = desk.send(offer(50), offer(60, cold=19))
    desk.ask(GeneratorOfferQuery(trading_date=DAY))
    second = desk.send(make.reallocation_cancellation(), external_id="UNDO")
    third = read_reply(market.handle(payload(offer(70)).replace(b'"70"', b'"x"'), NOW, HOLDER))

    assert [(each.transaction_id, each.external_id, each.accepted, each.document) for each in market.ledger()] == [
        (first.transaction_id, "ID-1", True, offer(50)),
        (first.transaction_id, "ID-2", False, offer(60, cold=19)),
        (second.transaction_id, "UNDO-1", False, make.reallocation_cancellation()),
        (third.transaction_id, "ID-1", False, None),
    ]
    assert len({entry.transaction_id for entry in market.ledger()}) == 3
    assert {entry.participant for entry in market.ledger()} == {PARTICIPANT}
