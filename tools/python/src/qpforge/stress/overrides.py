"""Tries the settings of --set before a campaign, so that a bad one is the user's error and not the solver's."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..generation import generate
from .library_solver import LibrarySolver
from .sandbox import Sandbox
from .settings import Settings
from .solver import Answer, Claim, Solver

PER_INSTANCE = ("initvals", "x", "y", "z", "primal_start", "dual_start")
REFUSAL = re.compile("invalid|unknown .* backend|failed to build", re.IGNORECASE)  # A status, where others raise.
LEAST_TIME_LIMIT = 10.0
OF_QPSOLVERS = {"verbose", "backend"}  # Its adapters keep these to themselves.


def refuse_bad_overrides(solvers: Sequence[Solver], sandbox: Sandbox) -> None:
    for solver in solvers:
        if isinstance(solver, LibrarySolver) and solver.overrides and (fault := fault_of(solver, sandbox)):
            # Settings can be valid only together, so one is tried by itself only once all of them have failed.
            singly = (replace(solver, overrides={name: value}) for name, value in solver.overrides.items())
            blamed = next((one for one in singly if fault_of(one, sandbox) == fault), solver)
            given = " ".join(f"--set {solver.name}.{name}={value}" for name, value in blamed.overrides.items())
            raise InputError(f"{given}: {fault}")


def fault_of(solver: LibrarySolver, sandbox: Sandbox) -> str:
    if any(name in PER_INSTANCE for name in solver.overrides):
        return "a starting point fits one instance alone; --steps runs warm starts"
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        answer = sandbox.run(partial(try_out, solver, sandbox.settings), Path(scratch, "output.log"), LEAST_TIME_LIMIT)
    return f"{solver.name} does not take it: {answer.status}" if answer.claim is Claim.CRASH else ""


def try_out(solver: LibrarySolver, settings: Settings) -> Answer:
    """On a problem so plain that only a setting can make the solver refuse it."""
    for name, value in solver.overrides.items():
        if name not in OF_QPSOLVERS and is_ignored(solver.name, name, value):
            return Answer(Claim.CRASH, "it has no such setting, or none with this value")
    answer = solver.answer_to(generate(n=4, m=3, equalities=1, bounds=2), settings)
    is_refusal = answer.claim is Claim.GAVE_UP and REFUSAL.search(answer.status)
    return replace(answer, claim=Claim.CRASH) if is_refusal else answer


def is_ignored(solver: str, name: str, value: Any) -> bool:
    """These adapters pass over a setting that the solver refuses."""
    if solver == "highs":
        import highspy

        return bool(highspy.Highs().setOptionValue(name, value) != highspy.HighsStatus.kOk)
    if solver == "piqp":
        import piqp

        return not hasattr(piqp.SparseSolver().settings, name)
    if solver == "qpalm":
        import qpalm

        return not hasattr(qpalm.Settings(), name)
    return False
