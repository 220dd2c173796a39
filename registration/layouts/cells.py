"""A form's cell for a registration field. Its type, choices and need come from the document."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import Any, Literal, get_args, get_origin

from approvals.layouts.tables import Cell, Section, fields
from market.documents.registration import Registration

WORDS = {"Y": "Yes", "N": "No", "P": "Pass", "F": "Fail", "ROI": "Ireland", "NI": "Northern Ireland"}


def _types_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for inner in get_args(annotation):
            yield from _types_in(inner)


def options_of(model: type[Registration], name: str) -> list[str]:
    for each in _types_in(model.model_fields[name].annotation):
        if get_origin(each) is Literal:
            return list(get_args(each))
        if isinstance(each, type) and issubclass(each, Enum):
            return [member.value for member in each]
    return []


def control_of(model: type[Registration], name: str) -> Literal["number", "text", "date"]:
    types = list(_types_in(model.model_fields[name].annotation))
    return "date" if date in types else "number" if Decimal in types or int in types else "text"


class Cells:
    def __init__(self, model: type[Registration]) -> None:
        self.model = model

    def __call__(self, name: str, label: str, unit: str = "", words: Mapping[str, str] = WORDS, **details: Any) -> Cell:
        details.setdefault("choices", [(option, words.get(option, option)) for option in options_of(self.model, name)])
        details.setdefault("is_optional", name not in self.model.mandatory())
        return Cell(name, label, unit, control_of(self.model, name), **details)

    def constant(self, name: str, label: str) -> Cell:
        """For a field that has only one allowed value."""
        return self(name, label, asked=False, implied=options_of(self.model, name)[0])

    def dates(self) -> Section:
        return fields(
            "Dates",
            self("eff_date", "Effective from", help="It takes over from the version before it."),
            self("exp_date", "Expires", help="The last day on which it applies."),
            self("notification_comment", "Note to the operator"),
        )
