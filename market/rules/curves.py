"""Price-quantity curves."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from market.documents.interconnector import RangedCurve
from market.documents.offers import MOST_PAIRS, Curve, Offer, Pairs
from market.portfolio import Context, Unit
from market.rules.engine import HERE, Fault, rule
from market.rules.wording import in_range

_OVER_CAP = "The price value of {0} in the pq_curve element must not exceed the Market Price Cap value of {1} ({2})"


def _falls(curve: Pairs, field: str, *bounds: int) -> Iterator[Fault]:
    for index, (before, after) in enumerate(pairwise(getattr(point, field) for point in curve.point), start=1):
        if after <= before:
            message = f"The {field} of pair {index + 1} ({after}) must be above that of pair {index} ({before})."
            yield Fault(("point", index, field), message, index, index + 1, *bounds)


def _over_cap(curve: Pairs, unit: Unit, context: Context, *bounds: int) -> Iterator[Fault]:
    if limits := context.portfolio.price_limits(unit):
        for index, point in enumerate(curve.point):
            if point.price > limits[1]:
                cap = _plain(limits[1])
                message = f"{point.price} is above the market's price cap of {cap} {unit.currency}."
                yield Fault(("point", index, "price"), message, point.price, cap, unit.currency, *bounds)


def _plain(limit: Decimal) -> str:
    return format(limit.normalize(), "f")


@rule("pair-count")
def curve_has_one_to_ten_pairs(curve: Pairs) -> Iterator[Fault]:
    if not 1 <= len(curve.point) <= MOST_PAIRS:
        yield Fault("point", f"A curve has 1 to {MOST_PAIRS} price-quantity pairs, and this has {len(curve.point)}.")


@rule("prices-rise", market="The Prices in the PQ Curve are not monotonically increasing between points {0} and {1}")
def prices_rise(curve: Pairs) -> Iterator[Fault]:
    yield from _falls(curve, "price")


@rule(
    "quantities-rise",
    market="The MW Quantities in the PQ Curve are not monotonically increasing between points {0} and {1}",
)
def quantities_rise(curve: Curve) -> Iterator[Fault]:
    yield from _falls(curve, "quantity")


# The market's message does say "Prices" here.
@rule(
    "interconnector-quantities-rise",
    market="The Prices in the PQ Curve are not monotonically increasing between points {0} and {1} " + in_range(2),
)
def quantities_rise_in_each_period(curve: RangedCurve) -> Iterator[Fault]:
    yield from _falls(curve, "quantity", *curve.bounds)


@rule("price-cap", market=_OVER_CAP)
def prices_keep_under_the_cap(curve: Curve, unit: Unit, context: Context) -> Iterator[Fault]:
    yield from _over_cap(curve, unit, context)


@rule("interconnector-price-cap", market=f"{_OVER_CAP} {in_range(3)}")
def prices_keep_under_the_cap_in_each_period(curve: RangedCurve, unit: Unit, context: Context) -> Iterator[Fault]:
    yield from _over_cap(curve, unit, context, *curve.bounds)


@rule(
    "price-floor",
    market="The price value of {0} in the pq_curve element must be not lower than the Market Price Floor value of "
    "{1} ({2})",
)
def prices_keep_over_the_floor(curve: Pairs, unit: Unit, context: Context) -> Iterator[Fault]:
    if limits := context.portfolio.price_limits(unit):
        for index, point in enumerate(curve.point):
            if point.price < limits[0]:
                floor = _plain(limits[0])
                message = f"{point.price} is below the market's price floor of {floor} {unit.currency}."
                yield Fault(("point", index, "price"), message, point.price, floor, unit.currency)


@rule("no-exchange-rate")
def sterling_limits_need_a_rate(offer: Offer, unit: Unit, context: Context) -> Iterator[Fault]:
    if not context.portfolio.price_limits(unit) and any(isinstance(part, Pairs) for _, part in offer.walk()):
        yield Fault(HERE, f"{unit.name} offers in sterling, and no exchange rate is known to work out its price cap.")
