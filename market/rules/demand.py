"""A demand side unit's offer."""

from collections.abc import Iterator

from market.documents.demand import DemandPrices, DemandTerms
from market.documents.offers import Forecast
from market.rules.engine import Fault, rule
from market.rules.offers import negative_forecasts
from market.rules.wording import in_range
from market.shapes import Shape


@rule("demand-forecast-missing", market="The forecast element must be presented")
def demand_forecast_is_given(offer: DemandTerms) -> Iterator[Fault]:
    if not offer.forecast:
        yield Fault("forecast", "Give a forecast of availability for each half hour.")


@rule(
    "demand-negative-forecast", market="The {0} value of {1} MWh must be greater than or equal to 0 MWh " + in_range(2)
)
def demand_forecast_is_not_negative(forecast: Forecast, offer: DemandTerms) -> Iterator[Fault]:
    yield from negative_forecasts(forecast)


@rule("demand-minimum-output", market="The {0} value of {1} MWh must be less than or equal to 0 MWh " + in_range(2))
def demand_minimum_output_is_not_positive(forecast: Forecast, offer: DemandTerms) -> Iterator[Fault]:
    if (value := forecast.minimum_output_mw) > 0:
        message = f"minimum_output_mw must be 0 or below, not {value}."
        yield Fault("minimum_output_mw", message, "minimum_output_mw", value, *forecast.bounds)


@rule(
    "demand-maker-detail-missing",
    market="The price_maker_detail element must be present when the unit is not under test",
)
def demand_unit_gives_prices(offer: DemandTerms, shape: Shape) -> Iterator[Fault]:
    if not shape.under_test and not offer.price_maker_detail:
        message = f"{shape.unit.name} is not under test, so it offers a curve and a shut-down cost."
        yield Fault("price_maker_detail", message)


@rule("demand-prices-missing")
def demand_prices_are_whole(prices: DemandPrices) -> Iterator[Fault]:
    for part, name in {"pq_curve": "a price-quantity curve", "shutdown_cost": "a shut-down cost"}.items():
        if not getattr(prices, part):
            yield Fault(part, f"A demand side offer needs {name}.")


@rule("negative-shutdown-cost")
def shutdown_cost_is_not_negative(prices: DemandPrices) -> Iterator[Fault]:
    if prices.shutdown_cost and (cost := prices.shutdown_cost.value) < 0:
        yield Fault(("shutdown_cost", "value"), f"A cost cannot be below zero ({cost}).")


@rule(
    "demand-taker-detail-missing", market="The price_taker_detail element must be present when the unit is under test"
)
def demand_unit_under_test_nominates(offer: DemandTerms, shape: Shape) -> Iterator[Fault]:
    if shape.under_test and not offer.price_taker_detail:
        message = f"{shape.unit.name} is under test on {shape.day}, so it offers a nomination for each half hour."
        yield Fault("price_taker_detail", message)
