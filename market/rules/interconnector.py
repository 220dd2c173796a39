"""An interconnector user's offer."""

from collections.abc import Iterator

from market.calendar import Period
from market.documents.interconnector import Capacity, InterconnectorOffer, RangedCurve
from market.documents.queries import InterconnectorOfferQuery
from market.documents.ranges import by_period
from market.portfolio import Context
from market.rules.engine import HERE, Fault, rule


@rule(
    "not-interconnector-user",
    market="Invalid -- participant_name {0} is not registered as a Interconnector user in Market Participant "
    "Registration",
)
def participant_uses_interconnectors(
    request: InterconnectorOffer | InterconnectorOfferQuery, context: Context
) -> Iterator[Fault]:
    if not context.portfolio.interconnector_user:
        name = context.portfolio.participant
        yield Fault(HERE, f"{name} is not registered as an interconnector user.", name)


@rule("interconnector-part-missing")
def capacity_and_curves_are_given(offer: InterconnectorOffer) -> Iterator[Fault]:
    for part, name in {"interconnector_capacity": "import and export capacity", "pq_curve": "a curve"}.items():
        if not getattr(offer, part):
            yield Fault(part, f"Give {name} for each half hour.")


# The market's message does say "export" here.
@rule("import-capacity-sign", market="The maximum_export value of {0} must be greater than or equal to zero")
def import_capacity_is_not_negative(capacity: Capacity) -> Iterator[Fault]:
    if (value := capacity.maximum_import_capacity_mw) < 0:
        yield Fault("maximum_import_capacity_mw", f"Import capacity must be 0 or above, not {value}.", value)


@rule("export-capacity-sign", market="The maximum_export value of {0} must be less than or equal to zero")
def export_capacity_is_not_positive(capacity: Capacity) -> Iterator[Fault]:
    if (value := capacity.maximum_export_capacity_mw) > 0:
        yield Fault("maximum_export_capacity_mw", f"Exports are negative: write -{value}, not {value}.", value)


def _curves_by_capacity(offer: InterconnectorOffer) -> Iterator[tuple[int, RangedCurve, Capacity, list[Period]]]:
    """Each curve, with each capacity that applies to it and the periods in which it does."""
    capacities = by_period(offer.interconnector_capacity)
    for index, curve in enumerate(offer.pq_curve):
        shared: dict[Capacity, list[Period]] = {}
        for period in curve.periods:
            if curve.point and period in capacities:
                shared.setdefault(capacities[period], []).append(period)
        for capacity, periods in shared.items():
            yield index, curve, capacity, periods


@rule(
    "over-import-capacity",
    market="The quantity value of {0} must not exceed the maximum_import_capacity_mw value of {1} for hour {2} and "
    "interval {3}",
)
def imports_fit_the_capacity(offer: InterconnectorOffer) -> Iterator[Fault]:
    for index, curve, capacity, periods in _curves_by_capacity(offer):
        last, most = curve.point[-1].quantity, capacity.maximum_import_capacity_mw
        if last > 0 and last > most:
            where = ("pq_curve", index, "point", len(curve.point) - 1, "quantity")
            message = f"An import of {last} MW is more than the capacity of {most} MW."
            yield Fault(where, message, last, most, *periods[0], periods=periods)


@rule(
    "over-export-capacity",
    market="The absolute quantity value of {0} must not exceed the absolute maximum_export_capacity_mw value of {1} "
    "for hour {2} and interval {3}",
)
def exports_fit_the_capacity(offer: InterconnectorOffer) -> Iterator[Fault]:
    for index, curve, capacity, periods in _curves_by_capacity(offer):
        first, most = curve.point[0].quantity, abs(capacity.maximum_export_capacity_mw)
        if -first > most:
            message = f"An export of {-first} MW is more than the capacity of {most} MW."
            where = ("pq_curve", index, "point", 0, "quantity")
            yield Fault(where, message, -first, most, *periods[0], periods=periods)
