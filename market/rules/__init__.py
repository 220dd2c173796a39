"""The market's rules. Importing a module of rules puts them in force."""

from market.rules import (  # noqa: F401
    curves,
    demand,
    generator,
    interconnector,
    offers,
    periods,
    queries,
    reallocation,
    registration,
    standing,
    storage,
    transaction,
    under_test,
    units,
    vtod,
)
from market.rules.engine import RULES, apply_rules, check

__all__ = ["RULES", "apply_rules", "check"]
