"""What the simulated market holds when the demo first starts."""

from collections.abc import Iterator
from datetime import date

from market.calendar import ALL_PERIODS, DAY, days_from, periods_of
from market.documents.base import Document
from market.documents.demand import DemandOffer, StandingDemandOffer
from market.documents.generator import GeneratorOffer, StandingGeneratorOffer
from market.documents.interconnector import InterconnectorOffer
from market.documents.reallocation import Reallocation
from market.documents.under_test import UnderTest
from market.documents.vtod import DemandSet, GeneratorSet
from market.gates import Gate, Timetable
from market.portfolio import Portfolio, Unit
from market.shapes import Shape
from market.vocabulary import Jurisdiction, ResourceType
from semportal.demo.portfolio import STANDING_FOR
from semportal.demo.terms import offer_terms, set_terms


def demo_holdings(portfolio: Portfolio, today: date, timetable: Timetable) -> Iterator[Document]:
    for unit in portfolio.units:
        if unit.type is ResourceType.INTERCONNECTOR:
            yield from _interconnector_offers(unit, today, timetable)
        elif unit.type is not ResourceType.APTG:
            yield from _defaults(unit, today)
            yield from _tests(unit)
    for index, agreement in enumerate(portfolio.reallocations):
        period = {"start_hr": 9 + index, "start_int": 1, "end_hr": 9 + index, "end_int": 1}
        yield Reallocation.read(
            {
                "trading_date": agreement.trading_date,
                "credited_participant_name": agreement.credited_participant,
                "reallocation_type": agreement.type,
                "reallocation_detail": {
                    **period,
                    "agreement_name": agreement.agreement_name,
                    "monetary_value": 1250 * (index + 1),
                },
            }
        )


def _defaults(unit: Unit, today: date) -> Iterator[Document]:
    is_demand = unit.type is ResourceType.DEMAND
    for number in unit.approved_sets:
        yield (DemandSet if is_demand else GeneratorSet).read(set_terms(unit, number))
    # One unit is left without, to show the board's alarm.
    if unit.jurisdiction is not Jurisdiction.NI:
        dates = {"trading_date": today - STANDING_FOR, "standing": {"type": "ALL"}}
        yield (StandingDemandOffer if is_demand else StandingGeneratorOffer).read(
            offer_terms(Shape(unit, None), ALL_PERIODS) | dates
        )


def _tests(unit: Unit) -> Iterator[Document]:
    model = DemandOffer if unit.type is ResourceType.DEMAND else GeneratorOffer
    for test in unit.under_test:
        yield UnderTest(resource_name=unit.name, start_date=test.start_date, end_date=test.end_date)
        for day in days_from(test.start_date, test.end_date):
            yield model.read(offer_terms(Shape(unit, day), periods_of(day)) | {"trading_date": day})


def _interconnector_offers(unit: Unit, today: date, timetable: Timetable) -> Iterator[Document]:
    for day in days_from(today, today + 2 * DAY):
        for gate in Gate:
            terms = offer_terms(Shape(unit, day), timetable.trading_window(day, gate))
            yield InterconnectorOffer.read(terms | {"trading_date": day, "gate_window": gate})
