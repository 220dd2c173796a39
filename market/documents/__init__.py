"""One frozen, typed document for each request that the market takes."""

from market.documents.base import Action, Document
from market.documents.company import Application, Bank, Contact, MarketUser
from market.documents.demand import DemandOffer, StandingDemandOffer
from market.documents.generator import GeneratorOffer, StandingGeneratorOffer
from market.documents.interconnector import InterconnectorOffer
from market.documents.offers import StandingOffer
from market.documents.queries import (
    ChoiceQuery,
    DemandOfferQuery,
    DemandSetQuery,
    GeneratorOfferQuery,
    GeneratorSetQuery,
    InterconnectorOfferQuery,
    ReallocationQuery,
    UnderTestQuery,
)
from market.documents.reallocation import Reallocation, ReallocationCancellation
from market.documents.registration import RegistrationQuery
from market.documents.resources import FacilityTransfer, Generator, InterconnectorUnit, Load, NettingGenerator
from market.documents.under_test import UnderTest, UnderTestCancellation
from market.documents.vtod import DemandSet, GeneratorSet, VtodChoice

DOCUMENTS: tuple[type[Document], ...] = (
    GeneratorOffer,
    StandingGeneratorOffer,
    GeneratorOfferQuery,
    DemandOffer,
    StandingDemandOffer,
    DemandOfferQuery,
    InterconnectorOffer,
    InterconnectorOfferQuery,
    GeneratorSet,
    GeneratorSetQuery,
    DemandSet,
    DemandSetQuery,
    VtodChoice,
    ChoiceQuery,
    Reallocation,
    ReallocationCancellation,
    ReallocationQuery,
    UnderTest,
    UnderTestCancellation,
    UnderTestQuery,
    Application,
    MarketUser,
    Contact,
    Bank,
    Generator,
    Load,
    NettingGenerator,
    FacilityTransfer,
    InterconnectorUnit,
    RegistrationQuery,
)

_BY_NAME = {(model.action, model.element, issubclass(model, StandingOffer)): model for model in DOCUMENTS}


def model_for(action: Action, element: str, *, standing: bool) -> type[Document] | None:
    return _BY_NAME.get((action, element, standing)) or _BY_NAME.get((action, element, False))
