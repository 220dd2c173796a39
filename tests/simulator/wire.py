"""A participant's end of the connection."""

import ssl

import httpx

from market import envelope
from market.xml.replies import read_reply


def tls_context(site, credentials=None):
    context = ssl.create_default_context(cafile=site.ca_file)
    context.verify_flags |= ssl.VERIFY_X509_STRICT
    if credentials:
        path = site.directory.parent / "client.pem"
        path.write_bytes(credentials.to_pem())
        context.load_cert_chain(path)
    return context


def signed(data, credentials, request_type=envelope.TRADING):
    return envelope.wrap_request(envelope.Request(request_type, data, envelope.sign(data, credentials.key)))


def post(url, context, body, headers=envelope.HEADERS):
    return httpx.post(url, content=body, headers=headers, verify=context, trust_env=False)


def reply_in(response):
    return read_reply(envelope.unwrap_response(response.content).payload)
