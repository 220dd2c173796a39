"""A call that fails, and what follows."""

import io
import threading
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from accounts.refusals import NotAllowed
from approvals.services.deciding import settle_by_hand
from gateway.models import Certificate, Link
from gateway.queries import link_troubles
from gateway.services import outbox
from gateway.services.certificates import install_certificate
from gateway.services.leases import lease_on
from gateway.wire import Line
from market import envelope
from market.gates import Gate
from semportal.processes import free_port
from simulator.site import Site
from tests.portal.documents import DEMAND, EVERY_KIND, GAS, PORTFOLIO, TOMORROW, offer, price_of, reallocation
from tests.portal.world import CODE, answers, ids_of, passes, text_of

REPLY_LOST = answers("502 Bad Gateway", b"<html>", after_storing=True)
REQUEST_LOST = answers("503 Service Unavailable")


def troubles(world):
    return " ".join(trouble.text for trouble in link_troubles([world.participant], world.now))


def after_a_while(world, *changes):
    world.wait(seconds=30)
    world.work(*changes)


@pytest.mark.parametrize("fault", [REPLY_LOST, REQUEST_LOST], ids=["reply lost", "request lost"])
@pytest.mark.parametrize("kind", EVERY_KIND)
def test_without_a_reply_the_market_is_asked_and_gets_the_change_once(world, kind, fault):
    world.faults.queue.append(fault)
    change = world.approved(EVERY_KIND[kind])
    world.work(change)
    assert change.state == "unknown"
    assert "got no reply" in world.told(change.author)[0]

    after_a_while(world, change)
    assert change.state == "accepted"
    assert world.received() == ids_of(change)


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"\xff\x00rubbish",
        envelope.wrap_response(envelope.Response(b"<other/>")),
        envelope.wrap_response(envelope.Response(b"<bids_offers><processing_statistics/></bids_offers>")),
        envelope.wrap_fault(envelope.SoapFault("Database down", is_ours=False)),
    ],
)
def test_an_answer_that_gives_no_verdict_is_no_reply(world, body):
    world.faults.queue.append(answers("200 OK", body))
    change = world.approved(offer(50))
    world.work(change)
    assert change.state == "unknown"


def test_a_market_that_takes_too_long_is_no_reply(world, settings):
    settings.MARKET_TIMEOUT, released = timedelta(seconds=0.3), threading.Event()

    def hangs(application, environ, start_response):
        released.wait(10)
        return REQUEST_LOST(application, environ, start_response)

    world.faults.queue.append(hangs)
    change = world.approved(offer(50))
    world.work(change)
    released.set()

    assert change.state == "unknown"
    assert "did not answer within 0.3 seconds" in troubles(world)


def test_a_query_that_fails_never_counts_as_not_held(world):
    world.faults.queue += [REPLY_LOST, REQUEST_LOST]
    change = world.approved(reallocation())
    world.work()
    after_a_while(world, change)
    assert change.state == "unknown"

    after_a_while(world, change)
    assert (change.state, world.received()) == ("accepted", ids_of(change))


@pytest.mark.parametrize(("fault", "older_ends"), [(REPLY_LOST, "accepted"), (REQUEST_LOST, "superseded")])
def test_a_newer_revision_waits_for_an_unknown_one_and_nothing_else_does(world, fault, older_ends):
    world.faults.queue.append(fault)
    older = world.approved(offer(50))
    world.work()
    newer, unrelated = world.approved(offer(60)), world.approved(offer(unit=DEMAND))
    world.wait(seconds=1)
    world.work(newer, unrelated)
    assert (newer.state, unrelated.state) == ("approved", "accepted")

    after_a_while(world, older, newer)
    assert (older.state, newer.state) == (older_ends, "accepted")
    assert price_of(world.market.held(CODE, GAS, TOMORROW, Gate.EA, world.now)) == 60


@pytest.mark.parametrize(("fault", "state"), [(REPLY_LOST, "accepted"), (REQUEST_LOST, "expired")])
def test_an_unknown_change_is_settled_even_after_its_gate_closes(world, fault, state):
    world.faults.queue.append(fault)
    change = world.approved(offer(50))
    world.work()
    world.wait(hours=2)
    world.work(change)
    assert change.state == state


