"""Which parts an offer needs, for one unit on one day. The rules and the editor both ask here."""

from dataclasses import dataclass
from datetime import date

from market.portfolio import Unit
from market.vocabulary import ResourceType


@dataclass(frozen=True)
class Shape:
    unit: Unit
    day: date | None
    """None for a standing offer for ALL days."""

    @property
    def under_test(self) -> bool:
        return self.day is not None and self.unit.is_under_test(self.day)

    @property
    def takes_price(self) -> bool:
        return self.under_test or self.unit.type in (ResourceType.PPTG, ResourceType.VPTG)

    @property
    def is_priced(self) -> bool:
        """Whether it carries a curve and costs."""
        return not self.under_test and self.unit.type is not ResourceType.VPTG

    @property
    def is_variable(self) -> bool:
        return self.unit.type in (ResourceType.VPMG, ResourceType.VPTG)

    @property
    def needs_forecast(self) -> bool:
        return self.unit.type is not ResourceType.VPTG
