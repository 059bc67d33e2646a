"""Runs qpforge-stress as a user does."""

import csv
import shlex
import subprocess
import sys

from support.program import ROOT

STRESS = [sys.executable, "-c", "import sys; from qpforge.stress.cli import main; sys.exit(main())"]
WRONG_SOLVER = ROOT / "tests" / "python" / "wrong_solver.py"


def wrong_solver(fault):
    return shlex.join([sys.executable, str(WRONG_SOLVER), fault, "{instance}", "{x}", "{lambda}"])


def stress(*words, status=0, **options):
    done = subprocess.run([*STRESS, *map(str, words)], capture_output=True, text=True, timeout=280, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def table_of(folder):
    with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
