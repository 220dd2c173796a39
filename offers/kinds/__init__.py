"""The kinds of request that are about a unit."""

from offers.kinds import day_offers, standing, under_test, vtod  # noqa: F401
