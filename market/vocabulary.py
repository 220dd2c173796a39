"""The market's closed lists of names."""

from datetime import date
from enum import StrEnum


class ResourceType(StrEnum):
    PPMG = "PRED_PR_MAKER_GEN"
    PPTG = "PRED_PR_TAKER_GEN"
    VPMG = "VAR_PR_MAKER_GEN"
    VPTG = "VAR_PR_TAKER_GEN"
    APTG = "AUTO_PR_TAKER_GEN"
    DEMAND = "PR_MAKER_DEMAND_UNIT"
    INTERCONNECTOR = "INTERCONNECTOR"


OFFERING_GENERATORS = (ResourceType.PPMG, ResourceType.PPTG, ResourceType.VPMG, ResourceType.VPTG)


class Jurisdiction(StrEnum):
    ROI = "ROI"
    NI = "NI"

    @property
    def currency(self) -> str:
        return "GBP" if self is Jurisdiction.NI else "EUR"


class DayType(StrEnum):
    MON = "MON"
    TUE = "TUE"
    WED = "WED"
    THU = "THU"
    FRI = "FRI"
    SAT = "SAT"
    SUN = "SUN"
    ALL = "ALL"

    @classmethod
    def of(cls, day: date) -> "DayType":
        return list(cls)[day.weekday()]


class ReallocationType(StrEnum):
    ENERGY = "ENERGY_PAYMENT"
    CAPACITY = "CAPACITY_PAYMENT"

    @classmethod
    def _missing_(cls, value: object) -> "ReallocationType | None":
        # The market's tables use the plural and its samples the singular.
        return next((member for member in cls if value == f"{member}S"), None)


class OperatorStatus(StrEnum):
    """Where the market operator's own approval of an accepted request stands."""

    RECEIVED = "RECEIVED"
    IN_PROGRESS = "IN_PROGRESS"
    INCOMPLETE = "INCOMPLETE"
    APPROVED = "APPROVED"
    DENIED = "DENIED"
    CANCELLED = "CANCELLED"


REGISTRATION_STATUSES = {
    "RECEIVED": OperatorStatus.RECEIVED,
    "IN_PROGRESS": OperatorStatus.IN_PROGRESS,
    "INCOMPLETE": OperatorStatus.INCOMPLETE,
    "ACCEPTED": OperatorStatus.APPROVED,
    "DENY": OperatorStatus.DENIED,
    "CANCEL": OperatorStatus.CANCELLED,
}
"""The registration system has its own words for them."""
