"""Serves a site over mutual TLS on the loopback address."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from datetime import UTC, datetime
from typing import Self
from wsgiref.types import WSGIApplication

from simulator.certificates import HOST
from simulator.endpoint import Clock, Endpoint
from simulator.errors import CannotListen
from simulator.site import Site
from simulator.transport import TlsServer

Middleware = Callable[[WSGIApplication], WSGIApplication]


def wall_clock() -> datetime:
    return datetime.now(UTC)


class Server:
    """Serves in the background for as long as its `with` block lasts. Port 0 is any free port."""

    def __init__(
        self, site: Site, port: int = 0, clock: Clock = wall_clock, middleware: Middleware | None = None
    ) -> None:
        endpoint = Endpoint(site.market, clock)
        self.port = port
        self._site = site
        self._application = middleware(endpoint) if middleware else endpoint
        self._running = ExitStack()

    @property
    def url(self) -> str:
        return f"https://{HOST}:{self.port}/"

    def __enter__(self) -> Self:
        server = TlsServer(self._site, self.port, self._application)
        try:
            server.prepare()
        except OSError as error:
            message = f"The simulator cannot listen on port {self.port}: it is in use or not allowed. Choose another."
            raise CannotListen(message) from error
        self.port = int(server.bind_addr[1])
        thread = threading.Thread(target=server.serve, name="simulator", daemon=True)
        thread.start()
        self._running.callback(thread.join)
        self._running.callback(server.stop)
        return self

    def __exit__(self, *exception: object) -> None:
        self._running.close()
