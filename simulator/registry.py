"""Registration: what each version means for the portfolio, and the operator's review of it."""

from collections.abc import Iterable
from datetime import date, datetime

from market.calendar import DAY
from market.documents.base import Held
from market.documents.company import Application
from market.documents.registration import Registration, RegistrationQuery
from market.documents.resources import FacilityTransfer, Resource, Sited
from market.lead_times import Notice, lead_time
from market.portfolio import Portfolio
from market.timeline import Span, expiry_of, nearest, timeline, unit_in
from market.vocabulary import OperatorStatus
from simulator.books import Books
from simulator.errors import SimulatorError
from simulator.records import Holding

UNDER_REVIEW = (OperatorStatus.RECEIVED, OperatorStatus.IN_PROGRESS, OperatorStatus.INCOMPLETE)
Version = tuple[Registration, Holding]


def versions(holdings: Iterable[Holding]) -> list[Version]:
    """One that has been replaced has no status, and is as good as gone."""
    return [(each.document, each) for each in holdings if isinstance(each.document, Registration) and each.status]


def held_versions(books: Books, participant: str) -> tuple[Held, ...]:
    return tuple(holding.held for _, holding in versions(books.lasting(participant)))


def as_registered(portfolio: Portfolio, holdings: Iterable[Holding], day: date) -> Portfolio:
    accepted = _accepted(holdings)
    units = {unit.name: unit for unit in portfolio.units}
    units |= {name: unit_in(nearest(spans, day)) for name, spans in _unit_timelines(accepted).items()}
    changes: dict[str, object] = {"units": tuple(units.values())}
    if applications := timeline(each for each in accepted if isinstance(each, Application)):
        changes["interconnector_user"] = nearest(applications, day).version.intcon_flag == "Y"
    return portfolio.model_copy(update=changes)


def _accepted(holdings: Iterable[Holding]) -> list[Registration]:
    return [version for version, holding in versions(holdings) if holding.status is OperatorStatus.APPROVED]


def _unit_timelines(accepted: Iterable[Registration]) -> dict[str, list[Span[Resource]]]:
    by_name: dict[str, list[Resource]] = {}
    for version in accepted:
        if isinstance(version, Resource):
            by_name.setdefault(version.res_name, []).append(version)
    return {name: timeline(own) for name, own in by_name.items()}


def receive(
    books: Books,
    participant: str,
    version: Registration,
    external_id: str | None,
    now: datetime,
    status: OperatorStatus,
) -> None:
    """A change that can apply from the next Trading Day needs no review."""
    if lead_time(version, held_versions(books, participant)).notice is Notice.NEXT_TRADING_DAY:
        status = OperatorStatus.APPROVED
    _replace_earlier(books, participant, version, status)
    books.hold(participant, version, external_id, now, status)


def _replace_earlier(books: Books, participant: str, version: Registration, status: OperatorStatus) -> None:
    """An accepted version for the same date stays until its successor is accepted too."""
    for other, holding in versions(books.lasting(participant)):
        if version.concerns(other) and (
            status is OperatorStatus.APPROVED or holding.status is not OperatorStatus.APPROVED
        ):
            books.set_status(holding, None)


def answer(query: RegistrationQuery, holdings: Iterable[Holding]) -> list[Held]:
    holdings = list(holdings)
    accepted = _accepted(holdings)

    def last_day(version: Registration) -> date:
        successors = [
            each.eff_date - DAY
            for each in accepted
            if each.record == version.record and each.eff_date > version.eff_date
        ]
        return min([expiry_of(version) or date.max, *successors])

    return [
        holding.held
        for version, holding in versions(holdings)
        if query.asks_for(version.part) and version.eff_date <= query.end_date and query.start_date <= last_day(version)
    ]


def names_of(version: Registration) -> set[str]:
    """What the operator may call it by."""
    short = (getattr(version, field, "") for field in ("name", "old_resource_name"))
    return {version.key or version.part, *short}


def waiting(books: Books) -> list[Holding]:
    everyones = (holding for participant in books.participants() for _, holding in versions(books.lasting(participant)))
    return [holding for holding in everyones if holding.status in UNDER_REVIEW]


def review(
    books: Books,
    participant: str | None,
    name: str,
    status: OperatorStatus,
    comment: str | None,
    effective: date | None,
    now: datetime,
) -> Holding:
    """Sets the status of the latest version that fits."""
    may_be = (*UNDER_REVIEW, OperatorStatus.APPROVED) if status is OperatorStatus.CANCELLED else UNDER_REVIEW
    fitting = [
        (version, holding)
        for owner in ([participant] if participant else books.participants())
        for version, holding in versions(books.lasting(owner))
        if name in names_of(version) and effective in (None, version.eff_date) and holding.status in may_be
    ]
    if not fitting:
        raise SimulatorError(f"No registration of {name} can be given that status. `waiting` lists those under review.")
    if len({holding.participant for _, holding in fitting}) > 1:
        raise SimulatorError(f"Several participants have a registration of {name}. Add --participant.")
    version, holding = fitting[-1]
    if status is OperatorStatus.APPROVED:
        _replace_earlier(books, holding.participant, version, status)
        if isinstance(version, FacilityTransfer):
            _hand_over(books, holding.participant, version, now)
    books.set_status(holding, status, comment)
    return holding


def _hand_over(books: Books, buyer: str, transfer: FacilityTransfer, now: datetime) -> None:
    seller, name = transfer.old_market_participant_name, transfer.old_resource_name
    spans = _unit_timelines(_accepted(books.lasting(seller))).get(name)
    if not spans or not isinstance(unit := spans[-1].version, Sited):
        raise SimulatorError(f"{seller} has no unit called {name} to hand over.")
    if not unit.exp_date or transfer.eff_date < unit.exp_date:
        raise SimulatorError(f"{seller} has not de-registered {name} by {transfer.eff_date}.")
    past = {"old_flag": "Y", "old_resname": name, "old_mpname": seller}
    books.hold(
        buyer,
        unit.model_copy(update={"eff_date": transfer.eff_date, "exp_date": None, **past}),
        None,
        now,
        OperatorStatus.APPROVED,
    )
