"""PostgreSQL and Redis of the tests' own, on free loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

from semportal.processes import HOST, free_port
from tests.demo import PATIENCE, eventually
from tests.environment import find


@contextmanager
def _running(command, **options):
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
    ) as server:
        try:
            yield server
        finally:
            server.send_signal(signal.SIGINT)
            server.wait(PATIENCE)


@contextmanager
def postgresql():
    debians = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    programs = find("PostgreSQL", "initdb", also_in=debians).resolve().parent
    with tempfile.TemporaryDirectory() as folder:
        as_user = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            shutil.chown(folder, "nobody")
            as_user["user"] = "nobody"
        setup = [
            programs / "initdb",
            "-D",
            folder,
            "-U",
            "portal",
            "--auth=trust",
            "--no-sync",
            "-E",
            "UTF8",
            "--locale=C",
        ]
        subprocess.run(setup, check=True, capture_output=True, **as_user)
        port = free_port()
        with _running([programs / "postgres", "-D", folder, "-F", "-h", HOST, "-p", port, "-k", folder], **as_user):
            eventually(
                lambda: subprocess.run([programs / "pg_isready", "-q", "-h", HOST, "-p", str(port)]).returncode == 0
            )
            yield f"postgres://portal@{HOST}:{port}/postgres"


def _listens(port):
    with suppress(OSError), socket.create_connection((HOST, port)):
        return True
    return False


@contextmanager
def redis(port):
    with _running([find("Redis", "redis-server"), "--bind", HOST, "--port", port, "--save", ""]):
        eventually(lambda: _listens(port))
        yield f"redis://{HOST}:{port}/0"
