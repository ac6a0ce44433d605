"""The command dfq."""

import signal
import sys

from . import _native


def main() -> None:
    # The command handles Ctrl-C itself. A SIGINT that the parent ignores stays ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.command(["dfq", *sys.argv[1:]])


if __name__ == "__main__":
    main()
