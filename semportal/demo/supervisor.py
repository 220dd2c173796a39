"""`semportal demo`"""

import os
import signal
import sys
from argparse import ArgumentParser
from pathlib import Path

import django
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError
from filelock import FileLock, Timeout

from semportal.demo.processes import HOST, DemoError, Processes, free_port
from semportal.home import data_directory

_LAST_PORT = 65535


def main(argv: list[str]) -> int:
    parser = ArgumentParser(
        prog="semportal demo", description="Runs the portal and a simulated market on this machine."
    )
    parser.add_argument("--port", type=int, default=8000, help="for the browser; 0 is any free port")
    port = parser.parse_args(argv).port
    if not 0 <= port <= _LAST_PORT:
        parser.error(f"--port must be from 0 to {_LAST_PORT}")
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    home = data_directory()
    try:
        _run(home, free_port(port))
    except KeyboardInterrupt:
        print("\nStopped. Start it again to carry on where you were.")
        return 0
    except Timeout:
        print(f"A demo is already running from {home}. Stop it, or set SEMPORTAL_DATA_DIR.", file=sys.stderr)
    except (DemoError, ImproperlyConfigured) as error:
        print(error, file=sys.stderr)
    except OperationalError as error:
        print(f"The database cannot be used: {error}", file=sys.stderr)
    return 1


def _run(home: Path, port: int) -> None:
    market_port = free_port()
    os.environ.setdefault("SEMPORTAL_POLL_SECONDS", "5")
    os.environ.update(
        SEMPORTAL_DATA_DIR=str(home),
        SEMPORTAL_MARKET_URL=f"https://{HOST}:{market_port}/",
        SEMPORTAL_MARKET_CA_FILE=str(home / "simulator" / "ca.pem"),
        SEMPORTAL_MARKET_IS_SIMULATOR="true",
    )
    django.setup()
    from semportal.demo.state import prepare

    with FileLock(home / "demo.lock", timeout=0), Processes() as processes:
        passwords = prepare(home)
        processes.start("simulator", "serve", f"--port={market_port}")
        processes.start("web", f"--host={HOST}", f"--port={port}")
        processes.wait_for(market_port)
        processes.start("worker")
        processes.start("scheduler")
        processes.wait_for(port)
        print(f"semportal is running at http://{HOST}:{port}/\n")
        print("\n".join(f"  {name:<9}{password}" for name, password in passwords.items()))
        print(f"\nIts data is in {home}. Ctrl-C stops it.", flush=True)
        while True:
            processes.watch(0.5)
