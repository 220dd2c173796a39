import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPSConnection

import httpx
import pytest

from market import envelope
from simulator import transport
from simulator.errors import CannotListen
from simulator.server import Server
from simulator.site import Site
from tests.simulator.desk import payload
from tests.simulator.documents import NOW, PARTICIPANT, USER, offer
from tests.simulator.wire import post, reply_in, signed, tls_context

OFFER = payload(offer())


@pytest.fixture
def server(site):
    with Server(site, clock=lambda: NOW) as server:
        yield server


@pytest.fixture
def credentials(site):
    return site.issue(PARTICIPANT, USER)


@pytest.fixture
def context(site, credentials):
    return tls_context(site, credentials)


def fault_in(content):
    with pytest.raises(envelope.SoapFault) as fault:
        envelope.unwrap_response(content)
    assert fault.value.is_ours
    return str(fault.value)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_a_signed_offer_is_accepted_over_strict_mutual_tls(server, context, credentials, desk, host):
    reply = reply_in(post(server.url.replace("127.0.0.1", host), context, signed(OFFER, credentials)))

    assert reply.answers[0].accepted
    assert desk.held() == offer()


def test_a_client_without_a_certificate_gets_no_connection(server, site, credentials):
    with pytest.raises(httpx.TransportError):
        post(server.url, tls_context(site), signed(OFFER, credentials))

    assert site.market.ledger() == []


def test_a_strangers_certificate_gets_no_connection(server, site, tmp_path):
    stranger = Site.create(tmp_path / "elsewhere").issue(PARTICIPANT, USER)

    with pytest.raises(httpx.TransportError):
        post(server.url, tls_context(site, stranger), signed(OFFER, stranger))

    assert site.market.ledger() == []


def test_the_certificate_says_who_is_sending(server, context, credentials):
    reply = reply_in(post(server.url, context, signed(payload(offer(), user="BOB"), credentials)))

    assert reply.refused


def test_the_signature_covers_the_payload_with_the_connections_key(server, site, context, credentials):
    altered = envelope.Request(envelope.TRADING, payload(offer(500)), envelope.sign(OFFER, credentials.key))

    for body in (envelope.wrap_request(altered), signed(OFFER, site.issue(PARTICIPANT, "BOB"))):
        response = post(server.url, context, body)
        assert response.status_code == 500
        assert "signature does not match" in fault_in(response.content)
    assert site.market.ledger() == []


def test_a_bad_envelope_gets_a_fault_that_names_the_cause(server, context, credentials):
    def fault(body, headers=envelope.HEADERS):
        return fault_in(post(server.url, context, body, headers).content)

    assert "not well-formed XML" in fault(b"prices")
    assert "has no RequestAttInfo" in fault(OFFER)
    assert "not well-formed XML" in fault(envelope.wrap_request(envelope.Request(envelope.TRADING, b"prices", "")))
    assert 'not "mp.report"' in fault(signed(OFFER, credentials, "mp.report"))
    assert "SOAPAction" in fault(signed(OFFER, credentials), headers={})


@pytest.mark.parametrize(
    ("method", "headers", "status", "cause"),
    [
        ("GET", {}, 405, "by POST"),
        ("POST", {"Transfer-Encoding": "chunked"}, 411, "Content-Length"),
        ("POST", {"Content-Length": str(envelope.LARGEST_ENVELOPE + 1)}, 413, "over the limit of 40 MB"),
    ],
)
def test_a_bad_http_request_is_refused_before_its_body(server, context, method, headers, status, cause):
    connection = HTTPSConnection("127.0.0.1", server.port, context=context, timeout=5)
    connection.request(method, "/", headers=headers)

    with connection.getresponse() as response:
        assert response.status == status
        assert cause in fault_in(response.read())


def test_a_silent_connection_holds_up_neither_others_nor_the_stop(site, context, credentials):
    started = time.perf_counter()
    with socket.socket() as silent, Server(site, clock=lambda: NOW) as server:
        silent.connect(("127.0.0.1", server.port))
        reply = reply_in(post(server.url, context, signed(OFFER, credentials)))

    assert reply.answers[0].accepted
    assert time.perf_counter() - started < transport.IDLE_SECONDS / 2


def test_a_silent_connection_is_closed(site, monkeypatch):
    monkeypatch.setattr(transport, "IDLE_SECONDS", 0.1)

    with Server(site) as server, socket.create_connection(("127.0.0.1", server.port), timeout=5) as silent:
        assert silent.recv(1) == b""


def test_one_participants_transactions_are_taken_one_at_a_time(site, context, credentials):
    reading, overlaps = threading.Lock(), []

    def slow_clock():
        overlaps.append(reading.locked())
        with reading:
            time.sleep(0.05)
        return NOW

    with Server(site, clock=slow_clock) as server, ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda body: post(server.url, context, body), [signed(OFFER, credentials)] * 4))

    assert overlaps == [False] * 4


def test_middleware_can_lose_a_reply_that_the_market_gave(site, context, credentials):
    def lose_reply(application):
        def lose(environ, start_response):
            application(environ, lambda status, headers: None)
            start_response("504 Gateway Timeout", [])
            return []

        return lose

    with Server(site, clock=lambda: NOW, middleware=lose_reply) as server:
        assert post(server.url, context, signed(OFFER, credentials)).status_code == 504

    assert [entry.accepted for entry in site.market.ledger()] == [True]


def test_a_busy_port_is_named(server, site):
    with pytest.raises(CannotListen, match=f"port {server.port}"), Server(site, server.port):
        pass


def test_stopping_frees_the_port_and_the_threads(site):
    before = set(threading.enumerate())
    with Server(site) as first:
        pass
    with Server(site, first.port) as second:
        assert second.url == first.url

    for thread in set(threading.enumerate()) - before:
        thread.join(1)
    assert set(threading.enumerate()) <= before
