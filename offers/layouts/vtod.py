"""Every element of a VTOD set."""

from dataclasses import replace

from approvals.layouts.tables import YES_NO, Cell, Row, Section, fields, numbered, table
from market.documents.vtod import Deloading, Dwell, LoadUp, RampRate, Soak

WARMTHS = {"HOT": "Hot", "WARM": "Warm", "COLD": "Cold"}


def generator_set_sections(*, pumps: bool) -> list[Section]:
    return [
        fields(
            "Limits",
            Cell("minimum_stable_generation.quantity", "Minimum stable generation", "MW"),
            Cell("on_time.min", "Shortest time on", "hours"),
            Cell("on_time.max", "Longest time on", "hours"),
            Cell("off_time.min", "Shortest time off", "hours"),
            Cell("short_term_maximization.quantity", "Short-term maximum", "MW"),
            Cell("short_term_maximization.time", "Short-term maximum time", "minutes"),
        ),
        _by_warmth("Time to start", "startup_time", "hours"),
        _by_warmth("Cooling boundaries", "cooling_boundary", "hours"),
        _by_warmth("Block load", "block_loading", "MW", Cell("block_loading.flag", "Block loads", choices=YES_NO)),
        *(_rates(f"Loading from {word.lower()}", f"load_up.{warmth}", LoadUp.most) for warmth, word in WARMTHS.items()),
        *(_pauses(f"Soaks from {word.lower()}", f"soak_time.{warmth}", Soak.most) for warmth, word in WARMTHS.items()),
        _rates("Ramping up", "ramp_rate.UP", RampRate.most),
        _rates("Ramping down", "ramp_rate.DOWN", RampRate.most),
        _maximum_ramps(),
        _pauses("Dwells going up", "dwell_time", Dwell.most),
        _pauses("Dwells going down", "dwell_down_time", Dwell.most),
        _rates("Deloading", "block_deloading", Deloading.most),
        table(
            "Restricted regions",
            "Region",
            numbered(2),
            [
                Cell("restricted_regions.region.{}.start", "From", "MW"),
                Cell("restricted_regions.region.{}.end", "To", "MW"),
            ],
        ),
        fields(
            "Pumping",
            Cell("pump_parameters.pump_storage_cycle_efficiency", "Cycle efficiency", "%", asked=pumps),
            Cell("pump_parameters.pumping_load_capacity", "Pumping capacity", "MW", asked=pumps),
        ),
    ]


def demand_set_sections() -> list[Section]:
    return [
        _maximum_ramps(),
        fields(
            "Time down",
            Cell("down_time.min", "Shortest time down", "hours"),
            Cell("down_time.max", "Longest time down", "hours"),
        ),
    ]


def _maximum_ramps() -> Section:
    return fields(
        "Fastest ramps", Cell("max_ramp_rate.up", "Up", "MW/min"), Cell("max_ramp_rate.down", "Down", "MW/min")
    )


def _by_warmth(title: str, element: str, unit: str, *first: Cell) -> Section:
    return fields(title, *first, *(Cell(f"{element}.{word.lower()}", word, unit) for word in WARMTHS.values()))


def _rates(title: str, element: str, count: int) -> Section:
    columns = [
        Cell(f"{element}.point.{{}}.rate", "Rate", "MW/min"),
        Cell(f"{element}.point.{{}}.quantity", "From output", "MW"),
    ]
    section = table(title, "Step", numbered(count), columns)
    first, *later = section.rows
    return replace(section, rows=[Row(first.heading, [first.cells[0], None]), *later])


def _pauses(title: str, element: str, count: int) -> Section:
    columns = [
        Cell(f"{element}.point.{{}}.time", "Time", "minutes"),
        Cell(f"{element}.point.{{}}.quantity", "At output", "MW"),
    ]
    return table(title, "Pause", numbered(count), columns)
