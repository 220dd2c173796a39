"""Pumped storage and energy-limited generators."""

from collections.abc import Iterator
from decimal import Decimal

from market.documents.generator import GeneratorOffer, GeneratorTerms, Prices, PumpStorageDetail, StartUpCosts
from market.documents.offers import Curve, Forecast
from market.documents.ranges import spread
from market.gates import Gate
from market.portfolio import Context, Unit
from market.rules.engine import Fault, rule
from market.rules.wording import in_range
from market.shapes import Shape


def _wrong_minimum_output(forecast: Forecast, unit: Unit) -> Iterator[Fault]:
    value = forecast.minimum_output_mw
    if value > 0 or (value < 0 and not unit.pump_storage):
        wanted = "0 or below for pumped storage" if unit.pump_storage else "0 for a unit that does not pump"
        message = f"minimum_output_mw must be {wanted}, not {value}."
        yield Fault("minimum_output_mw", message, "minimum_output_mw", value, *forecast.bounds)


@rule("minimum-output", market="The {0} value of {1} MWh must be equal to 0 for non pumps " + in_range(2))
def only_pumps_go_below_zero(forecast: Forecast, offer: GeneratorTerms, shape: Shape) -> Iterator[Fault]:
    if shape.day and not shape.unit.pump_storage:
        yield from _wrong_minimum_output(forecast, shape.unit)


@rule("pump-minimum-output", market="The {0} value of {1} MWh must be negative for Pumps " + in_range(2))
def pumps_can_go_down_to_zero(forecast: Forecast, offer: GeneratorTerms, shape: Shape) -> Iterator[Fault]:
    if shape.day and shape.unit.pump_storage:
        yield from _wrong_minimum_output(forecast, shape.unit)


@rule(
    "standing-minimum-output",
    market="The {0} value of {1} MWh must be negative or equal to 0 for standing bid with day type ALL " + in_range(2),
)
def minimum_output_suits_every_day(forecast: Forecast, offer: GeneratorTerms, shape: Shape) -> Iterator[Fault]:
    if not shape.day:
        yield from _wrong_minimum_output(forecast, shape.unit)


@rule(
    "pump-detail-missing", market="The pump_storage_detail element must be present when pump_storage_flag is set to Y"
)
def pumped_storage_gives_its_reservoir(offer: GeneratorTerms, shape: Shape) -> Iterator[Fault]:
    if shape.day and shape.unit.pump_storage and not offer.pump_storage_detail:
        where = ("pump_storage_detail", "target_reservoir_level_mwh")
        yield Fault(where, f"{shape.unit.name} is pumped storage, so give its target reservoir level.")


@rule(
    "pump-detail-not-allowed",
    market="The pump_storage_detail element can not be submitted when pump_storage_flag is set to N",
)
def other_units_have_no_reservoir(offer: GeneratorTerms, unit: Unit) -> Iterator[Fault]:
    if offer.pump_storage_detail and not unit.pump_storage:
        yield Fault("pump_storage_detail", f"{unit.name} is not registered as pumped storage.")


def _reservoir_levels(detail: PumpStorageDetail, shape: Shape) -> Iterator[tuple[str, Decimal]]:
    for field in ("target_reservoir_level_mwh", "operational_reservoir_capacity_limit_mwh"):
        if shape.day and (level := getattr(detail, field)) is not None:
            yield field, level


@rule(
    "reservoir-maximum",
    market="The {0} value of {1} must not exceed the Maximum Reservoir storage capacity value of {2}",
)
def reservoir_does_not_overflow(detail: PumpStorageDetail, shape: Shape) -> Iterator[Fault]:
    for field, level in _reservoir_levels(detail, shape):
        if (most := shape.unit.max_reservoir_cap) is not None and level > most:
            yield Fault(field, f"{level} MWh is above the registered maximum of {most} MWh.", field, level, most)


@rule(
    "reservoir-minimum",
    market="The {0} value of {1} must not fall below the Minimum Reservoir storage capacity value of {2}",
)
def reservoir_does_not_run_dry(detail: PumpStorageDetail, shape: Shape) -> Iterator[Fault]:
    for field, level in _reservoir_levels(detail, shape):
        if (least := shape.unit.min_reservoir_cap) is not None and level < least:
            yield Fault(field, f"{level} MWh is below the registered minimum of {least} MWh.", field, level, least)


@rule("negative-pump-cost")
def pumping_costs_are_not_negative(detail: PumpStorageDetail) -> Iterator[Fault]:
    for field in ("spin_generation_cost", "spin_pump_cost", "minimum_generation_cost"):
        if (cost := getattr(detail, field)) and cost < 0:
            yield Fault(field, f"A cost cannot be below zero ({cost}).")


@rule("pump-curve", market="The price and quantity in the PQ Curve must be equal to 0 when the unit is pumped storage.")
def pumped_storage_has_no_price(curve: Curve, unit: Unit) -> Iterator[Fault]:
    for index, point in enumerate(curve.point):
        if unit.pump_storage and (point.price or point.quantity):
            yield Fault(("point", index), "Pumped storage offers the single pair 0, 0.")


@rule(
    "pump-start-up", market="The {0} startup_cost value of {1} {2} must be equal to 0 when the unit is pumped storage"
)
def pumped_storage_starts_for_nothing(costs: StartUpCosts, unit: Unit) -> Iterator[Fault]:
    for state, cost in costs.given():
        if unit.pump_storage and cost:
            yield Fault(state, f"Pumped storage starts at a cost of 0, not {cost}.", state, cost, unit.currency)


@rule("pump-no-load", market="The no_load_cost value of {0} {1} must be equal to 0 when the unit is pumped storage")
def pumped_storage_idles_for_nothing(prices: Prices, unit: Unit) -> Iterator[Fault]:
    if unit.pump_storage and prices.no_load_cost and (cost := prices.no_load_cost.value):
        message = f"Pumped storage has a no-load cost of 0, not {cost}."
        yield Fault(("no_load_cost", "value"), message, cost, unit.currency)


@rule(
    "energy-limit-missing", market="The energy_limit_detail element must be present when energy_limit_flag is set to Y"
)
def energy_limited_unit_gives_its_limit(offer: GeneratorTerms, unit: Unit) -> Iterator[Fault]:
    if unit.energy_limited and not offer.energy_limit_detail:
        yield Fault("energy_limit_detail", f"{unit.name} is energy limited, so give its limit.")


@rule(
    "energy-limit-not-allowed",
    market="The energy_limit_detail element can not be submitted when energy_limit_flag is set to N",
)
def other_units_have_no_energy_limit(offer: GeneratorTerms, unit: Unit) -> Iterator[Fault]:
    if offer.energy_limit_detail and not unit.energy_limited:
        yield Fault("energy_limit_detail", f"{unit.name} is not registered as energy limited.")


@rule("energy-limit-after-ea", level="warning")
def energy_limit_counts_only_in_ea(offer: GeneratorOffer, context: Context) -> Iterator[Fault]:
    if offer.gate_window is Gate.EA or not isinstance(earlier := context.ea_offer, GeneratorOffer):
        return
    message = f"The market keeps the energy limit that it had in EA, and ignores a change in {offer.gate_window}."
    if offer.energy_limit_detail != earlier.energy_limit_detail:
        yield Fault("energy_limit_detail", message)
    flags, earlier_flags = spread(offer.energy_limit_period_flag), spread(earlier.energy_limit_period_flag)
    window = context.timetable.trading_window(offer.trading_date, offer.gate_window)
    if changed := [period for period in window if flags.get(period) != earlier_flags.get(period)]:
        yield Fault("energy_limit_period_flag", message, periods=changed)
