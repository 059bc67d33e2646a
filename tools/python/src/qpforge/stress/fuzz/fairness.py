"""The rules that a failure must meet before a solver is blamed for it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from ..library_solver import LibrarySolver
from ..own_solver import OWN_NAME, OwnSolver
from ..solver import Claim, Solver
from ..tolerances import stated_by
from ..verdict import SERIOUS, Verdict
from .exact_proof import is_proven
from .native_calls import NATIVE_CALLS
from .native_script import NativeScript
from .panel import Panel, Trial
from .planted import Planted
from .rational import definiteness
from .stated_tolerances import symptom_of

WITNESSES = 3
TINY_VARIABLES, TINY_ROWS = 10, 30
SUSPECT = SERIOUS | {Verdict.TIME_OUT}
NEED_DEFINITE = ("daqp", "quadprog", OWN_NAME)
TAKEN_FOR_ZERO = {"daqp": 1e-11, "highs": 1e-9}  # Their defaults for zero_tol and small_matrix_value.
TAKEN_FOR_INFINITE = 1e15  # The least at which one of the solvers starts to.


class Objection(str, Enum):
    """Why a failure is no finding."""

    NOT_SERIOUS = "the verdict is not serious"
    NOT_TINY = "a time-out on a problem that is not tiny"
    PRECONDITION = "outside the solver's preconditions"
    UNPROVEN = "the answer is not proven"
    TOLERATED = "within the solver's tolerances"
    NO_NATIVE_CALL = "no direct call of this solver is known"
    NOT_REPEATED = "it does not repeat"
    NOT_DIRECTLY = "it does not repeat in a direct call"
    FEW_WITNESSES = "fewer than three other solvers are right"


@dataclass
class Examination:
    """Of one failure. The rules are tried from the cheapest, and only as far as the caller asks."""

    solver: Solver
    problem: Planted
    trial: Trial
    symptom: str = ""
    witnesses: list[str] = field(default_factory=list)

    def objections(self, panel: Panel, others: list[Solver], time_limit: float, *, final: bool) -> Iterator[Objection]:
        """Before the `final` call a hang is not repeated, and need not be tiny yet."""
        problem, verdict = self.problem, self.trial.grade.verdict
        if verdict not in SUSPECT:
            yield Objection.NOT_SERIOUS
        if final and verdict is Verdict.TIME_OUT and (problem.n > TINY_VARIABLES or problem.m > TINY_ROWS):
            yield Objection.NOT_TINY
        overrides = self.solver.overrides if isinstance(self.solver, LibrarySolver) else {}
        self._stated = stated_by(self._known_as, panel.settings, overrides)
        self.symptom = symptom_of(problem, self.trial, self._stated)
        if not self.symptom:
            yield Objection.TOLERATED
        if not meets_preconditions(self._known_as, problem):
            yield Objection.PRECONDITION
        if isinstance(self.solver, LibrarySolver) and verdict in (SUSPECT if final else SERIOUS):
            yield from self._called_directly(self.solver, panel, time_limit)
        if not is_proven(problem):
            yield Objection.UNPROVEN
        for other in list(others):
            if len(self.witnesses) >= WITNESSES and not final:
                break
            if panel.attempt(other, problem, min(time_limit, 1.0)).grade.verdict is Verdict.RIGHT:
                self.witnesses.append(other.name)
            else:
                others.append(others.pop(others.index(other)))  # It will likely fail on the next problem too.
        if len(self.witnesses) < WITNESSES <= len(others):
            yield Objection.FEW_WITNESSES

    @property
    def _known_as(self) -> str:
        """A user's command may have any name."""
        return self.solver.name if isinstance(self.solver, LibrarySolver | OwnSolver) else ""

    def _called_directly(self, solver: LibrarySolver, panel: Panel, time_limit: float) -> Iterator[Objection]:
        if solver.name not in NATIVE_CALLS:
            yield Objection.NO_NATIVE_CALL
            return
        script = NativeScript.of(solver, self.problem, panel.settings)
        direct = panel.attempt(solver, self.problem, time_limit, script.answer)
        if kind_of(direct) != kind_of(self.trial):
            yield Objection.NOT_DIRECTLY
        elif self.symptom and not symptom_of(self.problem, direct, self._stated, script.form):
            yield Objection.TOLERATED


def kind_of(trial: Trial) -> tuple[Verdict, Claim, str]:
    """Two failures of one kind count as the same. Only its words tell why a solver gave up."""
    words = re.sub(r"[^a-z]", "", trial.answer.status.lower())[:30] if trial.answer.claim is Claim.GAVE_UP else ""
    return trial.grade.verdict, trial.answer.claim, words


def meets_preconditions(solver: str, problem: Planted) -> bool:
    """Those in the solver's documentation, beyond convexity."""
    entries = np.abs(np.concatenate([problem.Q, problem.A], axis=None))
    if (entries[entries > 0] <= TAKEN_FOR_ZERO.get(solver, 0)).any():
        return False
    sides = np.concatenate([problem.lower, problem.upper])
    # A huge side that the answer needs would be lost, and any of them could hide a ray.
    needed = sides[np.isfinite(sides)] if problem.status == "unbounded" else problem.pressed
    if np.abs(np.concatenate([entries, problem.p, problem.x, needed])).max() >= TAKEN_FOR_INFINITE:
        return False
    return solver not in NEED_DEFINITE or definiteness(problem.Q) == "definite"
