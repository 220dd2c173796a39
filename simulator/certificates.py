"""The simulator's certificate authority."""

from dataclasses import dataclass
from datetime import UTC, datetime
from ipaddress import ip_address
from typing import Self

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from market.credentials import SHORTEST_KEY, Credentials

HOST = "127.0.0.1"
# Wide enough for tests that travel in time.
_VALID_FROM, _VALID_UNTIL = datetime(2020, 1, 1, tzinfo=UTC), datetime(2099, 12, 31, 23, 59, 59, tzinfo=UTC)
_AUTHORITY = "SEM simulator authority"
PrivateKey = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey


@dataclass(frozen=True)
class Authority:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    @classmethod
    def generate(cls) -> Self:
        key = _quick_key()
        return cls(key, _draft(_AUTHORITY, key, key, is_authority=True).sign(key, hashes.SHA256()))

    @classmethod
    def from_pem(cls, data: bytes) -> Self:
        key = serialization.load_pem_private_key(data, password=None)
        if not isinstance(key, ec.EllipticCurvePrivateKey):
            raise TypeError("The authority's key is not one that the simulator made.")
        return cls(key, x509.load_pem_x509_certificate(data))

    def to_pem(self) -> bytes:
        return _pem(self.key, self.certificate)

    def public_pem(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.PEM)

    def issue_server(self) -> bytes:
        """A key and its certificate, as PEM."""
        key = _quick_key()
        names = x509.SubjectAlternativeName([x509.IPAddress(ip_address(HOST)), x509.DNSName("localhost")])
        draft = self._draft_for("localhost", key, ExtendedKeyUsageOID.SERVER_AUTH).add_extension(names, critical=False)
        return _pem(key, draft.sign(self.key, hashes.SHA256()))

    def issue_client(self, participant: str, user: str) -> Credentials:
        key = rsa.generate_private_key(public_exponent=65537, key_size=SHORTEST_KEY)
        draft = self._draft_for(holder_name(participant, user), key, ExtendedKeyUsageOID.CLIENT_AUTH)
        return Credentials(key, draft.sign(self.key, hashes.SHA256()), (self.certificate,))

    def _draft_for(self, name: str, key: PrivateKey, purpose: x509.ObjectIdentifier) -> x509.CertificateBuilder:
        draft = _draft(name, key, self.key, is_authority=False)
        return draft.add_extension(x509.ExtendedKeyUsage([purpose]), critical=False)


def holder_name(participant: str, user: str) -> str:
    return f"{user}@{participant}"


def holder_of(certificate: x509.Certificate) -> str:
    return str(certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value)


def participant_of(holder: str) -> str:
    return holder.rpartition("@")[2]


def _quick_key() -> ec.EllipticCurvePrivateKey:
    """Only a participant's key has to be RSA, which is slow to make and to load."""
    return ec.generate_private_key(ec.SECP256R1())


def _draft(name: str, key: PrivateKey, signer: PrivateKey, *, is_authority: bool) -> x509.CertificateBuilder:
    """With every extension that strict X.509 checking asks for."""
    return (
        x509.CertificateBuilder()
        .subject_name(_name(name))
        .issuer_name(_name(_AUTHORITY))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(_VALID_FROM)
        .not_valid_after(_VALID_UNTIL)
        .add_extension(x509.BasicConstraints(ca=is_authority, path_length=0 if is_authority else None), critical=True)
        .add_extension(_key_usage(is_authority=is_authority), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), critical=False)
    )


def _name(common_name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common_name)])


def _key_usage(*, is_authority: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=True,
        key_cert_sign=is_authority,
        crl_sign=is_authority,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )


def _pem(key: PrivateKey, certificate: x509.Certificate) -> bytes:
    encoding = serialization.Encoding.PEM
    private = key.private_bytes(encoding, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return private + certificate.public_bytes(encoding)
