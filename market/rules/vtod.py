"""VTOD sets, and the daily choice of one."""

from collections.abc import Iterator
from itertools import pairwise

from market.documents.queries import ChoiceQuery
from market.documents.vtod import (
    BlockLoading,
    GeneratorSet,
    MaxRampRate,
    Points,
    PumpParameters,
    RampRate,
    Rates,
    Region,
    RestrictedRegions,
    TimeLimits,
    VtodChoice,
)
from market.gates import Gate
from market.portfolio import Context, Unit
from market.rules.engine import HERE, Fault, rule
from market.rules.wording import WINDOW_NOT_OPEN, why_shut


@rule("block-load-missing")
def block_loading_gives_every_load(loading: BlockLoading) -> Iterator[Fault]:
    for state in ("hot", "warm", "cold"):
        if loading.flag and getattr(loading, state) is None:
            yield Fault(state, f"Block loading is on, so give the block load for a {state} start.")


@rule("point-count")
def element_has_its_number_of_points(element: Points) -> Iterator[Fault]:
    if not element.fewest <= len(element.point) <= element.most:
        wanted = element.most if element.fewest == element.most else f"{element.fewest} to {element.most}"
        yield Fault("point", f"This takes {wanted} points, and has {len(element.point)}.")


@rule("first-point-quantity")
def first_rate_has_no_quantity(rates: Rates) -> Iterator[Fault]:
    if rates.point and rates.point[0].quantity is not None:
        yield Fault(("point", 0, "quantity"), "The first rate applies from the start, so it takes no quantity.")


@rule("later-point-quantity")
def later_rates_have_a_quantity(rates: Rates) -> Iterator[Fault]:
    for index, point in enumerate(rates.point):
        if index and point.quantity is None:
            yield Fault(("point", index, "quantity"), "Give the output from which this rate applies.")


@rule("repeated-type")
def each_type_appears_once(vtod: GeneratorSet) -> Iterator[Fault]:
    for name in ("load_up", "ramp_rate", "soak_time"):
        types = [item.type for item in getattr(vtod, name)]
        for index, kind in enumerate(types):
            if kind in types[:index]:
                yield Fault((name, index), f"{name} of type {kind} can appear only once.")


@rule("region-count")
def one_or_two_restricted_regions(regions: RestrictedRegions) -> Iterator[Fault]:
    if not 1 <= len(regions.region) <= 2:
        yield Fault("region", f"Give 1 or 2 restricted regions, not {len(regions.region)}.")


@rule("zero-ramp-rate")
def ramp_rates_are_above_zero(ramp: RampRate) -> Iterator[Fault]:
    for index, point in enumerate(ramp.point):
        if not point.rate:
            yield Fault(("point", index, "rate"), "A ramp rate must be above zero.")


@rule("zero-maximum-ramp-rate")
def maximum_ramp_rates_are_above_zero(rates: MaxRampRate) -> Iterator[Fault]:
    for direction, rate in rates:
        if rate == 0:
            yield Fault(direction, "A ramp rate must be above zero.")


@rule("cycle-efficiency")
def cycle_efficiency_is_a_percentage(pump: PumpParameters) -> Iterator[Fault]:
    if (efficiency := pump.pump_storage_cycle_efficiency) and efficiency > 100:
        yield Fault("pump_storage_cycle_efficiency", f"Cycle efficiency is from 0 to 100, not {efficiency}.")


@rule("breakpoints-fall", level="warning")
def ramp_breakpoints_rise(ramp: RampRate) -> Iterator[Fault]:
    for index, (before, after) in enumerate(pairwise(point.quantity for point in ramp.point), start=1):
        if before is not None and after is not None and after < before:
            yield Fault(("point", index, "quantity"), f"This output ({after}) is below the one before it ({before}).")


@rule("region-backwards", level="warning")
def region_starts_before_it_ends(region: Region) -> Iterator[Fault]:
    if region.end < region.start:
        yield Fault("end", f"The region ends ({region.end}) below its start ({region.start}).")


@rule("time-limits-backwards", level="warning")
def longest_time_reaches_the_shortest(limits: TimeLimits) -> Iterator[Fault]:
    if limits.min is not None and limits.max is not None and limits.max < limits.min:
        yield Fault("max", f"The longest time ({limits.max}) is below the shortest ({limits.min}).")


@rule("choice-in-wd1")
def set_is_chosen_a_day_ahead(choice: VtodChoice | ChoiceQuery) -> Iterator[Fault]:
    if choice.gate_window is Gate.WD1:
        yield Fault("gate_window", "A VTOD set is chosen in EA or EA2. WD1 takes no choice.")


@rule("choice-not-open", market=WINDOW_NOT_OPEN)
def choice_window_is_open(choice: VtodChoice, context: Context) -> Iterator[Fault]:
    if choice.gate_window is not Gate.WD1 and context.now not in (window := choice.window(context.timetable)):
        message = f"The {choice.gate_window} choice for {choice.trading_date} {why_shut(window, context.now)}."
        yield Fault(HERE, message, choice.trading_date, "DAM")


@rule("set-not-approved")
def chosen_set_is_approved(choice: VtodChoice, unit: Unit) -> Iterator[Fault]:
    if choice.set_number not in unit.approved_sets:
        yield Fault("set_number", f"The market has not approved set {choice.set_number} for {unit.name}.")
