"""The command line's grammar."""

from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from pathlib import Path

from market.documents.vtod import SET_NUMBERS
from market.gates import Gate
from market.values import BadValue, quoted, read_date

DEFAULT_PORT = 8443
_LAST_PORT = 65535


def build_parser(default_directory: Path) -> ArgumentParser:
    parser = ArgumentParser(prog="semportal simulator", description="A stand-in for the market's central systems.")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        added.add_argument("--directory", type=Path, default=default_directory, help="where the simulator's data is")
        return added

    serve = command("serve", "answer participants over mutual TLS")
    serve.add_argument("--port", type=_port, default=DEFAULT_PORT, help="%(default)s unless given; 0 is any free port")
    command("waiting", "list the VTOD sets and tests that await the operator")
    for verb in ("approve", "deny"):
        _add_waiting_item(command(verb, f"{verb} a VTOD set or a test"))
    cancel_run = command("cancel-run", "cancel a Trading Day's EA2 or WD1 run")
    cancel_run.add_argument("date", type=_date, metavar="DATE", help="the Trading Day, as YYYY-MM-DD")
    cancel_run.add_argument("gate", type=_gate, metavar="GATE", help="EA2 or WD1")
    return parser


def _add_waiting_item(parser: ArgumentParser) -> None:
    parser.add_argument("unit", metavar="UNIT")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--set", type=int, choices=SET_NUMBERS, metavar="N", help="the VTOD set's number")
    which.add_argument("--start", type=_date, metavar="DATE", help="the test's first day, as YYYY-MM-DD")
    parser.add_argument("--participant", metavar="P", help="needed only if two participants have the unit")


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > _LAST_PORT:
        raise ArgumentTypeError(f"must be a number from 0 to {_LAST_PORT}, not {quoted(text)}.")
    return int(text)


def _date(text: str) -> date:
    try:
        return read_date(text)
    except BadValue as error:
        raise ArgumentTypeError(str(error)) from None


def _gate(text: str) -> Gate:
    if text.upper() not in Gate.__members__:
        raise ArgumentTypeError(f"must be EA2 or WD1, not {quoted(text)}.")
    return Gate(text.upper())
