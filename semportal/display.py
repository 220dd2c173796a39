"""Template filters that every page can use."""

from datetime import date, datetime
from decimal import Decimal

from django import template

from market.calendar import ZONE, day_text
from market.values import spell

register = template.Library()


@register.filter
def day(value: date | None) -> str:
    return day_text(value) if value else ""


@register.filter
def moment(value: datetime | None, clock: str = "%H:%M") -> str:
    if not value:
        return ""
    local = value.astimezone(ZONE)
    return f"{local:%a} {local.day} {local:%b}, {local:{clock}}"


@register.filter
def exact_moment(value: datetime | None) -> str:
    return f"{value.astimezone(ZONE):%Y-%m-%d %H:%M:%S %Z}" if value else ""


@register.filter
def figure(value: Decimal | None) -> str:
    return "" if value is None else spell(value.normalize())


@register.filter
def money(value: Decimal) -> str:
    return f"{value:,.2f}"
