"""The unit that a request names."""

from collections.abc import Iterator

from market.documents.base import Document
from market.documents.offers import DayOffer
from market.documents.under_test import UnderTest
from market.documents.units import UnitDocument
from market.documents.vtod import VtodChoice
from market.portfolio import Context, Unit
from market.rules.engine import Fault, rule
from market.rules.wording import one_of
from market.timeline import day_of


@rule("unknown-unit", market="The resource name {0} is invalid")
def unit_belongs_to_participant(document: Document, context: Context) -> Iterator[Fault]:
    name = getattr(document, "resource_name", None)
    if name and not context.portfolio.unit(name):
        yield Fault("resource_name", f"{context.portfolio.participant} has no unit called {name}.", name)


@rule("unit-type", market="Invalid facility_type {0} given for facility_name {1}, it must be {2}")
def request_suits_the_type_of_unit(document: UnitDocument) -> Iterator[Fault]:
    given, allowed = document.resource_type, one_of(document.resource_types)
    if given not in document.resource_types:
        message = f"A {document.noun} is for a unit of type {allowed}, not {given}."
        yield Fault("resource_type", message, given, document.resource_name, allowed)


@rule(
    "registered-type",
    market="The submitted resource_type value {0} does not match the value {2} registered for the resource {1}",
)
def type_is_the_registered_one(document: UnitDocument, unit: Unit) -> Iterator[Fault]:
    if (given := document.resource_type) != unit.type:
        yield Fault(
            "resource_type", f"{unit.name} is registered as {unit.type}, not {given}.", given, unit.name, unit.type
        )


@rule("unit-not-effective")
def unit_is_registered_for_the_day(request: DayOffer | VtodChoice | UnderTest, unit: Unit) -> Iterator[Fault]:
    day = day_of(request)
    if day and unit.effective_from and day < unit.effective_from:
        yield Fault(
            "resource_name", f"{unit.name} is not registered for {day}. It takes effect on {unit.effective_from}."
        )
    elif day and unit.effective_to and day > unit.effective_to:
        yield Fault("resource_name", f"{unit.name} is not registered for {day}. It expires on {unit.effective_to}.")
