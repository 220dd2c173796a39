"""The simulator answers the market's printed requests as the market did."""

from datetime import UTC, date, datetime

import pytest
from lxml import etree

from market.portfolio import Portfolio
from tests.market.cases import Case, sample

DIFFERS_EACH_TIME = {"time_ms", "time_stamp", "transaction_id"}
UNDER_TEST = [{"start_date": "2006-11-16", "end_date": "2006-11-16", "status": "APPROVED"}]
UNITS = [
    {"name": "XX1", "type": "VAR_PR_MAKER_GEN", "under_test": UNDER_TEST},
    {"name": "XX2", "type": "VAR_PR_TAKER_GEN"},
    {"name": "XX3", "type": "PRED_PR_MAKER_GEN", "under_test": UNDER_TEST},
    {"name": "XX4", "type": "PRED_PR_TAKER_GEN"},
]


def answer(market, request, day):
    participant, user = (etree.fromstring(request)[0].get(name) for name in ("participant_name", "user_name"))
    market.register(
        Portfolio(participant=participant, users=[user], counterparties=["ASKP.COM", "ABC", "DEF"], units=UNITS)
    )
    now = datetime(day.year, day.month, day.day, 12, tzinfo=UTC)
    return etree.fromstring(market.handle(request, now, f"{user}@{participant}"))


def outline(node, *ignored):
    """The tree without what the samples leave to chance: `success` and `process` come and go in them."""
    skipped = {"success", "process", "username", *DIFFERS_EACH_TIME, *ignored}
    attributes = {name: value for name, value in node.items() if name not in skipped}
    children = [outline(child, *ignored) for child in node]
    return node.tag, attributes, (node.text or "").split(), sorted(children) if node.tag == "messages" else children


@pytest.mark.parametrize(
    ("asked", "answered", "day", "ignored"),
    [
        (22, 23, date(2006, 11, 6), ()),
        (24, 25, date(2006, 10, 10), ()),
        # Sample 29 echoes an end_hr that sample 28 did not send.
        (28, 29, date(2006, 10, 10), ("end_hr",)),
    ],
)
def test_a_reallocation_is_answered_as_printed(market, asked, answered, day, ignored):
    reply = answer(market, sample(asked), day)

    assert outline(reply, *ignored) == outline(etree.fromstring(sample(answered)), *ignored)


def test_a_query_is_answered_as_printed(market):
    lodged = (
        Case(sample(22))
        .set("market_submit", trading_date="2006-12-04", participant_name="NNNN", user_name="NNNN01")
        .set("identifier", external_id="EXT_ID4")
        .set("reallocation_detail", start_hr=1, start_int=1, end_hr=1, end_int=1, monetary_value="20134.32")
    )
    answer(market, lodged.xml, date(2006, 11, 6))

    assert outline(answer(market, sample(26), date(2006, 11, 6))) == outline(etree.fromstring(sample(27)))


def test_offers_are_answered_as_printed_but_for_the_shape_of_a_unit_under_test(market):
    reply = answer(market, sample(30), date(2006, 11, 13))
    ours, printed = list(reply[1]), list(etree.fromstring(sample("31-32"))[1])

    assert [outline(ours[index]) for index in (1, 3)] == [outline(printed[index]) for index in (1, 3)]
    assert [error.text for index in (0, 2) for error in ours[index].iter("error")] == [
        "The forecast element must be present",
        "The pq_curve element can not be submitted in price_taker_detail element when resource type is "
        "PRED_PR_MAKER_GEN",
        "The startup_cost element can not be submitted in price_taker_detail element when resource type is "
        "PRED_PR_MAKER_GEN",
    ]