@pytest.mark.parametrize(("action", "fault"), [("arrived", REPLY_LOST), ("missing", REQUEST_LOST)])
def test_a_manager_settles_what_the_market_will_not_answer_about(world, action, fault):
    world.clock.move_to(world.now + timedelta(days=9))
    world.faults.queue.append(fault)
    change = world.approved(reallocation(day=date(2027, 1, 5), kind="CAPACITY_PAYMENT"))
    world.work()
    after_a_while(world, change)
    assert change.state == "unknown"
    with pytest.raises(NotAllowed):
        settle_by_hand(world.trader, change, "", arrived=True, now=world.now)

    world.browser(world.manager).post(change.get_absolute_url(), {"action": action})
    world.work(change)
    assert (change.state, world.received()) == ("accepted", ids_of(change))


def test_with_the_market_down_a_change_stays_approved_and_every_page_says_so(world, settings):
    real, settings.MARKET_URL = settings.MARKET_URL, f"https://127.0.0.1:{free_port()}/"
    change = world.approved(offer(50))
    for _ in range(3):
        world.work(change)
    assert (change.state, change.transactions.count()) == ("approved", 1)
    assert "Cannot connect to the market" in text_of(world.browser(world.analyst).get("/inbox/"), "header")

    settings.MARKET_URL = real
    after_a_while(world, change)
    assert (change.state, troubles(world)) == ("accepted", "")


def test_the_pause_between_tries_doubles_up_to_a_limit(world):
    world.faults.queue += 7 * [answers("403 Forbidden")]
    change, pauses = world.approved(offer(50)), []
    for _ in range(7):
        world.work(change)
        retry_at = Link.objects.get().retry_at
        pauses.append((retry_at - world.now).seconds)
        world.clock.move_to(retry_at)

    assert pauses == [1, 2, 4, 8, 16, 30, 30]
    assert change.state == "approved"
    assert "HTTP 403" in troubles(world)


def test_a_market_that_we_do_not_trust_is_sent_nothing(world, settings, tmp_path):
    settings.MARKET_CA_FILE = str(Site.create(tmp_path / "other").ca_file)
    change = world.approved(offer(50))
    world.work(change)

    assert (change.state, world.received()) == ("approved", [])
    assert "CERTIFICATE_VERIFY_FAILED" in troubles(world)


def test_a_certificate_that_the_market_refuses_loses_nothing(world, tmp_path):
    def install(site):
        install_certificate(world.admin, world.participant, site.issue(CODE, "TRADER01").to_pkcs12(), "", now=world.now)

    install(Site.create(tmp_path / "other"))
    change = world.approved(offer(50))
    world.work(change)
    assert "The last call to the market failed" in troubles(world)

    install(world.site)
    after_a_while(world, change)
    assert (change.state, world.received()) == ("accepted", ids_of(change))


@pytest.mark.parametrize(
    ("lack", "words"),
    [
        ("certificate", "uploads the certificate"),
        ("address", "SEMPORTAL_MARKET_URL"),
        ("key", "another encryption key"),
        ("ca", "SEMPORTAL_MARKET_CA_FILE"),
    ],
)
def test_what_the_link_lacks_is_named(world, settings, lack, words):
    if lack == "certificate":
        Certificate.objects.all().delete()
    else:
        name, value = {
            "address": ("MARKET_URL", ""),
            "key": ("ENCRYPTION_KEYS", ["A" * 43 + "="]),
            "ca": ("MARKET_CA_FILE", "missing.pem"),
        }[lack]
        setattr(settings, name, value)
    change = world.approved(offer(50))
    world.work(change)

    assert change.state == "approved"
    assert words in troubles(world)


def test_an_approved_change_that_no_worker_takes_raises_a_banner(world):
    world.approved(offer(50))
    world.wait(seconds=29)
    assert troubles(world) == ""
    world.wait(seconds=1)
    assert "no worker has sent them" in troubles(world)


def test_only_the_holder_of_the_lease_sends(world):
    change = world.approved(offer(50))
    with lease_on(world.participant, world.now):
        world.work(change)
        assert change.state == "approved"
    world.work(change)
    assert change.state == "accepted"


