"""One call to the market over mutual TLS, and what can be told from how it ended."""

import secrets
import ssl
import tempfile
import time
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import httpx
from cryptography.fernet import InvalidToken
from django.conf import settings

from accounts.models import Participant
from accounts.vault import unseal
from gateway.models import Certificate, Transaction
from market import envelope
from market.credentials import Credentials
from market.documents.base import Heading
from market.findings import Invalid
from market.xml.replies import Message, Reply, read_reply

Outcome = Transaction.Outcome
# TLS 1.3 lets a client send before the server has judged its certificate, so the refusal comes when it reads.
_CERTIFICATE_ALERTS = ("ALERT_UNKNOWN_CA", "ALERT_CERTIFICATE", "ALERT_BAD_CERTIFICATE", "ALERT_DECRYPT_ERROR")
_LONGEST_PROBLEM = 1000


class NotConnected(Exception):
    """The portal lacks something that it needs to call the market."""


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    problem: str = ""
    reply: Reply | None = None
    http_status: int | None = None
    reply_envelope: bytes = b""
    payload: bytes = b""


@dataclass(frozen=True)
class Line:
    url: str
    credentials: Credentials
    tls: ssl.SSLContext

    def wrap(self, payload: bytes, heading: Heading) -> bytes:
        signature = envelope.sign(payload, self.credentials.key)
        return envelope.wrap_request(
            envelope.Request(envelope.REGISTRATION if heading.is_registration else envelope.TRADING, payload, signature)
        )

    def call(self, sealed: bytes) -> Result:
        """Each call has its own connection: on a reused one, a request that never left looks like a lost reply."""
        seconds = settings.MARKET_TIMEOUT.total_seconds()
        deadline = time.monotonic() + seconds
        try:
            with (
                httpx.Client(verify=self.tls, timeout=seconds, trust_env=False) as client,
                client.stream("POST", self.url, content=sealed, headers=envelope.HEADERS) as response,
            ):
                body = _read_until(response, deadline)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.InvalidURL) as error:
            return Result(Outcome.UNDELIVERED, f"Cannot connect to the market: {error}.")
        except httpx.TimeoutException:
            return Result(Outcome.UNANSWERED, f"The market did not answer within {seconds:g} seconds.")
        except (httpx.HTTPError, ssl.SSLError) as error:
            if any(alert in str(error) for alert in _CERTIFICATE_ALERTS):
                return Result(Outcome.UNDELIVERED, f"The market refused our certificate: {error}.")
            return Result(Outcome.UNANSWERED, f"The call broke off: {error}.")
        result = _interpret(response, body)
        problem = "".join(letter for letter in result.problem[:_LONGEST_PROBLEM] if letter.isprintable())
        return replace(result, problem=problem, http_status=response.status_code, reply_envelope=body)


def _read_until(response: httpx.Response, deadline: float) -> bytes:
    """httpx times each read, so a reply that trickles in could outlast the lease."""
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > envelope.LARGEST_ENVELOPE:
            raise httpx.ReadError("the reply is too large")
        if time.monotonic() > deadline:
            raise httpx.ReadTimeout("deadline")
    return bytes(body)


def _interpret(response: httpx.Response, body: bytes) -> Result:
    status = f"HTTP {response.status_code} {response.reason_phrase}"
    if response.is_client_error or response.is_redirect:
        return Result(Outcome.UNDELIVERED, f"The market turned the call away with {status}.")
    payload = b""
    try:
        content = envelope.unwrap_response(body, response.headers.get("Content-Type", ""))
        payload = content.payload
        if content.data_type == "TXT" and not content.success:
            return replace(_refusal(" ".join(payload.decode(errors="replace").split())), payload=payload)
        return Result(Outcome.ANSWERED, reply=read_reply(payload), payload=payload)
    except envelope.SoapFault as fault:
        return _refusal(str(fault)) if fault.is_ours else Result(Outcome.UNANSWERED, f"The market failed: {fault}")
    except Invalid as invalid:
        return Result(Outcome.UNANSWERED, f"The market's answer ({status}) cannot be read. {invalid}", payload=payload)


def _refusal(reason: str) -> Result:
    reason = reason.replace("\0", "")[:_LONGEST_PROBLEM]
    return Result(Outcome.REFUSED, reason, Reply(None, None, (Message("error", reason),), refused=True, answers=()))


def line_for(participant: Participant) -> Line:
    if not settings.MARKET_URL:
        raise NotConnected("The market's address is not set (SEMPORTAL_MARKET_URL).")
    if not (certificate := Certificate.objects.filter(participant=participant).first()):
        raise NotConnected("There is no certificate. An admin must upload one.")
    try:
        return Line(
            settings.MARKET_URL,
            *_identity(bytes(certificate.sealed), settings.MARKET_CA_FILE, *settings.ENCRYPTION_KEYS),
        )
    except InvalidToken:
        raise NotConnected("The certificate was stored under another encryption key. Upload it again.") from None
    except OSError as error:
        raise NotConnected(f"TLS cannot be set up. Check SEMPORTAL_MARKET_CA_FILE: {error}.") from None


@lru_cache(maxsize=256)
def _identity(sealed: bytes, ca_file: str, *keys: str) -> tuple[Credentials, ssl.SSLContext]:
    """Loading a key takes a hundred times as long as signing with it."""
    credentials = Credentials.from_pkcs12(unseal(sealed))
    tls = ssl.create_default_context(cafile=ca_file or None)
    # The ssl module reads a key only from a file, so this one is locked with a password that is never written.
    password = secrets.token_urlsafe()
    with tempfile.TemporaryDirectory() as folder:
        pem = Path(folder, "client.pem")
        pem.write_bytes(credentials.to_pem(password))
        tls.load_cert_chain(pem, password=password)
    return credentials, tls
