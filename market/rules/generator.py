"""A generator's offer: the parts its type needs, and its costs."""

from collections.abc import Iterator
from itertools import pairwise

from market.documents.generator import FuelUse, GeneratorTerms, PriceTakerDetail, StartUpCosts
from market.documents.offers import Forecast
from market.portfolio import Unit
from market.rules.engine import HERE, Fault, rule
from market.rules.offers import NEGATIVE_COST, negative_forecasts
from market.rules.wording import in_range
from market.shapes import Shape

_PRICES = {"pq_curve": "a price-quantity curve", "startup_cost": "start-up costs", "no_load_cost": "a no-load cost"}


@rule("forecast-missing", market="The forecast element must be present")
def forecast_is_given(offer: GeneratorTerms, shape: Shape) -> Iterator[Fault]:
    if shape.needs_forecast and not offer.forecast:
        yield Fault("forecast", "Give a forecast of availability for each half hour.")


@rule("negative-forecast", market="The {0} value of {1} must be greater than 0 " + in_range(2))
def forecast_is_not_negative(forecast: Forecast, offer: GeneratorTerms) -> Iterator[Fault]:
    yield from negative_forecasts(forecast)


@rule("secondary-fuel")
def secondary_fuel_is_registered(use: FuelUse, unit: Unit) -> Iterator[Fault]:
    if use.type == "SECONDARY" and not unit.secondary_fuel:
        yield Fault("type", f"{unit.name} is not registered as dual fuel, so it has no secondary fuel.")


@rule(
    "maker-detail-missing",
    market='The price_maker_detail element must be present when resource_type is "PRED_PR_MAKER_GEN" or '
    '"VAR_PR_MAKER_GEN"',
)
def price_maker_gives_prices(offer: GeneratorTerms, shape: Shape) -> Iterator[Fault]:
    if shape.takes_price:
        return
    if not (detail := offer.price_maker_detail):
        message = f"{shape.unit.name} is a price maker that is not under test, so it offers a curve and costs."
        yield Fault("price_maker_detail", message)
        return
    for part, name in _PRICES.items():
        if not getattr(detail, part):
            yield Fault(("price_maker_detail", part), f"A price maker's offer needs {name}.")


@rule(
    "taker-detail-missing",
    market='The price_taker_detail element must be present when resource_type is "PRED_PR_TAKER_GEN", '
    '"VAR_PR_TAKER_GEN" or Under Test is true',
)
def price_taker_gives_its_detail(offer: GeneratorTerms, shape: Shape) -> Iterator[Fault]:
    if shape.takes_price and not offer.price_taker_detail:
        why = f"under test on {shape.day}" if shape.under_test else "a price taker"
        yield Fault("price_taker_detail", f"{shape.unit.name} is {why}, so it offers a nomination for each half hour.")


@rule(
    "taker-prices-missing",
    market="The {0} element must be presented in price_taker_detail element when resource type is PRED_PR_TAKER_GEN",
)
def predictable_price_taker_gives_prices(detail: PriceTakerDetail, shape: Shape) -> Iterator[Fault]:
    for part, name in _PRICES.items():
        if shape.takes_price and shape.is_priced and not getattr(detail, part):
            yield Fault(part, f"A predictable price taker's offer needs {name}.", part)


@rule(
    "taker-prices-not-allowed",
    market="The {0} element can not be submitted in price_taker_detail element when resource type is {1}",
)
def other_price_takers_give_no_prices(detail: PriceTakerDetail, shape: Shape) -> Iterator[Fault]:
    for part, name in _PRICES.items():
        tolerated = part == "no_load_cost" and not shape.is_variable
        if not shape.is_priced and getattr(detail, part) and not tolerated:
            who = "A unit under test" if shape.under_test else "A variable price taker"
            yield Fault(part, f"{who} cannot offer {name}.", part, shape.unit.type)


@rule(
    "start-up-missing",
    market="Start-up costs for cold, warm or hot states. At least one and up to three values must be provided",
)
def cold_start_has_a_cost(costs: StartUpCosts) -> Iterator[Fault]:
    if costs.cold is None:
        yield Fault("cold" if costs.given() else HERE, "Give the cost of a cold start. Hot and warm are optional.")


@rule("negative-start-up", market=NEGATIVE_COST)
def start_up_costs_are_not_negative(costs: StartUpCosts, unit: Unit) -> Iterator[Fault]:
    for state, cost in costs.given():
        if cost < 0:
            yield Fault(state, f"A {state} start cannot cost less than zero ({cost}).", state, cost, unit.currency)


@rule("start-up-order", market="The {0} start-up costs must be greater than or equal to {1} start-up costs")
def colder_starts_cost_no_less(costs: StartUpCosts) -> Iterator[Fault]:
    for (warmer, low), (colder, high) in pairwise(costs.given()):
        if high < low:
            message = f"A {colder} start ({high}) cannot cost less than a {warmer} start ({low})."
            yield Fault(colder, message, colder, warmer)
