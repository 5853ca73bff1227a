"""The `twtl-lsp` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the program on this process's arguments, and return its exit status."""
    # Python's handler would only take note of Ctrl-C until the program returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
