"""The command `qpforge`, which starts the compiled program.

This is a package of its own so that the command does not wait for NumPy and SciPy to be imported.
"""

import os
import signal
import sys


def bundled_program() -> str | None:
    """Return the path of the compiled program that comes with the package, or None if it is missing.

    All of `__path__` is searched, since an editable install keeps the program in another folder than this file.
    """
    places = (os.path.join(folder, "qpforge") for folder in __path__)
    return next((os.path.abspath(place) for place in places if os.path.isfile(place)), None)


def main() -> None:
    program = bundled_program()
    if program is None:
        sys.exit("qpforge: the compiled program is missing from this package; install the package again with pip")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores SIGPIPE, and the program would inherit that.
    os.execv(program, [program, *sys.argv[1:]])
