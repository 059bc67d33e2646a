"""The command `qpforge`, which starts the compiled program. It stands apart so as not to wait for NumPy and SciPy."""

import os
import signal
import sys


def bundled_program() -> str | None:
    """An editable install keeps it in another folder than this file."""
    places = (os.path.join(folder, "qpforge") for folder in __path__)
    return next((os.path.abspath(place) for place in places if os.path.isfile(place)), None)


def main() -> None:
    program = bundled_program()
    if program is None:
        sys.exit("qpforge: the compiled program is missing from this package; install the package again with pip")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that.
    os.execv(program, [program, *sys.argv[1:]])
