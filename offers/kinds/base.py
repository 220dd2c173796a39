from collections.abc import Mapping
from datetime import date
from typing import Any, TypeVar

from django.urls import reverse

from approvals.layouts.flat import flatten
from approvals.models import Change
from approvals.registry import Kind
from approvals.snapshot import Snapshot
from market.calendar import local_date
from market.documents.base import Document
from market.documents.units import UnitDocument
from market.findings import Finding, Invalid
from market.portfolio import Context
from offers.queries.holdings import portfolio_for
from registration.models import Unit
from registration.queries import registration_context, unit_called

D = TypeVar("D", bound=Document)


class UnitKind(Kind[D]):
    def unit(self, document: Any, snapshot: Snapshot) -> Unit:
        unit = unit_called(document.resource_name, snapshot)
        if isinstance(document, UnitDocument) and unit.type not in document.resource_types:
            message = f"{unit} is registered as {unit.type}, which makes no {document.noun}."
            raise Invalid([Finding("error", "unit-type", message, path=("resource_name",))])
        return unit

    def registration(self, snapshot: Snapshot) -> Context:
        return registration_context(snapshot)

    def context(self, document: Any, snapshot: Snapshot, change: Change | None) -> Context:
        dated = document.stamped(snapshot.now, snapshot.timetable)
        day: date = getattr(dated, "trading_date", None) or local_date(snapshot.now)
        return Context(portfolio_for(snapshot, document.resource_name, day), snapshot.now, snapshot.timetable)


def naming(document: Document, *names: str) -> Mapping[str, str]:
    """A layout's fixed values: the unit, and these."""
    values = flatten(document)
    return {name: values[name] for name in ("resource_name", "resource_type", *names) if name in values}


def unit_url(name: str, change: Change, *parts: object) -> str:
    return reverse(name, args=[change.participant.code, change.content["resource_name"], *parts])
