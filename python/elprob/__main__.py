"""The `elprob` command."""

import signal
import sys

from . import _native
from ._errors import InternalError

# What the binary exits with if it panics.
PANIC = 101


def main() -> int:
    """Run the command line on this process's arguments, and return its exit code."""
    # Python's own handler would wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        return _native.main(sys.executable, sys.argv[1:])
    except InternalError as error:
        print(f"error: {error}", file=sys.stderr)
        return PANIC


if __name__ == "__main__":
    sys.exit(main())