@pytest.mark.parametrize("reaches_market", [False, True])
def test_what_a_dead_worker_was_sending_is_settled_by_the_next(world, monkeypatch, reaches_market):
    real = Line.call

    def dies(line, sealed):
        if reaches_market:
            real(line, sealed)
        raise SystemExit

    change = world.approved(reallocation())
    with monkeypatch.context() as patch:
        patch.setattr(Line, "call", dies)
        patch.setattr("gateway.services.leases.Lease.release", lambda lease: None)
        with pytest.raises(SystemExit):
            world.work()
    world.work(change)
    assert change.state == "sending"

    world.wait(seconds=70)
    world.work(change)
    assert (change.state, world.received()) == ("accepted", ids_of(change))


def test_a_worker_that_lost_its_lease_keeps_the_reply_and_changes_nothing(world, monkeypatch):
    real = Line.call

    def stalls(line, sealed):
        result = real(line, sealed)
        monkeypatch.undo()
        world.wait(minutes=5)
        outbox.serve(world.participant, timezone.now)
        return result

    monkeypatch.setattr(Line, "call", stalls)
    change = world.approved(offer(50))
    world.work(change)

    assert (change.state, world.received()) == ("accepted", ids_of(change))
    assert world.participant.audit_trail.filter(action="accepted").count() == 1
    assert change.transactions.get(purpose="delivery").market_id == world.market.ledger()[0].transaction_id


@pytest.mark.parametrize("kind", ["reallocation", "unit_under_test"])
def test_what_must_not_be_doubled_is_recognised_even_if_the_market_drops_our_id(world, kind):
    world.faults.queue.append(REQUEST_LOST)
    change = world.approved(EVERY_KIND[kind])
    world.work()
    world.market.seed(CODE, change.document, world.now)
    after_a_while(world, change)
    assert (change.state, world.received()) == ("accepted", [])


class Late:
    """Answers that the call timed out, and hands it to the market only when told."""

    def __call__(self, application, environ, start_response):
        body = environ["wsgi.input"].read()
        self.arrive = lambda: application(environ | {"wsgi.input": io.BytesIO(body)}, lambda *_: None)
        start_response("504 Gateway Timeout", [("Content-Length", "0")])
        return []

    def just_before(self, application, environ, start_response):
        self.arrive()
        return application(environ, start_response)


def test_a_reallocation_that_lands_just_before_its_resend_is_not_reported_as_rejected(world):
    world.faults.queue += [late := Late(), passes, late.just_before]
    change = world.approved(reallocation())
    world.work()
    after_a_while(world, change)

    assert (change.state, [entry.accepted for entry in world.market.ledger()]) == ("accepted", [True, False])
    assert not any("rejected" in text for text in world.told(world.trader))


def test_a_resend_that_the_market_refuses_for_its_own_reasons_is_rejected(world):
    world.faults.queue.append(REQUEST_LOST)
    change = world.approved(offer(500))
    world.work()
    world.market.register(PORTFOLIO.model_copy(update={"price_cap_eur": Decimal(400)}))
    after_a_while(world, change)
    assert change.state == "rejected"
    assert "Market Price Cap" in world.told(world.trader)[-1]


def test_an_older_revision_that_lands_last_is_found_shown_and_reported(world):
    world.faults.queue.append(late := Late())
    world.approved(offer(50))
    world.work()
    newer = world.approved(offer(60))
    after_a_while(world, newer)
    assert newer.state == "accepted"

    late.arrive()
    world.wait(minutes=2)
    world.work()
    [row] = world.api().get("/api/v1/in-force/", {"trading_date": TOMORROW, "unit": GAS, "gate_window": "EA"}).json()
    assert row["offer"]["document"] == offer(50).as_json()
    assert "perhaps a request that it took late" in world.told(world.manager)[-1]


def test_a_second_look_that_finds_all_well_says_nothing(world):
    world.faults.queue.append(REQUEST_LOST)
    change = world.approved(offer(50))
    for minutes in (0, 1, 2, 10):
        world.wait(minutes=minutes)
        world.work()
    assert list(world.participant.inquiries.values_list("state", "recorded")) == 2 * [("answered", 0)]
    assert world.told(world.trader) == [f"{change} got no reply. The portal will ask the market whether it arrived."]
