"""When the market takes each kind of request."""

from dataclasses import dataclass
from datetime import date, datetime, time
from enum import StrEnum
from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from market.calendar import DAY, DAY_STARTS, Period, instant, local_date, period_starts


class Gate(StrEnum):
    EA = "EA"
    EA2 = "EA2"
    WD1 = "WD1"


@dataclass(frozen=True)
class Window:
    """Open at its opening instant and closed at its closing instant."""

    opens: datetime
    closes: datetime

    def __contains__(self, moment: datetime) -> bool:
        return self.opens <= moment < self.closes


def _on_an_irish_clock(clock: time) -> time:
    if clock.tzinfo:
        raise ValueError("give the time on an Irish clock, with no zone")
    return clock


def _starts_a_period(clock: time) -> time:
    if clock.minute % 30 or clock.second or clock.microsecond:
        raise ValueError("give the start of a period: the hour or the half hour")
    return clock


Clock = Annotated[time, AfterValidator(_on_an_irish_clock)]


class Moment(BaseModel):
    """An Irish clock time, some days before a Trading Day."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    days_before: int = Field(ge=0, le=366)
    at: Clock

    def on(self, day: date) -> datetime:
        return instant(day - self.days_before * DAY, self.at)


class Timetable(BaseModel):
    """Each gate opens as the one before it closes."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    ea_opens: Moment = Moment(days_before=29, at=time(10))
    ea_closes: Moment = Moment(days_before=1, at=time(9, 30))
    ea2_closes: Moment = Moment(days_before=1, at=time(11, 30))
    wd1_closes: Moment = Moment(days_before=0, at=time(8))
    wd1_trades_from: Annotated[Clock, AfterValidator(_starts_a_period)] = time(18)
    choice_closes_minutes_early: int = Field(default=10, ge=0, le=1440)
    reallocation_opens: Moment = Moment(days_before=29, at=time(6))
    reallocation_closes_at: Clock = time(10)
    reallocation_working_days: int = Field(default=4, ge=0, le=60)

    @model_validator(mode="after")
    def _gates_follow_each_other(self) -> Self:
        for earlier, later in pairwise(("ea_opens", "ea_closes", "ea2_closes", "wd1_closes")):
            first, second = getattr(self, earlier), getattr(self, later)
            if (-second.days_before, second.at) < (-first.days_before, first.at):
                raise ValueError(f"{later} cannot come before {earlier}")
        return self

    def window(self, day: date, gate: Gate) -> Window:
        opens, closes = {
            Gate.EA: (self.ea_opens, self.ea_closes),
            Gate.EA2: (self.ea_closes, self.ea2_closes),
            Gate.WD1: (self.ea2_closes, self.wd1_closes),
        }[gate]
        return Window(opens.on(day), closes.on(day))

    def trading_window(self, day: date, gate: Gate) -> tuple[Period, ...]:
        """The periods that the gate's run schedules, in time order."""
        starts = period_starts(day)
        if gate is not Gate.WD1:
            return tuple(starts)
        first = instant(day if self.wd1_trades_from >= DAY_STARTS else day + DAY, self.wd1_trades_from)
        return tuple(period for period, start in starts.items() if start >= first)

    def first_standing_date(self, now: datetime) -> date:
        """The first Trading Day whose EA gate has not opened."""
        day = local_date(now) + self.ea_opens.days_before * DAY
        return day + DAY if self.ea_opens.on(day) <= now else day

    def next_closure(self, now: datetime) -> tuple[date, Gate]:
        days = (local_date(now) + step * DAY for step in range(self.ea_closes.days_before + 2))
        closures = ((self.window(day, gate).closes, day, gate) for day in days for gate in Gate)
        _, day, gate = min(closure for closure in closures if closure[0] > now)
        return day, gate
