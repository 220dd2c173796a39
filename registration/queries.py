from datetime import date
from decimal import Decimal

from approvals.snapshot import Snapshot, once_per_snapshot
from market.findings import Finding, Invalid
from market.portfolio import Context, Portfolio
from registration.models import Unit


@once_per_snapshot
def units(snapshot: Snapshot) -> dict[str, Unit]:
    return {unit.name: unit for unit in snapshot.participant.units.all()}


def unit_called(name: str, snapshot: Snapshot) -> Unit:
    if unit := units(snapshot).get(name):
        return unit
    message, market_message = (
        f"{snapshot.participant} has no unit called {name}.",
        f"The resource name {name} is invalid",
    )
    raise Invalid([Finding("error", "unknown-unit", message, market_message, ("resource_name",))])


@once_per_snapshot
def registered(snapshot: Snapshot) -> Portfolio:
    participant = snapshot.participant
    return Portfolio(
        participant=participant.code,
        users=(participant.market_user,),
        interconnector_user=participant.interconnector_user,
        counterparties=tuple(participant.counterparties.values_list("code", flat=True)),
        units=tuple(unit.as_registered() for unit in units(snapshot).values()),
    )


def registration_context(snapshot: Snapshot) -> Context:
    return Context(registered(snapshot), snapshot.now, snapshot.timetable)


@once_per_snapshot
def limits_on(snapshot: Snapshot, day: date) -> dict[str, Decimal]:
    """The fields of a portfolio that are dated: the latest known on the day."""
    known: dict[str, Decimal] = {}
    if limits := snapshot.participant.price_limits.filter(effective_from__lte=day).first():
        known |= {"price_floor_eur": limits.floor, "price_cap_eur": limits.cap}
    if rate := snapshot.participant.exchange_rates.filter(effective_from__lte=day).first():
        known["gbp_per_eur"] = rate.gbp_per_eur
    return known
