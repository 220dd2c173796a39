"""A generator's commercial offer."""

from decimal import Decimal
from typing import Literal

from market.documents.base import Element
from market.documents.offers import Cost, Curve, DayOffer, Forecast, Nominations, Offer, StandingOffer
from market.documents.queries import GeneratorOfferQuery
from market.documents.ranges import Ranged, Ranges
from market.values import Factor, Flag, MegawattHours, Money, Percent
from market.vocabulary import OFFERING_GENERATORS


class FuelUse(Ranged):
    type: Literal["PRIMARY", "SECONDARY"]


class PumpStorageDetail(Element):
    target_reservoir_level_mwh: MegawattHours
    target_reservoir_level_percent: Percent | None = None
    prior_day_end_reservoir_level_mwh: MegawattHours | None = None
    operational_reservoir_capacity_limit_mwh: MegawattHours | None = None
    spin_generation_cost: Money | None = None
    spin_pump_cost: Money | None = None
    minimum_generation_cost: Money | None = None


class EnergyLimitDetail(Element):
    limit_mwh: MegawattHours | None = None
    limit_factor: Factor | None = None


class EnergyLimitPeriod(Ranged):
    limit_flag: Flag


class StartUpCosts(Element):
    hot: Money | None = None
    warm: Money | None = None
    cold: Money | None = None

    def given(self) -> list[tuple[str, Decimal]]:
        """From the warmest start to the coldest."""
        return [(state, cost) for state, cost in self if cost is not None]


class Prices(Element):
    pq_curve: Curve | None = None
    startup_cost: StartUpCosts | None = None
    no_load_cost: Cost | None = None


class PriceMakerDetail(Prices):
    pass


class PriceTakerDetail(Nominations, Prices):
    pass


class GeneratorTerms(Offer):
    element = "sem_gen_offer"
    noun = "Generator Offer"
    sequence = 1
    resource_types = OFFERING_GENERATORS
    query = GeneratorOfferQuery

    forecast: Ranges[Forecast] = ()
    fuel_use: Ranges[FuelUse] = ()
    pump_storage_detail: PumpStorageDetail | None = None
    energy_limit_detail: EnergyLimitDetail | None = None
    energy_limit_period_flag: Ranges[EnergyLimitPeriod] = ()
    price_maker_detail: PriceMakerDetail | None = None
    price_taker_detail: PriceTakerDetail | None = None


class GeneratorOffer(GeneratorTerms, DayOffer):
    """A generator's offer for one gate of one Trading Day."""


class StandingGeneratorOffer(GeneratorTerms, StandingOffer):
    """A generator's default offer for a weekday, or for ALL days."""
