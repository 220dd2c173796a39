"""A small portfolio, and valid requests for it."""

from datetime import UTC, date, datetime

from market.documents.demand import DemandOffer, StandingDemandOffer
from market.documents.generator import GeneratorOffer, StandingGeneratorOffer
from market.documents.interconnector import InterconnectorOffer
from market.documents.reallocation import Reallocation, ReallocationCancellation
from market.documents.under_test import UnderTest
from market.documents.vtod import DemandSet, GeneratorSet, VtodChoice
from market.gates import Gate, Timetable
from market.portfolio import Portfolio

PARTICIPANT, USER = "PT_1", "ANN"
HOLDER = f"{USER}@{PARTICIPANT}"
GAS, HYDRO, DEMAND, LINK = "GU_GAS", "GU_HYDRO", "DSU_1", "I_LINK"
MAKER = "PRED_PR_MAKER_GEN"
TIMETABLE = Timetable()
NOW = datetime(2027, 1, 11, 8, tzinfo=UTC)
DAY = date(2027, 1, 12)
"""A Tuesday whose EA is open at NOW."""
FIRST_STANDING_DAY = date(2027, 2, 9)
"""Also a Tuesday."""

PORTFOLIO = Portfolio(
    participant=PARTICIPANT,
    users=(USER, "BOB"),
    users_without_trading=("CLERK",),
    interconnector_user=True,
    counterparties=("PT_2", "PT_3"),
    units=(
        {"name": GAS, "type": MAKER, "max_gen_cap": 450, "approved_sets": (1, 2, 3)},
        {"name": HYDRO, "type": MAKER, "max_gen_cap": 450, "energy_limited": True},
        {"name": DEMAND, "type": "PR_MAKER_DEMAND_UNIT", "disp_capacity": 40},
        {"name": LINK, "type": "INTERCONNECTOR"},
    ),
)


def opening(gate, day=DAY):
    return TIMETABLE.window(day, gate).opens


def hours(first=1, last=24):
    return {"start_hr": first, "start_int": 1, "end_hr": last, "end_int": 2}


def forecast(first=1, last=24, megawatts=400):
    return hours(first, last) | {"maximum_mw": megawatts, "minimum_mw": 0, "minimum_output_mw": 0}


def _generator_terms(price, last_hour, cold=30):
    prices = {
        "pq_curve": {"point": [{"price": price, "quantity": 400}]},
        "startup_cost": {"hot": 10, "warm": 20, "cold": cold},
        "no_load_cost": {"value": 0},
    }
    unit = {"resource_name": GAS, "resource_type": MAKER}
    return unit | {"forecast": [forecast(last=last_hour)], "price_maker_detail": prices}


def offer(price=50, gate=Gate.EA, day=DAY, cold=30, **changes):
    return GeneratorOffer.read(_generator_terms(price, 24, cold) | {"trading_date": day, "gate_window": gate} | changes)


def standing(price=40, day_type="ALL", starts=None, expires=None, **changes):
    dates = {"trading_date": starts, "standing": {"type": day_type, "expiry_date": expires}}
    return StandingGeneratorOffer.read(_generator_terms(price, 25 if day_type == "ALL" else 24) | dates | changes)


def _demand_terms(last_hour):
    return {
        "resource_name": DEMAND,
        "resource_type": "PR_MAKER_DEMAND_UNIT",
        "forecast": [forecast(last=last_hour, megawatts=30)],
        "price_maker_detail": {"pq_curve": {"point": [{"price": 250, "quantity": 30}]}, "shutdown_cost": {"value": 15}},
    }


def demand_offer(day=DAY):
    return DemandOffer.read(_demand_terms(24) | {"trading_date": day})


def standing_demand_offer():
    return StandingDemandOffer.read(_demand_terms(25) | {"standing": {"type": "ALL"}})


def link_offer(gate=Gate.EA):
    return InterconnectorOffer(
        resource_name=LINK,
        resource_type="INTERCONNECTOR",
        trading_date=DAY,
        gate_window=gate,
        interconnector_capacity=[hours() | {"maximum_import_capacity_mw": 100, "maximum_export_capacity_mw": -80}],
        pq_curve=[hours() | {"point": [{"price": 30, "quantity": -80}, {"price": "45.5", "quantity": 100}]}],
    )


def vtod_set(number=4, rate=5):
    return GeneratorSet(resource_name=GAS, resource_type=MAKER, set_number=number, max_ramp_rate={"up": rate})


def demand_set():
    return DemandSet(resource_name=DEMAND, resource_type="PR_MAKER_DEMAND_UNIT", set_number=1, down_time={"min": "0.5"})


def choice(number=2, gate=Gate.EA):
    return VtodChoice(resource_name=GAS, resource_type=MAKER, trading_date=DAY, gate_window=gate, set_number=number)


def unit_test(first=date(2027, 2, 1), last=date(2027, 2, 3)):
    return UnderTest(resource_name=GAS, start_date=first, end_date=last)


def reallocation(name="HEDGE", hour=18, credited="PT_2"):
    period = {"start_hr": hour, "start_int": 2, "end_hr": hour, "end_int": 2}
    return Reallocation(
        trading_date=DAY,
        credited_participant_name=credited,
        reallocation_type="ENERGY_PAYMENT",
        reallocation_detail=period | {"agreement_name": name, "monetary_value": "2031.21"},
    )


def reallocation_cancellation(name="HEDGE"):
    return ReallocationCancellation(
        trading_date=DAY, credited_participant_name="PT_2", reallocation_type="ENERGY_PAYMENT", agreement_name=name
    )


def price_of(document):
    return document and document.price_maker_detail.pq_curve.point[0].price
