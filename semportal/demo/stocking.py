"""Gives the portal and the simulator the same participant, and the same past."""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings
from django.db import transaction

from accounts.models import Membership, Participant, Role, User
from accounts.services.people import new_password
from approvals.services.drafting import adopt
from gateway.services.certificates import install_certificate
from market.calendar import DAY, FIRST_DATE, local_date
from market.documents.base import Document
from market.documents.offers import StandingOffer
from market.portfolio import Portfolio
from registration.models import Unit
from semportal.demo.holdings import demo_holdings
from semportal.demo.portfolio import STANDING_FOR, demo_portfolio
from simulator.site import Site


@transaction.atomic
def stock(site: Site, *, now: datetime) -> dict[User, str]:
    """Returns a user for each role, with their password."""
    portfolio = demo_portfolio(local_date(now))
    participant = register(site, portfolio, "Demo Generation")
    hold(site, participant, demo_holdings(portfolio, local_date(now), settings.TIMETABLE), now=now)
    passwords = {}
    for role in Role:
        user = User.objects.create_user(role.value, password=(password := new_password()))
        Membership.objects.create(user=user, participant=participant, role=role)
        passwords[user] = password
    pkcs12 = site.issue(participant.code, participant.market_user).to_pkcs12()
    install_certificate(User.objects.get(username=Role.ADMIN), participant, pkcs12, "", now=now)
    return passwords


def register(site: Site, portfolio: Portfolio, name: str) -> Participant:
    """The registration alone. Standing offers, sets, tests and reallocations come as documents."""
    bare = [unit.model_copy(update={"approved_sets": (), "standing": (), "under_test": ()}) for unit in portfolio.units]
    site.market.register(portfolio.model_copy(update={"units": tuple(bare), "reallocations": ()}))
    participant = Participant.objects.create(
        code=portfolio.participant,
        name=name,
        market_user=portfolio.users[0],
        interconnector_user=portfolio.interconnector_user,
    )
    Unit.objects.bulk_create(Unit(participant=participant, **unit.model_dump(exclude_defaults=True)) for unit in bare)
    for code in portfolio.counterparties:
        participant.counterparties.create(code=code)
    if portfolio.gbp_per_eur:
        participant.exchange_rates.create(effective_from=FIRST_DATE, gbp_per_eur=portfolio.gbp_per_eur)
    return participant


def hold(site: Site, participant: Participant, documents: Iterable[Document], *, now: datetime) -> None:
    for document in documents:
        # A standing offer counts only for the days whose EA opens after the market has taken it.
        taken = now - STANDING_FOR - 60 * DAY if isinstance(document, StandingOffer) else now
        site.market.seed(participant.code, document, taken)
        adopt(participant, document, now=now)
