"""The deciding services by name, for pages that offer several."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from accounts.models import User
from accounts.refusals import Conflict, NotAllowed
from approvals.models import Change
from approvals.services.deciding import approve, decline, request_approval, settle_by_hand, withdraw
from market.findings import Invalid

DONE = {
    "request": "put up for approval",
    "approve": "approved",
    "decline": "declined",
    "withdraw": "withdrawn",
    "arrived": "recorded as accepted",
    "missing": "recorded as not received",
}


def act(user: User, change: Change, action: str, digest: str, comment: str, *, now: datetime) -> Change:
    match action:
        case "request":
            return request_approval(user, change, now=now)
        case "approve":
            return approve(user, change, digest, comment, now=now)
        case "decline":
            return decline(user, change, comment, now=now)
        case "withdraw":
            return withdraw(user, change, now=now)
        case "arrived" | "missing":
            return settle_by_hand(user, change, comment, arrived=action == "arrived", now=now)
    raise Invalid.because("bad-value", "Choose what to do with the change.")


@dataclass(frozen=True)
class Tally:
    done: list[Change]
    refusals: list[str]


def act_on_each(user: User, seen: Mapping[Change, str], action: str, comment: str, *, now: datetime) -> Tally:
    """`seen` has each change's digest as it was shown. One refusal holds back none of the others."""
    tally = Tally([], [])
    for change, digest in seen.items():
        try:
            tally.done.append(act(user, change, action, digest, comment, now=now))
        except Invalid as invalid:
            tally.refusals.append(f"{change}: {invalid}")
        except (Conflict, NotAllowed) as refusal:
            tally.refusals.append(str(refusal))
    return tally
