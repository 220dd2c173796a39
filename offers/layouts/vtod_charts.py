"""How a unit starts, and how fast it moves."""

from collections.abc import Sequence
from decimal import Decimal

from approvals.layouts.charts import Chart, Line, Point, steps
from approvals.registry import Copy
from market.documents.base import Document
from market.documents.vtod import DemandSet, GeneratorSet, RatePoint
from offers.layouts.offer_charts import coloured
from offers.layouts.vtod import WARMTHS

_ZERO = Decimal(0)


def vtod_charts(copies: Sequence[Copy], capacity: Decimal | None) -> list[Chart]:
    starts = [
        Chart(
            f"{word} start",
            "Minutes from synchronising",
            "MW",
            [Line(copy.label, start_up_profile(copy.document, warmth), colour) for colour, copy in coloured(copies)],
        )
        for warmth, word in WARMTHS.items()
    ]
    ramps = [
        Line(f"{copy.label}: {way.lower()}", ramp_profile(copy.document, way, capacity), colour, dashed=way == "DOWN")
        for colour, copy in coloured(copies)
        for way in ("UP", "DOWN")
    ]
    return [*starts, Chart("Ramp rates", "Output (MW)", "MW/min", ramps)]


def start_up_profile(vtod: Document, warmth: str) -> list[Point]:
    """Output against minutes: the block load at once, then the loading rates and soaks, up to stable generation."""
    if not isinstance(vtod, GeneratorSet):
        return []
    if not (rates := next((each.point for each in vtod.load_up if each.type == warmth), ())):
        return []
    soaks = [point for soak in vtod.soak_time if soak.type == warmth for point in soak.point]
    block = vtod.block_loading
    output = (getattr(block, warmth.lower()) if block and block.flag else None) or _ZERO
    marks = {output, *(point.quantity or _ZERO for point in rates), *(point.quantity for point in soaks)}
    top = _stable_generation(vtod) or max(marks)
    minutes, profile = _ZERO, [(_ZERO, _ZERO)]
    for mark in sorted(mark for mark in {*marks, top} if output <= mark <= max(top, output)):
        if mark > output:
            if not (rate := _rate_at(rates, output)):
                break
            minutes, output = minutes + (mark - output) / rate, mark
        profile.append((minutes, output))
        if pause := sum(point.time for point in soaks if point.quantity == mark):
            minutes += pause
            profile.append((minutes, output))
    return list(dict.fromkeys(profile))


def ramp_profile(vtod: Document, way: str, capacity: Decimal | None) -> list[Point]:
    """The rate at each output. A set without ramp steps is drawn at its fastest ramp."""
    if not isinstance(vtod, GeneratorSet | DemandSet):
        return []
    lowest = _stable_generation(vtod) if isinstance(vtod, GeneratorSet) else _ZERO
    rates = next((ramp.point for ramp in getattr(vtod, "ramp_rate", ()) if ramp.type == way), ())
    if not rates and (fastest := getattr(vtod.max_ramp_rate, way.lower(), None)):
        rates = (RatePoint(rate=fastest),)
    starts = [point.quantity or lowest for point in rates]
    ends = [*starts[1:], max(capacity or _ZERO, *starts, lowest + 1)] if rates else []
    return steps(zip(starts, ends, (point.rate for point in rates), strict=True))


def _stable_generation(vtod: GeneratorSet) -> Decimal:
    return (vtod.minimum_stable_generation.quantity if vtod.minimum_stable_generation else None) or _ZERO


def _rate_at(rates: Sequence[RatePoint], output: Decimal) -> Decimal:
    return next((point.rate for point in reversed(rates) if (point.quantity or _ZERO) <= output), _ZERO)
