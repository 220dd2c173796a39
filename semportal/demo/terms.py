"""Plausible values for any unit's offers and VTOD sets."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from market.calendar import Period
from market.documents.ranges import gather
from market.portfolio import Unit
from market.shapes import Shape
from market.vocabulary import ResourceType

Terms = dict[str, Any]
_FIRST_PRICES = {"GAS": 48, "DISTL": 142, "CHP": 31, "WIND": 0, "HYDRO": 22, "COAL": 39, "DEM": 210}


def offer_terms(shape: Shape, periods: Sequence[Period]) -> Terms:
    unit = shape.unit
    capacity = unit.max_gen_cap or unit.disp_capacity or Decimal(100)

    def throughout(**values: Any) -> list[Terms]:
        return gather(dict.fromkeys(periods, values))

    terms: Terms = {"resource_name": unit.name, "resource_type": unit.type}
    if unit.type is ResourceType.INTERCONNECTOR:
        return terms | {
            "interconnector_capacity": throughout(maximum_import_capacity_mw=capacity, maximum_export_capacity_mw=-80),
            "pq_curve": throughout(point=_pairs((36, -80), (58, 40), (74, capacity))),
        }
    lowest = 0 if shape.is_variable or unit.type is ResourceType.DEMAND else capacity * Decimal("0.4")
    terms["forecast"] = throughout(
        maximum_mw=capacity, minimum_mw=lowest, minimum_output_mw=-290 if unit.pump_storage else 0
    )
    if unit.pump_storage:
        terms["pump_storage_detail"] = {"target_reservoir_level_mwh": 1200}
    if unit.energy_limited:
        terms["energy_limit_detail"] = {"limit_mwh": 2400, "limit_factor": "0.25"}
    detail = _prices(unit, capacity) if shape.is_priced else {}
    if shape.takes_price:
        detail |= {"nomination_profile": throughout(value=capacity / 2), "decremental_price": throughout(value=0)}
    return terms | {"price_taker_detail" if shape.takes_price else "price_maker_detail": detail}


def _pairs(*pairs: tuple[object, object]) -> list[Terms]:
    return [{"price": price, "quantity": quantity} for price, quantity in pairs]


def _prices(unit: Unit, capacity: Decimal) -> Terms:
    if unit.pump_storage:
        return {
            "pq_curve": {"point": _pairs((0, 0))},
            "startup_cost": {"hot": 0, "warm": 0, "cold": 0},
            "no_load_cost": {"value": 0},
        }
    first = _FIRST_PRICES[unit.fuel or "GAS"]
    steps = ((0, "0.4"), (Decimal("6.5"), "0.7"), (14, "0.9"), (29, "1"))
    curve = {"point": _pairs(*((first + extra, capacity * Decimal(share)) for extra, share in steps))}
    if unit.type is ResourceType.DEMAND:
        return {"pq_curve": curve, "shutdown_cost": {"value": 400}}
    costs = {"hot": 250 * first, "warm": 375 * first, "cold": 500 * first}
    return {"pq_curve": curve, "startup_cost": costs, "no_load_cost": {"value": 60 * first}}


def set_terms(unit: Unit, number: int) -> Terms:
    """Each set is slower than the one before it."""
    terms: Terms = {"resource_name": unit.name, "resource_type": unit.type, "set_number": number}
    fastest = 22 - 3 * number
    if not (capacity := unit.max_gen_cap):
        return terms | {
            "max_ramp_rate": {"up": 7 - number, "down": 8 - number},
            "down_time": {"min": "0.5", "max": 2 + number},
        }
    tenth = capacity / 10
    ramp = [{"rate": fastest - 2}, {"rate": fastest, "quantity": 6 * tenth}, {"rate": 3, "quantity": 9 * tenth}]
    warmths = {"HOT": 1, "WARM": 2, "COLD": 3}
    return terms | {
        "block_loading": {"flag": True, "hot": tenth, "warm": tenth / 2, "cold": tenth / 3 // 1},
        "cooling_boundary": {"hot": 8, "warm": 48, "cold": 72},
        "startup_time": {"hot": 1 + number, "warm": 3 + number, "cold": 7 + number},
        "load_up": [
            {"type": name, "point": [{"rate": 5 - cold}, {"rate": 14 - 2 * cold - number, "quantity": 2 * tenth}]}
            for name, cold in warmths.items()
        ],
        "soak_time": [
            {"type": name, "point": [{"time": 10 * cold * number, "quantity": 2 * tenth}]}
            for name, cold in warmths.items()
        ],
        "on_time": {"min": 4},
        "off_time": {"min": 2},
        "max_ramp_rate": {"up": fastest, "down": fastest},
        "ramp_rate": [{"type": "UP", "point": ramp}, {"type": "DOWN", "point": [{"rate": fastest - 1}]}],
        "minimum_stable_generation": {"quantity": 4 * tenth},
    }
