"""Settlement reallocation agreements (SRAs): part of our payment, credited to another participant."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated

from market.calendar import billing_period_end, capacity_period_end, instant, working_days_after
from market.documents.base import Document, Heading, Held
from market.documents.queries import ReallocationQuery
from market.documents.ranges import Ranged
from market.gates import Timetable, Window
from market.portfolio import ReallocationRecord
from market.values import Date, Money, ShortName, Text
from market.vocabulary import ReallocationType

MOST_A_DAY = 10
AgreementName = Annotated[str, Text(32)]


class ReallocationDetail(Ranged):
    agreement_name: AgreementName
    monetary_value: Money


class Agreement(Document):
    element = "sem_settlement_reallocation"
    noun = "Settlement Reallocation"
    sequence = 6
    travels_alone = True

    trading_date: Date
    credited_participant_name: ShortName
    reallocation_type: ReallocationType

    @property
    def name(self) -> str:
        raise NotImplementedError

    @property
    def record(self) -> ReallocationRecord:
        """What makes the agreement unique."""
        return ReallocationRecord(
            credited_participant=self.credited_participant_name,
            type=self.reallocation_type,
            trading_date=self.trading_date,
            agreement_name=self.name,
        )

    def heading(self, now: datetime, timetable: Timetable) -> Heading:
        return Heading(self.action, self.trading_date)

    def window(self, timetable: Timetable) -> Window:
        period_end = billing_period_end if self.reallocation_type is ReallocationType.ENERGY else capacity_period_end
        last_day = working_days_after(period_end(self.trading_date), timetable.reallocation_working_days)
        return Window(
            timetable.reallocation_opens.on(self.trading_date), instant(last_day, timetable.reallocation_closes_at)
        )

    def queries(self, now: datetime, timetable: Timetable) -> Sequence[Document]:
        return [
            ReallocationQuery(
                trading_date=self.trading_date,
                credited_participant_name=self.credited_participant_name,
                reallocation_type=self.reallocation_type,
            )
        ]

    def concerns(self, other: Document) -> bool:
        return isinstance(other, Agreement) and self.record == other.record


class Reallocation(Agreement):
    """An amount for one period, credited to another participant."""

    framing = {"standing_flag": "false", "version_no": "1.0"}

    reallocation_detail: ReallocationDetail

    @property
    def name(self) -> str:
        return self.reallocation_detail.agreement_name

    def took_effect(self, held: Sequence[Held], external_id: str) -> bool:
        # Unlike an offer, it does not replace itself if it is sent twice, so a copy that bears no id counts too.
        return any(record.external_id in (external_id, None) and record.document == self for record in held)


class ReallocationCancellation(Agreement):
    """Cancels the reallocation with this name."""

    action = "cancel"
    framing = {}

    agreement_name: AgreementName

    @property
    def name(self) -> str:
        return self.agreement_name

    def took_effect(self, held: Sequence[Held], external_id: str) -> bool:
        return not held
