from datetime import date
from decimal import Decimal

import pytest

from market.findings import Invalid
from market.vocabulary import OperatorStatus
from market.xml.replies import Message, read_reply
from market.xml.transactions import open_transaction, read_transaction
from tests.market.cases import Case, sample

ACCEPTED, RECORD = Case(sample(23)), Case(sample(27))
SRA = "sem_settlement_reallocation"


def verdicts(reply):
    return [(answer.external_id, answer.accepted) for answer in reply.answers]


def errors(reply):
    return [message.text for message in reply.errors]


def holding(xml):
    return read_reply(RECORD.drop(SRA).add("market_submit", xml).xml).held()


@pytest.mark.parametrize(("number", "count"), [(22, 1), (24, 2), (26, 1), (28, 1), (30, 4)])
def test_every_request_in_the_markets_samples_can_be_read(number, count):
    requests = read_transaction(open_transaction(sample(number))).requests

    assert [(bool(request.document), request.findings) for request in requests] == [(True, [])] * count


def test_sample_23_is_an_acceptance():
    reply = read_reply(sample(23))

    assert (reply.transaction_id, reply.time_stamp) == ("KQABGbn0", "Mon Nov 06 16:38:12 PST 2006")
    assert (reply.refused, verdicts(reply), errors(reply)) == (False, [("EXT_ID1", True)], [])
    assert reply.answers[0].messages == (
        Message("information", "Successfully processed the SEM Settlement Reallocation."),
    )


def test_sample_25_fails_as_a_whole_though_its_root_says_valid():
    reply = read_reply(sample(25))

    assert (reply.transaction_id, reply.refused) == ("KQ9AGWI0", True)
    assert verdicts(reply) == [(None, False), (None, False)]
    assert reply.messages == (Message("error", f"Only one {SRA} element is allowed per submission"),)


def test_sample_27_returns_the_record_with_the_id_that_it_was_sent_under():
    (record,) = read_reply(sample(27)).held()

    assert (record.external_id, record.status, record.document.trading_date) == ("EXT_ID4", None, date(2006, 12, 4))
    assert record.document.credited_participant_name == "ASKP.COM"
    assert record.document.reallocation_detail.monetary_value == Decimal("20134.32")


def test_sample_29_is_a_failed_query_and_not_an_empty_answer():
    reply = read_reply(sample(29))

    assert errors(reply) == [
        f"The start_int of 2 must be equal to the end_int of 1 in {SRA} query element",
        f"The start_hour of 1 must be equal to the end_hour of 2 in {SRA} query element",
    ]
    with pytest.raises(Invalid, match="The market refused the query: The start_int of 2"):
        reply.held()


def test_samples_31_and_32_give_each_request_its_own_verdict():
    reply = read_reply(sample("31-32"))

    assert (reply.transaction_id, reply.refused) == ("KQADEe00", False)
    assert verdicts(reply) == [("EXT_ID1", True), ("EXT_ID2", True), ("EXT_ID3", True), ("EXT_ID4", False)]
    assert reply.answers[3].messages == (
        Message("error", "The cold start-up costs must be greater than or equal to warm start-up costs"),
    )


def test_respelled_numbers_read_as_those_that_were_sent():
    sent = [request.document for request in read_transaction(open_transaction(sample(30))).requests[:3]]
    returned = read_reply(Case(sample("31-32")).drop("sem_gen_offer[@valid='false']").xml).held()

    assert [record.document.digest for record in returned] == [document.digest for document in sent]


def test_the_markets_exponents_are_read_in_numbers_but_not_in_names():
    reply = RECORD.set("reallocation_detail", monetary_value="1.25E7", agreement_name="1.25E7")
    detail = read_reply(reply.xml).held()[0].document.reallocation_detail

    assert (detail.monetary_value, detail.agreement_name) == (12_500_000, "1.25E7")


@pytest.mark.parametrize(
    ("valid", "success", "accepted"),
    [("true", "true", True), ("true", "false", False), ("false", "true", False), (None, "true", False)],
)
def test_a_request_is_accepted_when_it_is_valid_and_was_stored(valid, success, accepted):
    assert read_reply(ACCEPTED.set(SRA, valid=valid, success=success).xml).answers[0].accepted is accepted


@pytest.mark.parametrize("place", ["/*", "market_submit"])
@pytest.mark.parametrize(("level", "refused"), [("error", True), ("fatal", True), ("warning", False)])
def test_an_error_above_the_requests_refuses_the_transaction(place, level, refused):
    reply = read_reply(ACCEPTED.add(place, f"<messages><{level}>Database down</{level}></messages>").xml)

    assert (reply.refused, reply.messages) == (refused, (Message(level, "Database down"),))


def test_a_query_that_finds_nothing_has_no_records():
    assert read_reply(RECORD.drop(SRA).xml).held() == []


def test_an_empty_market_query_is_a_failure():
    with pytest.raises(Invalid, match="it gave no reason"):
        read_reply(Case(sample(29)).drop(SRA).xml).held()


def test_the_operators_status_is_a_child_of_a_set_and_an_attribute_of_a_test():
    vtod, test = holding(
        '<sem_demand_technical_offer valid="true" resource_name="D" resource_type="T" set_number="2" version_no="1.0">'
        '<approval_status status="DENIED"/></sem_demand_technical_offer>'
        '<sem_unit_under_test valid="true" resource_name="G" start_date="2027-02-01" end_date="2027-02-03"'
        ' status="APPROVED"/>'
    )

    assert (vtod.status, vtod.document.set_number) == (OperatorStatus.DENIED, 2)
    assert (test.status, test.document.end_date) == (OperatorStatus.APPROVED, date(2027, 2, 3))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (RECORD.set(SRA, status="PENDING"), 'a status that is not known here: "PENDING"'),
        (RECORD.set("reallocation_detail", monetary_value="NaN"), "monetary_value must be a number"),
        (RECORD.set("market_submit", trading_date=None), "trading_date is missing"),
    ],
)
def test_a_record_that_cannot_be_read_says_why(reply, cause):
    with pytest.raises(Invalid, match=cause):
        read_reply(reply.xml).held()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"Service unavailable", "not well-formed XML"),
        (b"<html/>", 'root is "html"'),
        (sample(22), "not the market's reply"),
        (sample(23)[:-30], "not well-formed XML"),
    ],
    ids=["text", "a web page", "our own request", "cut short"],
)
def test_what_is_not_a_reply_is_never_taken_for_one(data, cause):
    with pytest.raises(Invalid, match=cause):
        read_reply(data)
