"""How much notice the operator needs of a change to registration, from which fields it changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from enum import Enum

from market.calendar import DAY, DAY_STARTS, instant, local_date, trading_day_at, working_days_after
from market.documents.base import Held
from market.documents.registration import Registration
from market.documents.resources import FacilityTransfer, Resource
from market.timeline import ACCEPTED, covering, timeline, undecided_before, versions_of


class Notice(Enum):
    """From the least to the most."""

    NEXT_TRADING_DAY = "can apply from the next Trading Day"
    ONE_WORKING_DAY = "needs one Working Day of notice"
    TWO_WORKING_DAYS = "needs two Working Days of notice"
    TWENTY_NINE_DAYS = "needs 29 days of notice"

    def earliest(self, now: datetime) -> date:
        match self:
            case Notice.NEXT_TRADING_DAY:
                return trading_day_at(now) + DAY
            case Notice.TWENTY_NINE_DAYS:
                return local_date(now) + 29 * DAY
        return working_days_after(local_date(now), 1 if self is Notice.ONE_WORKING_DAY else 2)

    def runs_out(self, effective: date) -> datetime:
        """The first instant at which it is too late to ask for this date."""
        if self is Notice.NEXT_TRADING_DAY:
            return instant(effective, DAY_STARTS)
        day = effective
        while self.earliest(instant(day - DAY, time())) > effective:
            day -= DAY
        return instant(day, time())


_TAKE_29_DAYS = (
    *("res_type", "res_name", "im_res_name", "connection_point", "connection_type", "connection_agreement_xref"),
    *("fuel_type", "netting_gen_flag", "physical_location_id", "unit_location_id", "station_name", "station_id"),
    *("station_address", "station_address2", "registered_firm_cap", "non_firm_acc_quantity", "old_flag"),
    *("old_resname", "old_mpname", "jurisdiction", "trading_site_name", "data_xchg_test", "eb_license"),
    *("eb_eff_date", "eb_exp_date", "default_data_submission", "priority_dispatch_flag"),
)
_OF_A_UNIT = dict.fromkeys(_TAKE_29_DAYS, Notice.TWENTY_NINE_DAYS) | {"qualified_comm_ch": Notice.ONE_WORKING_DAY}
# The operator fills these in, so leaving them out changes nothing.
_OPERATORS_OWN = ("data_xchg_test", "code_participant_name")


@dataclass(frozen=True)
class LeadTime:
    notice: Notice
    field: str | None
    """The changed field that decides. None for a new record, or when nothing has changed."""
    is_new: bool

    @property
    def cause(self) -> str:
        return f"a change to {self.field}" if self.field else "a new registration" if self.is_new else "a new version"


def lead_time(version: Registration, held: Sequence[Held]) -> LeadTime:
    """Against the version that the operator has accepted for the same day, and any undecided one that it follows."""
    accepted = timeline(versions_of(version, held, ACCEPTED))
    # A version that carries on from one that expires is a change to it, not a new registration.
    before = covering(accepted, version.eff_date) or covering(accepted, version.eff_date - DAY)
    changed = changed_fields(before.version, version) if before else []
    if undecided := undecided_before(version, held):
        changed += changed_fields(undecided, version)
    if not before or not isinstance(version, Resource):
        return LeadTime(notice_for_new(type(version)), next(iter(changed), None), is_new=not before)
    field = max(changed, key=lambda name: list(Notice).index(_notice_of(name)), default=None)
    return LeadTime(_notice_of(field), field, is_new=False)


def notice_for_new(model: type[Registration]) -> Notice:
    return Notice.TWENTY_NINE_DAYS if issubclass(model, Resource | FacilityTransfer) else Notice.TWO_WORKING_DAYS


def _notice_of(field: str | None) -> Notice:
    return _OF_A_UNIT.get(field or "", Notice.NEXT_TRADING_DAY)


def changed_fields(before: Registration, after: Registration) -> list[str]:
    """The market has a value for each mandatory field, so one that an import left out is unknown, not changed."""
    unknown = [name for name in before.mandatory() if getattr(before, name) in (None, ())]
    return [
        name
        for name, value in after
        if name not in ("eff_date", *unknown)
        and value != getattr(before, name, None)
        and (value or name not in _OPERATORS_OWN)
    ]
