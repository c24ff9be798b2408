"""The `subline` command."""

import signal
import sys

from . import _driver, _native


def main() -> None:
    """Runs the command with this process's arguments, and ends the process."""
    # Python's own handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _driver.prepare()
    _native.run_command(["subline", *sys.argv[1:]])


if __name__ == "__main__":
    main()
