"""The parts of a commercial offer. Each is asked for only if this unit needs it on this day."""

from collections.abc import Iterator, Sequence
from functools import partial

from approvals.layouts.tables import YES_NO, Cell, Section, fields, grid, numbered, table
from market.calendar import REPEATED_HOUR, Period
from market.documents.offers import MOST_PAIRS
from market.shapes import Shape

MAKER, TAKER = "price_maker_detail", "price_taker_detail"
_FILL = "Ctrl+D fills a value down to the end of the day."


def generator_sections(shape: Shape, periods: Sequence[Period]) -> list[Section]:
    unit = shape.unit
    fuels = (
        ("PRIMARY", f"Primary ({unit.fuel})" if unit.fuel else "Primary"),
        ("SECONDARY", f"Secondary ({unit.secondary_fuel})"),
    )
    columns = [
        *_forecast(asks_minimum_output=unit.pump_storage),
        *_nomination(shape),
        Cell("fuel_use.{}.type", "Fuel", choices=fuels, asked=bool(unit.secondary_fuel)),
        Cell(
            "energy_limit_period_flag.{}.limit_flag", "Energy limit applies", choices=YES_NO, asked=unit.energy_limited
        ),
    ]
    return [
        *_generator_prices(MAKER, shape, applies=not shape.takes_price),
        *_generator_prices(TAKER, shape, applies=shape.takes_price and shape.is_priced),
        _reservoir(shape),
        _energy_limit(shape),
        grid("Half hours", periods, columns, _grid_help(shape, periods)),
    ]


def demand_sections(shape: Shape, periods: Sequence[Period]) -> list[Section]:
    asked = not shape.under_test
    shutdown = Cell(f"{MAKER}.shutdown_cost.value", "Shut-down cost", shape.unit.currency, asked=asked)
    columns = [*_forecast(asks_minimum_output=True), *_nomination(shape)]
    return [
        _curve(MAKER, shape, asked),
        fields("Costs", shutdown),
        grid("Half hours", periods, columns, _grid_help(shape, periods)),
    ]


def interconnector_sections(shape: Shape, periods: Sequence[Period]) -> list[Section]:
    columns = [
        Cell("interconnector_capacity.{}.maximum_import_capacity_mw", "Import capacity", "MW"),
        Cell("interconnector_capacity.{}.maximum_export_capacity_mw", "Export capacity", "MW"),
    ]
    for index in range(MOST_PAIRS):
        columns.append(Cell(f"pq_curve.{{}}.point.{index}.price", f"Price {index + 1}", f"{shape.unit.currency}/MWh"))
        columns.append(Cell(f"pq_curve.{{}}.point.{index}.quantity", f"Quantity {index + 1}", "MW"))
    help = (
        f"Imports are positive and exports negative. Each half hour takes 1 to {MOST_PAIRS} pairs, both rising. {_FILL}"
    )
    return [
        fields("Priority", Cell("priority_order", "Priority order"), help="Optional."),
        grid("Half hours", periods, columns, help),
    ]


def _grid_help(shape: Shape, periods: Sequence[Period]) -> str:
    notes = [_FILL]
    if not shape.needs_forecast:
        notes.append("Availability is optional for this unit.")
    if any(period.hour == REPEATED_HOUR for period in periods):
        notes.append("“01:00 again” is hour 25, which comes on the night that the clocks go back.")
    return " ".join(notes)


def _forecast(*, asks_minimum_output: bool) -> list[Cell]:
    return [
        Cell("forecast.{}.maximum_mw", "Availability", "MW"),
        Cell("forecast.{}.minimum_mw", "Minimum stable", "MW"),
        Cell(
            "forecast.{}.minimum_output_mw",
            "Minimum output",
            "MW",
            asked=asks_minimum_output,
            implied="0",
            implied_by="forecast.{}",
        ),
    ]


def _nomination(shape: Shape) -> list[Cell]:
    nomination, per_mwh = f"{TAKER}.nomination_profile.{{}}", f"{shape.unit.currency}/MWh"
    return [
        Cell(f"{nomination}.value", "Nomination", "MW", asked=shape.takes_price),
        Cell(
            f"{TAKER}.decremental_price.{{}}.value",
            "Decremental price",
            per_mwh,
            asked=False,
            implied="0",
            implied_by=nomination,
        ),
    ]


def _curve(detail: str, shape: Shape, asked: bool, pairs: int = MOST_PAIRS, implied: str = "") -> Section:
    cell = partial(Cell, asked=asked, implied=implied)
    columns = [
        cell(f"{detail}.pq_curve.point.{{}}.price", "Price", f"{shape.unit.currency}/MWh"),
        cell(f"{detail}.pq_curve.point.{{}}.quantity", "Quantity", "MW"),
    ]
    help = "Prices and quantities both rise. Each price applies up to its quantity."
    return table("Price-quantity curve", "Pair", numbered(pairs), columns, help)


def _generator_prices(detail: str, shape: Shape, *, applies: bool) -> Iterator[Section]:
    """Pumped storage offers zero for each, so it is not asked."""
    pumps = applies and shape.unit.pump_storage
    asked, implied = applies and not pumps, "0" if pumps else ""
    cost = partial(Cell, unit=shape.unit.currency, asked=asked, implied=implied)
    yield _curve(detail, shape, asked, 1 if pumps else MOST_PAIRS, implied)
    yield fields(
        "Costs",
        *(cost(f"{detail}.startup_cost.{state}", f"{state.title()} start") for state in ("hot", "warm", "cold")),
        cost(f"{detail}.no_load_cost.value", "No-load cost", unit=f"{shape.unit.currency}/h"),
        help="Hot and warm starts are optional.",
    )


def _reservoir(shape: Shape) -> Section:
    currency = shape.unit.currency
    rows = (
        ("target_reservoir_level_mwh", "Target level", "MWh"),
        ("target_reservoir_level_percent", "Target level share", "%"),
        ("prior_day_end_reservoir_level_mwh", "Level as the day starts", "MWh"),
        ("operational_reservoir_capacity_limit_mwh", "Operational limit", "MWh"),
        ("spin_generation_cost", "Spin generation cost", currency),
        ("spin_pump_cost", "Spin pump cost", currency),
        ("minimum_generation_cost", "Minimum generation cost", currency),
    )
    cells = (
        Cell(f"pump_storage_detail.{name}", label, unit, asked=shape.unit.pump_storage) for name, label, unit in rows
    )
    return fields("Reservoir", *cells, help="Only the target level is needed.")


def _energy_limit(shape: Shape) -> Section:
    cell = partial(Cell, asked=shape.unit.energy_limited)
    return fields(
        "Energy limit",
        cell("energy_limit_detail.limit_mwh", "Limit", "MWh"),
        cell("energy_limit_detail.limit_factor", "Limit factor", "0 to 1"),
        help="The market uses the limit that it holds in EA.",
    )
