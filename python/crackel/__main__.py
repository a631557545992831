"""The `crackel` command."""

import signal
import sys

from . import _core


def main() -> int:
    # Python's own handler would hold Ctrl-C back until the program had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["crackel", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
