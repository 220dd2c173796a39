import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.calendar import ALL_PERIODS, Period, period_starts
from market.documents import DOCUMENTS
from market.documents.generator import GeneratorOffer
from market.documents.offers import Nomination
from market.documents.ranges import gather, spread
from market.findings import errors_in
from market.gates import Timetable
from market.rules import check
from market.xml.transactions import open_transaction, read_transaction, write_transaction
from tests.market.cases import PORTFOLIO, Case, case
from tests.market.strategies import PATIENT, elements, instants, texts

TIMETABLE = Timetable()
each_model = pytest.mark.parametrize("model", DOCUMENTS, ids=lambda model: model.__name__)


@each_model
@settings(PATIENT, max_examples=30)
@given(data=st.data(), now=instants, external_id=st.none() | texts(32))
def test_a_document_survives_xml(model, data, now, external_id):
    document = data.draw(elements(model))
    external_id = None if model.action == "query" else external_id
    xml = write_transaction(document.heading(now, TIMETABLE), "PT_1", "ANN", [(document, external_id)])
    transaction = read_transaction(open_transaction(xml))
    (request,) = transaction.requests

    assert (transaction.findings, request.findings) == ([], [])
    assert (request.document, request.external_id) == (document.stamped(now, TIMETABLE), external_id)


@each_model
@settings(PATIENT, max_examples=30)
@given(data=st.data())
def test_a_document_survives_json_with_its_digest(model, data):
    document = data.draw(elements(model))
    again = model.read(json.loads(json.dumps(document.as_json())))

    assert (again, again.digest) == (document, document.digest)


@each_model
@settings(PATIENT, max_examples=20)
@given(data=st.data())
def test_any_document_can_be_judged(model, data):
    document, unit = data.draw(elements(model)), data.draw(st.sampled_from(PORTFOLIO.units))
    ours = {"resource_name": unit.name, "resource_type": unit.type.value}
    document = document.model_copy(update={name: ours[name] for name in ours.keys() & model.model_fields.keys()})
    findings = check(document, case("sra").context)

    assert all(finding.message.endswith(".") and "None" not in finding.message for finding in findings)


@PATIENT
@given(st.dictionaries(st.sampled_from(ALL_PERIODS), st.sampled_from([{"value": "1"}, {"value": "2.5"}])))
def test_a_grid_survives_hour_ranges(grid):
    assert spread(map(Nomination.read, gather(grid))) == grid


def test_the_two_one_oclock_hours_of_the_long_day_both_survive():
    day, long_day = date(2027, 10, 30), case("periods-long-day").at("2027-10-29T07:00:00Z")
    megawatts = {Period(2, 1): "201", Period(2, 2): "202", Period(25, 1): "251", Period(25, 2): "252"}
    grid = {
        period: {"maximum_mw": megawatts.get(period, "400"), "minimum_mw": "0", "minimum_output_mw": "0"}
        for period in period_starts(day)
    }
    offer = GeneratorOffer.read(json.loads(json.dumps(long_day.document.as_json() | {"forecast": gather(grid)})))
    xml = write_transaction(offer.heading(long_day.context.now, TIMETABLE), "PT_400900", "TRADER01", [(offer, None)])
    sent = Case(xml, long_day.context)

    assert errors_in(sent.findings) == []
    assert spread(sent.document.forecast) == grid
    assert [f"{period_starts(day)[period]:%H:%M}" for period in megawatts] == ["00:00", "00:30", "01:00", "01:30"]


def test_requests_are_written_in_the_markets_order():
    documents = [case(name).document for name in ("interconnector", "choice", "demand-price-maker", "gen-price-maker")]
    heading = documents[0].heading(case("sra").context.now, TIMETABLE)
    written = Case(write_transaction(heading, "PT_400900", "TRADER01", [(each, None) for each in documents]))

    assert written.findings == []
    assert [request.document for request in written.judge().requests] == documents[::-1]
