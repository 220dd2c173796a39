"""The SQLite file. Each use has its own connection, so that threads and other processes can share it."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

from simulator.books import TABLES, Books

_SECONDS_TO_WAIT_FOR_A_WRITER = 60


class Store:
    def __init__(self, path: Path) -> None:
        self._path = path

    def create(self) -> None:
        with self._connect() as connection:
            connection.executescript(f"BEGIN IMMEDIATE; {TABLES} COMMIT;")

    def reading(self) -> AbstractContextManager[Books]:
        return self._transaction("BEGIN")

    def writing(self) -> AbstractContextManager[Books]:
        """Keeps other writers out from the start, so that what is read inside still holds at the commit."""
        return self._transaction("BEGIN IMMEDIATE")

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Books]:
        with self._connect() as connection:
            connection.execute(begin)
            yield Books(connection)
            connection.execute("COMMIT")

    def _connect(self) -> AbstractContextManager[sqlite3.Connection]:
        return closing(sqlite3.connect(self._path, timeout=_SECONDS_TO_WAIT_FOR_A_WRITER, isolation_level=None))
