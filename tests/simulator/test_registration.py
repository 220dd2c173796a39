import pytest

from market.documents.queries import UnderTestQuery
from market.documents.under_test import UnderTestCancellation
from market.portfolio import Portfolio
from simulator.errors import SimulatorError
from tests.simulator import documents as make
from tests.simulator.desk import error_texts
from tests.simulator.documents import GAS, NOW, PARTICIPANT, PORTFOLIO, reallocation, reallocation_cancellation

TESTS = UnderTestQuery(resource_name=GAS)


def with_gas_unit(**changes):
    return Portfolio(**dict(PORTFOLIO) | {"units": [dict(PORTFOLIO.unit(GAS)) | changes]})


def with_test(status):
    return with_gas_unit(under_test=[{"start_date": "2027-02-01", "end_date": "2027-02-03", "status": status}])


def test_a_listed_test_is_held_once_and_stays_cancelled(desk, market):
    market.register(with_test("APPROVED"))
    market.seed(PARTICIPANT, make.unit_test(), NOW)
    assert [(record.document, record.status) for record in desk.ask(TESTS)] == [(make.unit_test(), "APPROVED")]

    desk.lodge(UnderTestCancellation(**dict(make.unit_test())))
    market.register(with_test("APPROVED"))

    assert [record.status for record in desk.ask(TESTS)] == ["CANCELLED"]


def test_a_listed_test_can_await_the_operator(market):
    market.register(with_test("RECEIVED"))

    assert [item.document for item in market.waiting()] == [make.unit_test()]


def test_a_listed_standing_record_counts(desk, market):
    market.register(with_gas_unit(standing=[{"day_type": "TUE", "trading_date": make.FIRST_STANDING_DAY}]))

    assert "conflicts with existing Standing Data with type TUE" in error_texts(desk.send(make.standing()))[0]


def test_a_listed_reallocation_counts_until_it_is_cancelled(desk, market):
    market.register(PORTFOLIO.model_copy(update={"reallocations": (reallocation().record,)}))
    assert "An identical SRA already exists" in error_texts(desk.send(reallocation()))[0]

    desk.lodge(reallocation_cancellation())

    assert desk.send(reallocation()).answers[0].accepted


def test_a_cancelled_reallocation_is_gone_and_frees_its_place(desk):
    for number in range(10):
        desk.lodge(reallocation(f"LOT_{number}"))
    assert "already has 10 reallocations" in error_texts(desk.send(reallocation()))[0]

    desk.lodge(reallocation_cancellation("LOT_3"))
    desk.lodge(reallocation())

    assert "LOT_3" not in [record.document.name for record in desk.copies_of(reallocation())]
    assert "holds no reallocation called LOT_3" in error_texts(desk.send(reallocation_cancellation("LOT_3")))[0]


def test_registering_again_changes_the_limits_and_keeps_the_offers(desk, market):
    desk.lodge(make.offer(500))
    market.register(Portfolio(**dict(PORTFOLIO) | {"price_cap_eur": 100}))

    assert not desk.send(make.offer(501)).answers[0].accepted
    assert desk.held() == make.offer(500)


def test_a_seeded_document_is_not_judged(desk, market):
    market.seed(PARTICIPANT, make.offer(cold=19), NOW)

    assert desk.held() == make.offer(cold=19)


def test_a_query_cannot_be_seeded(market):
    with pytest.raises(SimulatorError, match="cannot be seeded"):
        market.seed(PARTICIPANT, TESTS, NOW)
