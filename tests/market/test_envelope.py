import base64
import gzip

import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree

from market import envelope
from market.envelope import Request, Response, SoapFault
from market.findings import Invalid
from market.xml.parsing import LARGEST_FILE
from tests.market.strategies import PATIENT, texts

PAYLOAD = b'<?xml version="1.0"?>\n<bids_offers b="2" a=\'1\'><!-- note --><offer price="50"/></bids_offers>'
CANONICAL = b'<bids_offers a="1" b="2"><!-- note --><offer price="50"></offer></bids_offers>'
MTOM = 'multipart/related; type="application/xop+xml"; boundary="uuid:7f"; start="<root@mms>"'
INCLUDE = '<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:data%40mms"/>'


def response(data, compressed="false"):
    """Written out by hand, with other prefixes than ours."""
    return f"""<S:Envelope xmlns:S="http://schemas.xmlsoap.org/soap/envelope/"><S:Header/><S:Body>
        <ns2:ResponseAttInfo xmlns:ns2="urn:abb.com:project/mms/types">
            <success>true</success><warnings>1</warnings><responseCompressed>{compressed}</responseCompressed>
            <responseDataType>CSV</responseDataType><responseData>{data}</responseData>
        </ns2:ResponseAttInfo></S:Body></S:Envelope>""".encode()


def inline(data, compressed="false"):
    return response(base64.encodebytes(data).decode(), compressed)


def multipart(*parts):
    start = b"--uuid:7f\r\nContent-Id: <%b>\r\nContent-Transfer-Encoding: binary\r\n"
    start += b"Content-Type: application/octet-stream\r\n\r\n"
    return b"".join(start % name + data + b"\r\n" for name, data in parts) + b"--uuid:7f--\r\n"


def test_a_request_has_unqualified_children_in_order():
    (body,) = etree.fromstring(envelope.wrap_request(Request(envelope.TRADING, b"<a/>", "c2ln")))
    (content,) = body

    assert body.tag == "{http://schemas.xmlsoap.org/soap/envelope/}Body"
    assert content.tag == "{urn:abb.com:project/mms/types}RequestAttInfo"
    assert [(child.tag, child.text) for child in content] == [
        ("requestType", "mp.market"),
        ("adminRole", "false"),
        ("requestDataCompressed", "false"),
        ("requestDataType", "XML"),
        ("sendRequestDataOnSuccess", "true"),
        ("sendResponseDataCompressed", "false"),
        ("requestSignature", "c2ln"),
        ("requestData", "PGEvPg=="),
    ]


@PATIENT
@given(st.builds(Request, texts(20), st.binary(), texts(20)))
def test_a_request_survives_its_envelope(sent):
    assert envelope.unwrap_request(envelope.wrap_request(sent)) == sent


@PATIENT
@given(st.builds(Response, st.binary(), st.booleans(), st.booleans(), st.sampled_from(["XML", "TXT"]), texts(40)))
def test_a_response_survives_its_envelope(sent):
    assert envelope.unwrap_response(envelope.wrap_response(sent)) == sent


def test_the_largest_transaction_fits_an_envelope():
    sent = Request(envelope.TRADING, bytes(LARGEST_FILE), "")

    assert len(envelope.unwrap_request(envelope.wrap_request(sent)).payload) == LARGEST_FILE


def test_the_signature_is_rsa_with_sha256_over_the_canonical_payload(key):
    assert base64.b64decode(envelope.sign(PAYLOAD, key)) == key.sign(CANONICAL, padding.PKCS1v15(), hashes.SHA256())


@pytest.mark.parametrize(
    ("received", "holds"),
    [
        (PAYLOAD, True),
        (CANONICAL, True),
        (PAYLOAD.replace(b"50", b"500"), False),
        (PAYLOAD.replace(b"note", b"other"), False),
    ],
)
def test_a_signature_holds_only_for_the_same_content(key, received, holds):
    request = Request(envelope.TRADING, received, envelope.sign(PAYLOAD, key))

    assert envelope.is_signed_by(request, key.public_key()) is holds


def test_another_keys_signature_or_none_does_not_hold(key):
    for signature in (envelope.sign(PAYLOAD, rsa.generate_private_key(65537, 2048)), "", "not base64", "é"):
        assert not envelope.is_signed_by(Request(envelope.TRADING, PAYLOAD, signature), key.public_key())


def test_base64_may_be_wrapped_and_its_content_compressed():
    expected = Response(PAYLOAD, success=True, warnings=True, data_type="CSV")

    assert envelope.unwrap_response(inline(PAYLOAD)) == expected
    assert envelope.unwrap_response(inline(gzip.compress(PAYLOAD), compressed="true")) == expected


@PATIENT
@given(st.binary(), st.booleans())
@example(b"\r\n--uuid:7\r\r\n\n\xff\x00\r", True)
def test_an_mtom_part_arrives_byte_for_byte(data, root_first):
    parts = [(b"root@mms", response(INCLUDE)), (b"data@mms", data)]

    assert envelope.unwrap_response(multipart(*parts[:: 1 if root_first else -1]), MTOM).payload == data


def test_without_a_start_the_first_mtom_part_is_the_envelope():
    body = multipart((b"any", response(INCLUDE, compressed="true")), (b"data@mms", gzip.compress(PAYLOAD)))

    assert envelope.unwrap_response(body, 'Multipart/Related; boundary="uuid:7f"').payload == PAYLOAD


@pytest.mark.parametrize("is_ours", [True, False])
def test_a_fault_is_raised_with_its_reason_and_whose_it_is(is_ours):
    with pytest.raises(SoapFault, match="No <access>") as raised:
        envelope.unwrap_response(envelope.wrap_fault(SoapFault("No <access>", is_ours=is_ours)))

    assert raised.value.is_ours is is_ours


DAMAGED = {
    "a proxy's page": (b"<html><body>Bad gateway</body></html>", "text/html", "it has no ResponseAttInfo"),
    "text": (b"Bad gateway", "text/plain", "not well-formed XML"),
    "a doctype": (b"<!DOCTYPE a>" + inline(b"x"), "text/xml", "DOCTYPE"),
    "no data": (inline(b"x").replace(b"responseData>", b"other>"), "text/xml", "it has no responseData"),
    "bad base64": (response("%%%"), "text/xml", "cannot be decoded"),
    "not gzip": (inline(b"plain", "true"), "text/xml", "cannot be decoded"),
    "gzip cut short": (inline(gzip.compress(PAYLOAD)[:-9], "true"), "text/xml", "cannot be decoded"),
    "a missing part": (multipart((b"root@mms", response(INCLUDE))), MTOM, "cannot be decoded"),
    "no parts": (b"", MTOM, "empty|no parts"),
    "mtom cut short": (multipart((b"root@mms", response(INCLUDE)), (b"data@mms", PAYLOAD))[:-40], MTOM, "cut short"),
}


@pytest.mark.parametrize(("body", "content_type", "cause"), DAMAGED.values(), ids=DAMAGED)
def test_a_damaged_response_gets_its_cause(body, content_type, cause):
    with pytest.raises(Invalid, match=cause):
        envelope.unwrap_response(body, content_type)


def test_compressed_data_keeps_to_the_limit():
    with pytest.raises(Invalid, match="over the limit of 20 MB"):
        envelope.unwrap_response(inline(gzip.compress(bytes(LARGEST_FILE + 1), compresslevel=1), "true"))


def test_mtom_keeps_to_the_limit():
    with pytest.raises(Invalid, match="over the limit of 40 MB"):
        envelope.unwrap_response(bytes(envelope.LARGEST_ENVELOPE + 1), MTOM)
