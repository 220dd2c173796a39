from datetime import UTC, datetime

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12

from market.credentials import Credentials
from market.findings import Invalid


def certificate_for(key):
    name = x509.Name.from_rfc4514_string("CN=ANN@PT_1")
    dates = datetime(2020, 1, 1, tzinfo=UTC), datetime(2040, 1, 1, tzinfo=UTC)
    return x509.CertificateBuilder(name, name, key.public_key(), 1, *dates).sign(key, hashes.SHA256())


def bundle(key, certificate):
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, serialization.NoEncryption())


@pytest.fixture(scope="module")
def credentials(key):
    return Credentials(key, certificate_for(key), (certificate_for(ec.generate_private_key(ec.SECP256R1())),))


@pytest.mark.parametrize("password", ["", "fáilte 123"])
def test_credentials_survive_a_pkcs12_file(credentials, password):
    again = Credentials.from_pkcs12(credentials.to_pkcs12(password), password)

    assert again.key.private_numbers() == credentials.key.private_numbers()
    assert (again.certificate, again.chain) == (credentials.certificate, credentials.chain)


def test_pem_holds_the_chain_and_a_key_that_needs_its_password(credentials):
    pem = credentials.to_pem("secret")

    assert x509.load_pem_x509_certificates(pem) == [credentials.certificate, *credentials.chain]
    assert serialization.load_pem_private_key(pem, b"secret").public_key() == credentials.key.public_key()
    with pytest.raises(TypeError, match="encrypted"):
        serialization.load_pem_private_key(pem, None)


@pytest.mark.parametrize("password", ["", "Secret", "sec\0ret", "\ud800"], ids=ascii)
def test_a_wrong_password_is_named(credentials, password):
    with pytest.raises(Invalid, match="password is wrong"):
        Credentials.from_pkcs12(credentials.to_pkcs12("secret"), password)


def test_what_is_not_pkcs12_is_named(credentials):
    der = credentials.certificate.public_bytes(serialization.Encoding.DER)
    for data in (b"", b"<xml/>", der, credentials.to_pem(), credentials.to_pkcs12()[:-10]):
        with pytest.raises(Invalid, match="not a PKCS#12"):
            Credentials.from_pkcs12(data)


def test_a_file_needs_both_its_key_and_its_certificate(credentials):
    for data in (bundle(None, credentials.certificate), bundle(credentials.key, None)):
        with pytest.raises(Invalid, match="both a certificate and its private key"):
            Credentials.from_pkcs12(data)


def test_the_key_is_rsa_and_long_enough():
    for key in (ec.generate_private_key(ec.SECP256R1()), rsa.generate_private_key(65537, key_size=1024)):
        with pytest.raises(Invalid, match="must be RSA, of at least 2048 bits"):
            Credentials.from_pkcs12(bundle(key, certificate_for(key)))
