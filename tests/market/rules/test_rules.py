import pytest

from market.calendar import Period
from market.findings import errors_in
from market.rules import RULES
from market.rules.engine import rule
from tests.market.cases import REQUEST, asking, case
from tests.market.rules import (
    curves,
    demand_and_interconnector,
    generator,
    periods,
    reallocation,
    registration,
    standing,
    storage,
    transaction,
    under_test,
    vtod,
)
from tests.market.rules.table import Row

TABLES = (
    curves,
    demand_and_interconnector,
    generator,
    periods,
    reallocation,
    registration,
    standing,
    storage,
    transaction,
    under_test,
    vtod,
)
ROWS = [row for table in TABLES for row in table.ROWS]
each_row = pytest.mark.parametrize("row", ROWS, ids=[row.code for row in ROWS])


def test_every_rule_has_a_case_that_trips_it_and_one_at_its_boundary() -> None:
    assert {row.code for row in ROWS} == set(RULES)


@each_row
def test_rule_trips_with_the_markets_message(row: Row) -> None:
    assert [finding.market_message for finding in row.trips.findings if finding.code == row.code][:1] == [row.says]


@each_row
def test_only_an_error_makes_the_transaction_invalid(row: Row) -> None:
    assert row.trips.judge().is_valid == (RULES[row.code].level == "warning")


@each_row
def test_boundary_is_valid(row: Row) -> None:
    assert errors_in(row.boundary.findings) == []
    assert row.code not in row.boundary.codes


def test_expiry_tomorrow_is_in_the_future_though_before_any_start() -> None:
    assert case("standing-weekday").set("standing", expiry_date="2027-01-12").codes == ["expiry-before-start"]


def test_forty_days_back_is_in_range_though_its_window_has_closed() -> None:
    assert case("sra").on("2026-12-02").codes == ["reallocation-not-open"]


def test_an_hour_that_the_day_lacks_is_one_fault() -> None:
    assert case("gen-predictable-price-taker").set("forecast", end_hr=25).codes == ["no-such-period"]


def test_a_query_without_hours_has_no_backward_intervals() -> None:
    assert asking("query", '<sem_gen_offer start_int="2" end_int="1" version_no="1.0"/>').codes == []


def test_an_interconnector_has_no_standing_data_to_query() -> None:
    query = asking("query", '<sem_interconnector_offer resource_name="I_ROIEWIC" version_no="1.0"/>')
    assert query.add(REQUEST, '<standing type="ALL"/>').codes == ["standing-element-not-allowed"]


def test_a_finding_points_at_its_field_and_line() -> None:
    (finding,) = case("gen-price-over-cap").findings
    line = case("gen-price-over-cap").xml.splitlines()[finding.line - 1]
    assert finding.path[:3] == ("price_maker_detail", "pq_curve", "point")
    assert finding.path[-1] == "price"
    assert b'price="1000.01"' in line


def test_a_gap_names_its_periods_in_time_order() -> None:
    (finding,) = case("gen-price-maker").set("forecast", start_int=2, end_int=1).findings
    assert finding.periods == (Period(24, 2), Period(1, 1))
    assert finding.message == "forecast has no value for 23:30 to 00:30 (periods 24:2 to 1:1)."


def test_two_rules_cannot_share_a_code() -> None:
    with pytest.raises(ValueError, match="Two rules have the code price-cap"):
        rule("price-cap")(RULES["price-floor"].judge)
