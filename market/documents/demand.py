"""A demand side unit's commercial offer."""

from market.documents.base import Element
from market.documents.offers import Cost, Curve, DayOffer, Forecast, Nominations, Offer, StandingOffer
from market.documents.queries import DemandOfferQuery
from market.documents.ranges import Ranges
from market.vocabulary import ResourceType


class DemandPrices(Element):
    pq_curve: Curve | None = None
    shutdown_cost: Cost | None = None


class DemandTerms(Offer):
    element = "sem_demand_offer"
    noun = "Demand Offer"
    sequence = 3
    resource_types = (ResourceType.DEMAND,)
    query = DemandOfferQuery

    forecast: Ranges[Forecast] = ()
    price_maker_detail: DemandPrices | None = None
    price_taker_detail: Nominations | None = None


class DemandOffer(DemandTerms, DayOffer):
    """A demand side unit's offer for one gate of one Trading Day."""


class StandingDemandOffer(DemandTerms, StandingOffer):
    """A demand side unit's default offer for a weekday, or for ALL days."""
