"""The one PKCS#12 key that both authenticates a participant and signs what it sends."""

from dataclasses import dataclass

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12

from market.findings import Invalid

SHORTEST_KEY = 2048
_WRONG_KEY = f"The key must be RSA, of at least {SHORTEST_KEY} bits."


@dataclass(frozen=True)
class Credentials:
    key: rsa.RSAPrivateKey
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()

    @classmethod
    def from_pkcs12(cls, data: bytes, password: str = "") -> "Credentials":
        # A NUL makes the library panic, and no PKCS#12 password holds one.
        if "\0" in password:
            raise _unusable("The password is wrong: it holds a NUL character.")
        try:
            key, certificate, chain = pkcs12.load_key_and_certificates(data, password.encode() or None)
        except ValueError:
            raise _unusable("Either the password is wrong, or this is not a PKCS#12 (.p12 or .pfx) file.") from None
        except UnsupportedAlgorithm:
            raise _unusable(_WRONG_KEY) from None
        if key is None or certificate is None:
            raise _unusable("The file must hold both a certificate and its private key. Export it again with the key.")
        if not isinstance(key, rsa.RSAPrivateKey) or key.key_size < SHORTEST_KEY:
            raise _unusable(_WRONG_KEY)
        return cls(key, certificate, tuple(chain))

    def to_pkcs12(self, password: str = "") -> bytes:
        return pkcs12.serialize_key_and_certificates(None, self.key, self.certificate, self.chain, _locked(password))

    def to_pem(self, password: str = "") -> bytes:
        key = self.key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, _locked(password))
        return key + b"".join(each.public_bytes(serialization.Encoding.PEM) for each in (self.certificate, *self.chain))


def _locked(password: str) -> serialization.BestAvailableEncryption | serialization.NoEncryption:
    return serialization.BestAvailableEncryption(password.encode()) if password else serialization.NoEncryption()


def _unusable(message: str) -> Invalid:
    return Invalid.because("bad-certificate", message)
