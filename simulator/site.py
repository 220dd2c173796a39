"""The directory that holds one simulated market: its store and its certificates."""

from pathlib import Path
from typing import Self

from market.credentials import Credentials
from market.gates import Timetable
from simulator.certificates import Authority
from simulator.errors import SimulatorError
from simulator.store import Store
from simulator.systems import Market

_STORE, _CA, _AUTHORITY, _SERVER = "market.sqlite3", "ca.pem", "authority.pem", "server.pem"
_USUAL_TIMETABLE = Timetable()


class Site:
    def __init__(self, directory: Path) -> None:
        if not all((directory / name).is_file() for name in (_STORE, _CA, _AUTHORITY, _SERVER)):
            raise SimulatorError(f"There is no simulator in {directory}. `semportal demo` makes one.")
        self.directory = directory
        self.ca_file = directory / _CA
        self.server_file = directory / _SERVER
        self.market = Market(Store(directory / _STORE))

    @classmethod
    def create(cls, directory: Path, timetable: Timetable = _USUAL_TIMETABLE) -> Self:
        """A site that is already there keeps its certificates and its data, and takes the timetable."""
        directory.mkdir(parents=True, exist_ok=True)
        store = Store(directory / _STORE)
        store.create()
        # The store's lock also keeps two processes from making an authority each.
        with store.writing() as books:
            books.set_timetable(timetable)
            _make_missing_certificates(directory)
        return cls(directory)

    def issue(self, participant: str, user: str) -> Credentials:
        return Authority.from_pem((self.directory / _AUTHORITY).read_bytes()).issue_client(participant, user)


def _make_missing_certificates(directory: Path) -> None:
    is_new = not (directory / _AUTHORITY).exists()
    if is_new:
        _write(directory / _AUTHORITY, Authority.generate().to_pem())
    authority = Authority.from_pem((directory / _AUTHORITY).read_bytes())
    if is_new or not (directory / _CA).exists():
        _write(directory / _CA, authority.public_pem(), mode=0o644)
    if is_new or not (directory / _SERVER).exists():
        _write(directory / _SERVER, authority.issue_server())


def _write(path: Path, content: bytes, mode: int = 0o600) -> None:
    unfinished = path.with_suffix(".part")
    unfinished.touch(mode)
    unfinished.write_bytes(content)
    unfinished.replace(path)
