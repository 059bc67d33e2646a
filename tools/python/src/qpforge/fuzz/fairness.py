"""The rules that a failure must meet before a solver is blamed for it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from ..harness.plain_problems import LOADING_TIME_LIMIT
from ..harness.pool import SolverPool
from ..harness.sandbox import Ended
from ..harness.trial import Trial
from ..harness.verdict import SERIOUS, Verdict
from ..solvers.protocol import Claim, Solver
from .exact_proof import is_proven
from .planted import Planted
from .rational import definiteness
from .stated_tolerances import symptom_of

LEAST_RIGHT = 3  # Other solvers.
TINY_VARIABLES, TINY_ROWS = 10, 30
OVER_A_LIMIT = frozenset({Verdict.TIME_OUT, Verdict.OUT_OF_MEMORY})
SUSPECT = SERIOUS | OVER_A_LIMIT
TAKEN_FOR_INFINITE = 1e15  # The least at which one of the solvers starts to.


class Dismissal(str, Enum):
    """Why a failure is no finding."""

    NOT_SERIOUS = "the verdict is not serious"
    NOT_TINY = "over a limit on a problem that is not tiny"
    PRECONDITION = "outside the solver's preconditions"
    UNPROVEN = "the answer is not proven"
    TOLERATED = "within the solver's tolerances"
    NO_DIRECT_CALL = "no direct call of this solver is known"
    NOT_REPEATED = "it does not repeat"
    NOT_BY_SCRIPT = "it does not repeat in its script"
    FEW_RIGHT = "fewer than three other solvers are right"


@dataclass
class FairnessCheck:
    """Checks one failure. The rules are tried from the cheapest, and only as far as the caller asks."""

    solver: Solver
    problem: Planted
    trial: Trial
    symptom: str = ""
    right: list[str] = field(default_factory=list)

    def dismissals(self, pool: SolverPool, others: list[Solver], limit: float, *, final: bool) -> Iterator[Dismissal]:
        """Before the `final` call the script is not run, and a hang need not be tiny yet."""
        solver, problem, qp, verdict = self.solver, self.problem, self.problem.instance, self.trial.grade.verdict
        if verdict not in SUSPECT:
            yield Dismissal.NOT_SERIOUS
        if final and verdict in OVER_A_LIMIT and (problem.n > TINY_VARIABLES or problem.m > TINY_ROWS):
            yield Dismissal.NOT_TINY
        self.symptom = symptom_of(problem, self.trial, solver.promise(pool.settings), solver.constraints(qp))
        if not self.symptom:
            yield Dismissal.TOLERATED
        if not meets_preconditions(solver, problem, pool):
            yield Dismissal.PRECONDITION
        if verdict in SUSPECT:
            if not solver.is_direct:
                yield Dismissal.NO_DIRECT_CALL
            elif final and kind_of(pool.attempt(solver, qp, limit, by_script=True)) != kind_of(self.trial):
                yield Dismissal.NOT_BY_SCRIPT
        if not is_proven(problem):
            yield Dismissal.UNPROVEN
        for other in list(others):
            if len(self.right) >= LEAST_RIGHT and not final:
                break
            if pool.attempt(other, qp, min(limit, 1.0)).grade.verdict is Verdict.RIGHT:
                self.right.append(other.name)
            else:
                others.append(others.pop(others.index(other)))  # It will likely fail on the next problem too.
        if len(self.right) < LEAST_RIGHT <= len(others):
            yield Dismissal.FEW_RIGHT


def kind_of(trial: Trial) -> tuple[Verdict, Claim, str]:
    """Two failures of one kind count as the same. Only its words tell why a solver gave up."""
    words = re.sub(r"[^a-z]", "", trial.answer.status.lower())[:30] if trial.answer.claim is Claim.GAVE_UP else ""
    return trial.grade.verdict, trial.answer.claim, words


def meets_preconditions(solver: Solver, problem: Planted, pool: SolverPool) -> bool:
    """Whether the problem meets those in the solver's documentation, beyond convexity."""
    entries = np.concatenate([problem.Q, problem.A], axis=None)
    sides = np.concatenate([problem.lower, problem.upper])
    # A huge side that the answer needs would be lost, and any of them could hide a ray.
    needed = sides[np.isfinite(sides)] if problem.status == "unbounded" else problem.pressed
    if np.abs(np.concatenate([entries, problem.p, problem.x, needed])).max() >= TAKEN_FOR_INFINITE:
        return False
    if solver.needs_optimum and problem.status != "optimal":
        return False
    if solver.needs_definite and definiteness(problem.Q) != "definite":
        return False
    precondition = solver.precondition(problem.instance)
    with suppress(Ended):
        return not precondition or pool.call(solver.name, precondition, LOADING_TIME_LIMIT)
    return False
