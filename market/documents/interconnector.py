"""An interconnector user's commercial offer."""

from typing import Annotated

from market.documents.offers import DayOffer, Pairs
from market.documents.queries import InterconnectorOfferQuery
from market.documents.ranges import Ranged, Ranges
from market.values import Megawatts, Number
from market.vocabulary import ResourceType


class Capacity(Ranged):
    maximum_import_capacity_mw: Megawatts
    maximum_export_capacity_mw: Megawatts


class RangedCurve(Pairs, Ranged):
    pass


class InterconnectorOffer(DayOffer):
    """Capacity and a curve for each period of one gate. Imports are positive and exports negative."""

    element = "sem_interconnector_offer"
    noun = "Interconnector Offer"
    sequence = 7
    framing = {"version_no": "1.0"}
    resource_types = (ResourceType.INTERCONNECTOR,)
    query = InterconnectorOfferQuery

    priority_order: Annotated[int, Number("0", "9999")] | None = None
    interconnector_capacity: Ranges[Capacity] = ()
    pq_curve: Ranges[RangedCurve] = ()
