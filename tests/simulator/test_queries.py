from datetime import timedelta

import pytest
from lxml import etree

from market.documents.base import Held
from market.documents.queries import ChoiceQuery, DemandOfferQuery, GeneratorOfferQuery, ReallocationQuery
from market.findings import Invalid
from market.gates import Gate
from tests.simulator import documents as make
from tests.simulator.desk import payload
from tests.simulator.documents import DAY, FIRST_STANDING_DAY, GAS, HOLDER, HYDRO, NOW, offer, opening, standing

EVERY_KIND = [
    offer(),
    standing(),
    standing(day_type="SAT", expires="2027-06-30"),
    make.demand_offer(),
    make.standing_demand_offer(),
    make.link_offer(),
    make.vtod_set(),
    make.demand_set(),
    make.choice(),
    make.reallocation(),
    make.unit_test(),
]


def shape_of_reply(market, *queries):
    root = etree.fromstring(market.handle(payload(*queries), NOW, HOLDER))
    return [(header.tag, [record.get("valid") for record in header]) for header in root[1:]]


@pytest.mark.parametrize("document", EVERY_KIND, ids=lambda document: type(document).__name__)
def test_every_kind_comes_back_as_it_was_sent(desk, document):
    assert desk.copies_of(document) == []
    desk.lodge(document)

    (record,) = desk.copies_of(document)

    assert document.same_terms(record.document)
    assert record.external_id == "ID-1"
    assert record.status == ("RECEIVED" if document.needs_operator else None)


def test_a_query_is_answered_under_market_submit_unless_it_fails(desk, market):
    good, bad = GeneratorOfferQuery(trading_date=DAY), GeneratorOfferQuery(trading_date=DAY, resource_name="GU_OTHER")
    assert shape_of_reply(market, good) == [("market_submit", [])]
    desk.lodge(offer())

    assert shape_of_reply(market, good) == [("market_submit", ["true"])]
    assert shape_of_reply(market, bad) == [("market_query", ["false"])]
    assert shape_of_reply(market, good, bad) == [("market_submit", ["true"]), ("market_query", ["false"])]
    with pytest.raises(Invalid, match="The resource name GU_OTHER is invalid"):
        desk.ask(bad)


def test_a_gate_shows_what_rolled_into_it_once_it_has_opened(desk):
    desk.lodge(offer(), make.choice())
    offers = GeneratorOfferQuery(trading_date=DAY, gate_window=Gate.EA2)
    choices = ChoiceQuery(trading_date=DAY, gate_window=Gate.EA2)

    assert desk.ask(offers) == desk.ask(choices) == []
    assert desk.ask(offers, at=opening(Gate.EA2)) == [Held(offer(gate=Gate.EA2), "ID-1")]
    assert desk.ask(choices, at=opening(Gate.EA2)) == [Held(make.choice(gate=Gate.EA2), "ID-2")]


def test_a_converted_offer_carries_the_standing_offers_id(desk):
    desk.lodge(standing(40), external_id="DEFAULT")

    records = desk.ask(GeneratorOfferQuery(trading_date=FIRST_STANDING_DAY), at=NOW + timedelta(days=2))

    assert records == [Held(offer(40, day=FIRST_STANDING_DAY), "DEFAULT-1")]


def test_a_standing_query_returns_the_latest_of_its_type(desk):
    desk.lodge(standing(40), standing(41))
    desk.lodge(standing(45, "SAT"))

    assert [make.price_of(record.document) for record in desk.copies_of(standing())] == [41]


def test_a_query_without_a_unit_covers_every_unit_of_its_kind(desk):
    desk.lodge(offer(), offer(resource_name=HYDRO, energy_limit_detail={"limit_mwh": 900}), make.demand_offer())

    def units(query):
        return [record.document.resource_name for record in desk.ask(query)]

    assert units(GeneratorOfferQuery(trading_date=DAY)) == [GAS, HYDRO]
    assert units(GeneratorOfferQuery(trading_date=DAY, resource_name=HYDRO)) == [HYDRO]
    assert units(DemandOfferQuery(trading_date=DAY)) == [make.DEMAND]


def test_hours_in_a_query_cut_the_offer(desk):
    desk.lodge(offer())

    (record,) = desk.ask(GeneratorOfferQuery(trading_date=DAY, **make.hours(7, 9)))

    assert record.document == offer(forecast=[make.forecast(7, 9)])


def test_a_choice_query_can_name_the_set(desk):
    desk.lodge(make.choice(2))

    assert [len(desk.ask(ChoiceQuery(trading_date=DAY, set_number=number))) for number in (1, 2)] == [0, 1]


def test_reallocations_are_found_by_counterparty_type_and_period(desk):
    for agreement in (make.reallocation("A"), make.reallocation("B", hour=19), make.reallocation("C", credited="PT_3")):
        desk.lodge(agreement)

    def names(kind="ENERGY_PAYMENT", **period):
        query = ReallocationQuery(trading_date=DAY, credited_participant_name="PT_2", reallocation_type=kind, **period)
        return [record.document.name for record in desk.ask(query)]

    assert names() == ["A", "B"]
    assert names(start_hr=19, start_int=2, end_hr=19, end_int=2) == ["B"]
    assert names("CAPACITY_PAYMENT") == []


def test_a_participant_sees_only_its_own_records(desk, market):
    market.seed("PT_2", standing(), NOW)
    market.seed("PT_2", make.unit_test(), NOW)

    assert desk.copies_of(standing()) == desk.copies_of(make.unit_test()) == []
