"""What generator and demand offers have in common."""

from collections.abc import Iterator

from market.documents.demand import DemandTerms
from market.documents.generator import GeneratorTerms, Prices, PriceTakerDetail
from market.documents.offers import DayOffer, DecrementalPrice, Forecast, Nominations
from market.portfolio import Context, Unit
from market.rules.engine import HERE, Fault, rule
from market.rules.wording import WINDOW_NOT_OPEN, in_range, why_shut

NEGATIVE_COST = "The {0} value of {1} {2} must be greater than or equal to 0 {2}"


def negative_forecasts(forecast: Forecast) -> Iterator[Fault]:
    for field in ("maximum_mw", "minimum_mw"):
        if (value := getattr(forecast, field)) < 0:
            yield Fault(field, f"{field} cannot be below zero ({value}).", field, value, *forecast.bounds)


@rule("gate-not-open", market=WINDOW_NOT_OPEN)
def gate_is_open(offer: DayOffer, context: Context) -> Iterator[Fault]:
    if context.now not in (window := offer.window(context.timetable)):
        message = f"The {offer.gate_window} gate for {offer.trading_date} {why_shut(window, context.now)}."
        yield Fault(HERE, message, offer.trading_date, "DAM")


@rule(
    "maximum-below-minimum",
    market="The maximum_mw value of {0} must be greater than or equal to the minimum_mw value of {1} " + in_range(2),
)
def availability_reaches_the_minimum(forecast: Forecast) -> Iterator[Fault]:
    high, low = forecast.maximum_mw, forecast.minimum_mw
    if high < low:
        yield Fault(
            "maximum_mw", f"maximum_mw ({high}) cannot be below minimum_mw ({low}).", high, low, *forecast.bounds
        )


@rule("maker-and-taker", market="Only one price_maker_detail or price_taker_detail {0} is allowed per {1}")
def offer_makes_or_takes_the_price(offer: GeneratorTerms | DemandTerms) -> Iterator[Fault]:
    if offer.price_maker_detail and offer.price_taker_detail:
        words = ("elements", "Gen Offer") if isinstance(offer, GeneratorTerms) else ("element", offer.noun)
        yield Fault("price_taker_detail", "Give price_maker_detail or price_taker_detail, not both.", *words)


@rule("negative-cost", market=NEGATIVE_COST)
def no_load_cost_is_not_negative(prices: Prices, unit: Unit) -> Iterator[Fault]:
    if prices.no_load_cost and (cost := prices.no_load_cost.value) < 0:
        # The market's message to a price taker does say "MWh".
        measure = "MWh" if isinstance(prices, PriceTakerDetail) else unit.currency
        yield Fault(("no_load_cost", "value"), f"A cost cannot be below zero ({cost}).", "no_load_cost", cost, measure)


@rule(
    "nomination-missing",
    market='The nomination_profile element must be present when resource_type is "PRED_PR_TAKER_GEN", '
    '"VAR_PR_TAKER_GEN" or unit under test',
)
def price_taker_nominates(detail: Nominations) -> Iterator[Fault]:
    if not detail.nomination_profile:
        yield Fault("nomination_profile", "Give a nomination for each half hour.")


@rule(
    "decremental-price-missing",
    market="The decremental_price element must be present when resource_type is PRED_PR_TAKER_GEN, VAR_PR_TAKER_GEN "
    "or unit under test",
)
def price_taker_gives_decremental_prices(detail: Nominations) -> Iterator[Fault]:
    if not detail.decremental_price:
        yield Fault("decremental_price", "Give a decremental price of 0 for each half hour.")


@rule("decremental-price", market="The {0} value of {1} must be equal to 0 " + in_range(2))
def decremental_price_is_zero(price: DecrementalPrice) -> Iterator[Fault]:
    if price.value:
        message = f"The decremental price must be 0, not {price.value}."
        yield Fault("value", message, "decremental_price", price.value, *price.bounds)
