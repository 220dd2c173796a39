"""Runs a `semportal` command for as long as the demo lives, even if the demo is killed outright."""

import os
import sys
import threading

from semportal.cli import main


def _end_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    main()
