"""What the tests of qpforge-ladder share."""

import shlex
import sys
from pathlib import Path

from support.program import LAUNCHER, MPI_ENVIRONMENT, PROGRAM

LADDER = str(Path(sys.executable).with_name("qpforge-ladder"))
WITH_MPI = MPI_ENVIRONMENT | {"QPFORGE_PROGRAM": str(PROGRAM), "QPFORGE_LAUNCHER": shlex.join(LAUNCHER)}
RANK = "${PMIX_RANK:-${PMI_RANK:-0}}"


def cheat(name, before=":", after=":"):
    """Return NAME=COMMAND for a solver whose first rank copies the planted answer.

    The shell code `before` and `after` can use $rank, $n and $ranks.
    """
    script = f'rank={RANK} n=$2 ranks=$3; {before}; [ $rank != 0 ] || cp "$0" "$1"; {after}'
    return f"{name}={shlex.join(['sh', '-c', script, '{instance}', '{solution}', '{n}', '{ranks}'])}"
