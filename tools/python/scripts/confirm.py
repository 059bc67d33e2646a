"""Decides whether the shrunk failures of a campaign are the solvers' fault: confirm.py FOLDER..."""

import sys
import threading
from pathlib import Path

from exact import is_proven
from native import NATIVE

import qpforge
from qpforge.stress.bench import attempt, generated
from qpforge.stress.journal import read_results, read_settings
from qpforge.stress.sandbox import Sandbox
from qpforge.stress.selection import choose_solvers
from qpforge.stress.tolerances import tolerance_options
from qpforge.stress.verdict import Verdict

LARGEST_PROOF = 100


def confirm(folder: Path) -> None:
    settings = read_settings(folder)
    sandbox = Sandbox(settings, threading.Event(), ["qpforge.stress.cli", "qpsolvers"])
    solvers = choose_solvers(None, [], [])
    for case in read_results(folder).reproductions.values():
        print(f"{case.solver}, {case.verdict.label}: {case.recipe}\n  through qpsolvers: {case.detail}")
        with generated(case.parsed_recipe) as specimen:
            proven = specimen.n <= LARGEST_PROOF and is_proven(qpforge.load(specimen.path))
            print(f"  planted answer ({specimen.status}): {'proven' if proven else 'NOT proven'} in exact arithmetic")
            agreeing = [
                other.name for other in solvers if attempt(other, specimen, sandbox)[1].verdict is Verdict.RIGHT
            ]
            print(f"  right on it: {', '.join(agreeing) or 'NONE'}")
            if call := NATIVE.get(case.solver):
                print(f"  called directly: {call(specimen.path, tolerance_options(case.solver, settings))}")
            else:
                print("  NOT called directly: add this solver to native.py")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        confirm(Path(name))
