"""The registration in the form that the rules take."""

from datetime import date
from decimal import Decimal

from approvals.snapshot import Snapshot, once_per_snapshot
from market.calendar import trading_day_at
from market.portfolio import Context, Portfolio
from market.timeline import nearest
from market.vocabulary import ResourceType
from registration.queries.records import record_of
from registration.queries.units import units


@once_per_snapshot
def registered(snapshot: Snapshot) -> Portfolio:
    """As it stands today."""
    participant = snapshot.participant
    return Portfolio(
        participant=participant.code,
        users=(participant.market_user,),
        interconnector_user=uses_interconnectors(snapshot, trading_day_at(snapshot.now)),
        counterparties=tuple(participant.counterparties.values_list("code", flat=True)),
        units=tuple(unit.facts for unit in units(snapshot)),
    )


def registration_context(snapshot: Snapshot) -> Context:
    return Context(registered(snapshot), snapshot.now, snapshot.timetable)


def uses_interconnectors(snapshot: Snapshot, day: date) -> bool:
    """The application says. Where only units were imported, having such a unit shows it."""
    if spans := record_of(snapshot, "application", "").spans:
        return bool(nearest(spans, day).version.intcon_flag == "Y")
    return any(unit.facts.type is ResourceType.INTERCONNECTOR for unit in units(snapshot, day))


@once_per_snapshot
def dated_on(snapshot: Snapshot, day: date) -> dict[str, Decimal | bool]:
    """The fields of a portfolio that vary by day, other than its units."""
    known: dict[str, Decimal | bool] = {"interconnector_user": uses_interconnectors(snapshot, day)}
    if limits := snapshot.participant.price_limits.filter(effective_from__lte=day).first():
        known |= {"price_floor_eur": limits.floor, "price_cap_eur": limits.cap}
    if rate := snapshot.participant.exchange_rates.filter(effective_from__lte=day).first():
        known["gbp_per_eur"] = rate.gbp_per_eur
    return known
