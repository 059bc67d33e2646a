"""The command line of the deliberately wrong solver."""

import shlex
import sys

from support.program import ROOT

WRONG_SOLVER = ROOT / "tests" / "python" / "wrong_solver.py"


def wrong_solver(fault):
    return shlex.join([sys.executable, str(WRONG_SOLVER), fault, "{instance}", "{x}", "{lambda}"])
