"""For each subject of a unit, the document that names it and says nothing else."""

from datetime import date

from market.documents.demand import DemandOffer, StandingDemandOffer
from market.documents.generator import GeneratorOffer, StandingGeneratorOffer
from market.documents.interconnector import InterconnectorOffer
from market.documents.offers import DayOffer, StandingOffer
from market.documents.vtod import DEFAULT_SET, DemandSet, GeneratorSet, VtodChoice, VtodSet
from market.gates import Gate
from market.vocabulary import DayType, ResourceType
from registration.queries.units import RegisteredUnit

_DAY_OFFERS: dict[str, type[DayOffer]] = {
    ResourceType.DEMAND: DemandOffer,
    ResourceType.INTERCONNECTOR: InterconnectorOffer,
}


def _naming(unit: RegisteredUnit) -> dict[str, str]:
    return {"resource_name": unit.name, "resource_type": unit.facts.type}


def blank_offer(unit: RegisteredUnit, day: date, gate: Gate) -> DayOffer:
    return _DAY_OFFERS.get(unit.facts.type, GeneratorOffer).read(
        {**_naming(unit), "trading_date": day, "gate_window": gate}
    )


def blank_standing(unit: RegisteredUnit, day_type: DayType, starts: date | None = None) -> StandingOffer:
    model = StandingDemandOffer if unit.facts.type == ResourceType.DEMAND else StandingGeneratorOffer
    return model.read({**_naming(unit), "trading_date": starts, "standing": {"type": day_type}})


def blank_set(unit: RegisteredUnit, number: int) -> VtodSet:
    model = DemandSet if unit.facts.type == ResourceType.DEMAND else GeneratorSet
    return model.read({**_naming(unit), "set_number": number})


def blank_choice(unit: RegisteredUnit, day: date, gate: Gate, number: int = DEFAULT_SET) -> VtodChoice:
    return VtodChoice.read({**_naming(unit), "trading_date": day, "gate_window": gate, "set_number": number})
