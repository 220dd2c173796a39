"""Hypothesis strategies for any document, built from its fields so that a new one is covered at once."""

from datetime import UTC, date, datetime
from decimal import Decimal
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from market.calendar import FIRST_DATE, LAST_DATE
from market.documents.base import Element
from market.values import Number, Text

PATIENT = settings(deadline=None, suppress_health_check=[HealthCheck.too_slow])
"""A busy machine must not fail a test."""

days = st.dates(FIRST_DATE, LAST_DATE)
instants = st.datetimes(datetime(2001, 1, 1), datetime(2098, 12, 31), timezones=st.just(UTC))  # noqa: DTZ001
_LETTERS = st.sampled_from(" <>&\"'-_09AZaz€é語😀")


def texts(longest):
    return st.text(_LETTERS, min_size=1, max_size=min(longest, 40)).filter(str.strip)


@cache
def elements(model):
    fields = {name: _values(field.annotation, field.metadata) for name, field in model.model_fields.items()}
    return st.builds(model, **fields)


def _values(annotation, marks=()):
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _values(arguments[0], arguments[1:])
    if origin in (Union, UnionType):
        return st.one_of(*map(_values, arguments))
    if origin is tuple:
        return st.lists(_values(arguments[0]), max_size=3).map(tuple)
    if origin is Literal:
        return st.sampled_from(arguments)
    if issubclass(annotation, Element):
        return elements(annotation)
    if issubclass(annotation, Enum):
        return st.sampled_from(annotation)
    return _scalars(annotation, marks)


def _scalars(annotation, marks):
    match marks:
        case [Number(low=low, high=high, places=0)]:
            return st.integers(int(low), int(high))
        case [Number(low=low, high=high, places=places)]:
            steps = st.integers(*(int(Decimal(limit).scaleb(places)) for limit in (low, high)))
            return steps.map(lambda step: Decimal(step).scaleb(-places))
        case [Text(longest=longest, form="plain" | "digits" as form)]:
            return st.text("09" if form == "digits" else "aZ_0 -", min_size=1, max_size=longest).filter(str.strip)
        case [Text(longest=longest)]:
            return texts(longest)
    return {NoneType: st.none(), bool: st.booleans(), date: days}[annotation]
