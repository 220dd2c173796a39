"""Asking the market what it holds."""

from datetime import datetime
from typing import Literal

from market.calendar import local_date
from market.documents.base import Document, Element, Heading
from market.gates import Gate, Timetable
from market.values import Date, Hour, Interval, Name, SetNumber, ShortName
from market.vocabulary import DayType, OperatorStatus, ReallocationType


class Query(Document):
    action = "query"


class DatedQuery(Query):
    trading_date: Date


class PeriodQuery(DatedQuery):
    """Without hours it asks about the whole day."""

    start_hr: Hour | None = None
    start_int: Interval | None = None
    end_hr: Hour | None = None
    end_int: Interval | None = None


class StandingQuery(Element):
    type: DayType


class OfferQuery(PeriodQuery):
    gate_window: Gate = Gate.EA
    resource_name: Name | None = None
    standing: StandingQuery | None = None

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading("query", self.trading_date, self.gate_window)


class GeneratorOfferQuery(OfferQuery):
    element = "sem_gen_offer"
    noun = "Generator Offer"
    sequence = 1
    framing = {"standing_flag": "false", "version_no": "1.0"}


class DemandOfferQuery(OfferQuery):
    element = "sem_demand_offer"
    noun = "Demand Offer"
    sequence = 3
    framing = {"standing_flag": "false", "version_no": "1.0"}


class InterconnectorOfferQuery(OfferQuery):
    element = "sem_interconnector_offer"
    noun = "Interconnector Offer"
    sequence = 7

    resource_name: Name
    standing: None = None


class SetQuery(Query):
    resource_name: Name | None = None
    set_number: SetNumber | None = None
    status: Literal["APPROVED", "NON_APPROVED"]

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading("query", local_date(now), by_submission_date=True)


class GeneratorSetQuery(SetQuery):
    element = "sem_gen_technical_offer"
    noun = "Generator Technical Offer"
    sequence = 2


class DemandSetQuery(SetQuery):
    element = "sem_demand_technical_offer"
    noun = "Demand Technical Offer"
    sequence = 4


class ChoiceQuery(DatedQuery):
    element = "sem_technical_offer_choice"
    noun = "Technical Offer Choice"
    sequence = 5

    gate_window: Gate = Gate.EA
    resource_name: Name | None = None
    set_number: SetNumber | None = None

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading("query", self.trading_date, self.gate_window)


class ReallocationQuery(PeriodQuery):
    element = "sem_settlement_reallocation"
    noun = "Settlement Reallocation"
    sequence = 6
    framing = {"standing_flag": "false", "version_no": "1.0"}
    travels_alone = True

    credited_participant_name: ShortName
    reallocation_type: ReallocationType

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading("query", self.trading_date)


class UnderTestQuery(Query):
    element = "sem_unit_under_test"
    noun = "Unit Under Test"
    sequence = 8
    framing = {}

    resource_name: Name
    status: OperatorStatus | None = None

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading("query", local_date(now))
