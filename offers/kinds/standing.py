from collections.abc import Sequence
from typing import Any, ClassVar

from approvals.layouts.charts import Chart
from approvals.layouts.tables import Cell, Layout, Section, fields
from approvals.models import Change
from approvals.registry import Copy, register
from approvals.snapshot import Snapshot
from market.calendar import ALL_PERIODS, REPEATED_HOUR, Period
from market.documents.demand import StandingDemandOffer
from market.documents.generator import StandingGeneratorOffer
from market.documents.offers import StandingOffer
from market.vocabulary import DayType
from offers import models
from offers.kinds.base import UnitKind, naming, unit_url
from offers.kinds.day_offers import Sections
from offers.layouts.offer_charts import offer_charts
from offers.layouts.offers import demand_sections, generator_sections
from offers.queries import holdings
from offers.queries.shapes import shape_on
from registration.models import Unit


def held_standing(snapshot: Snapshot, unit: Unit, day_type: DayType) -> Copy | None:
    """Without the date from which it started, which is no part of its terms."""
    history = holdings.standing_offers(snapshot).get((unit.pk, day_type))
    if not (history and history.held):
        return None
    return Copy(f"Standing {day_type}", history.held.document.model_copy(update={"trading_date": None}), history.held)


class StandingKind(UnitKind[StandingOffer]):
    subject = models.StandingOffer
    aside = "offers/aside_standing.html"
    sections: ClassVar[Sections]

    def key(self, document: StandingOffer, snapshot: Snapshot) -> dict[str, Any]:
        return {"unit": self.unit(document, snapshot), "day_type": document.standing.type}

    def title(self, document: StandingOffer) -> str:
        return f"{document.resource_name} standing {document.standing.type} offer"

    def layout(self, document: StandingOffer, snapshot: Snapshot) -> Layout:
        judged_on = document.stamped(snapshot.now, snapshot.timetable).judged_on
        shape, periods = shape_on(snapshot, self.unit(document, snapshot), judged_on), _periods(document)
        sections = [_dates(document), *type(self).sections(shape, periods)]
        return Layout(sections, naming(document, "standing.type"), frozenset(ALL_PERIODS) - set(periods))

    def copies(self, document: StandingOffer, snapshot: Snapshot) -> Sequence[Copy]:
        own = held_standing(snapshot, self.unit(document, snapshot), document.standing.type)
        return [own] if own else []

    def baseline(self, document: StandingOffer, snapshot: Snapshot) -> Copy | None:
        own, starts = super().baseline(document, snapshot), document.starts(snapshot.now, snapshot.timetable)
        if own and isinstance(own.document, StandingOffer) and starts <= (own.document.standing.expiry_date or starts):
            return own
        return held_standing(snapshot, self.unit(document, snapshot), DayType.ALL)

    def charts(self, copies: Sequence[Copy], snapshot: Snapshot) -> list[Chart]:
        if not (copies and isinstance(offer := copies[-1].document, StandingOffer)):
            return []
        return offer_charts(copies, _periods(offer), self.unit(offer, snapshot).currency)

    def edit_url(self, change: Change) -> str:
        return unit_url("offers:standing_offer", change, change.content["standing"]["type"])


def _periods(offer: StandingOffer) -> list[Period]:
    """The long day is always a Saturday."""
    can_be_long = offer.standing.type in (DayType.ALL, DayType.SAT)
    return [period for period in ALL_PERIODS if can_be_long or period.hour != REPEATED_HOUR]


def _dates(offer: StandingOffer) -> Section:
    asked = not offer.is_for_all_days
    return fields(
        "Dates",
        Cell("trading_date", "First Trading Day", control="date", asked=asked),
        Cell("standing.expiry_date", "Last Trading Day", control="date", asked=asked),
        help="Left empty, it starts as early as the market allows, and never expires.",
    )


@register
class StandingGeneratorOfferKind(StandingKind):
    name, label, document = "standing_generator_offer", "Standing generator offer", StandingGeneratorOffer
    sections = generator_sections


@register
class StandingDemandOfferKind(StandingKind):
    name, label, document = "standing_demand_offer", "Standing demand side offer", StandingDemandOffer
    sections = demand_sections
