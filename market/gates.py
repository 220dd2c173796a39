"""When the market takes each kind of request."""

from dataclasses import dataclass
from datetime import date, datetime, time
from enum import StrEnum

from pydantic import BaseModel, ConfigDict, Field

from market.calendar import DAY, Period, instant, local_date, period_starts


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


class Moment(BaseModel):
    """An Irish clock time, some days before a Trading Day."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    days_before: int = Field(ge=0, le=366)
    at: time

    def on(self, day: date) -> datetime:
        return instant(day - self.days_before * DAY, self.at)


class Timetable(BaseModel):
    """Each gate opens as the one before it closes."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    ea_opens: Moment = Moment(days_before=29, at=time(10))
    ea_closes: Moment = Moment(days_before=1, at=time(9, 30))
    ea2_closes: Moment = Moment(days_before=1, at=time(11, 30))
    wd1_closes: Moment = Moment(days_before=0, at=time(8))
    wd1_trades_from: time = time(18)
    choice_closes_minutes_early: int = Field(default=10, ge=0)
    reallocation_opens: Moment = Moment(days_before=29, at=time(6))
    reallocation_closes_at: time = time(10)
    reallocation_working_days: int = Field(default=4, ge=0)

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
        first = instant(day, self.wd1_trades_from)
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
