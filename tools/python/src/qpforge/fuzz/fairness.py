"""The rules that a failure must meet before a solver is blamed for it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from ..harness.plain_problems import LOADING_TIME_LIMIT, plain_problem
from ..harness.pool import SolverPool
from ..harness.sandbox import ProcessEnded
from ..harness.trial import Trial
from ..harness.verdict import SERIOUS, Verdict
from ..solvers.dense_problem import DenseProblem
from ..solvers.protocol import Claim, Fault, Solver
from ..solvers.use import Use
from .case import Case
from .exact_proof import is_proven
from .rational import definiteness
from .script_run import script_shows
from .stated_tolerances import find_fault

LEAST_RIGHT = 3  # So many other solvers must be right on the problem, unless fewer are installed.
TINY_VARIABLES, TINY_ROWS = 10, 30  # A run over a limit is a finding only up to these sizes.
OVER_A_LIMIT = frozenset({Verdict.TIME_OUT, Verdict.OUT_OF_MEMORY})
REPORTABLE = SERIOUS | OVER_A_LIMIT  # Only these verdicts can become findings.
TAKEN_FOR_INFINITE = 1e15  # The least magnitude that one of the solvers treats as infinite.


class Dismissal(str, Enum):
    """Why a failure is no finding."""

    NOT_SERIOUS = "the verdict is not serious"
    NOT_TINY = "over a limit on a problem that is not tiny"
    PRECONDITION = "outside the solver's preconditions"
    UNPROVEN = "the answer is not proven"
    TOLERATED = "within the solver's tolerances"
    SLOWED = "settings or earlier calls may make a solver slow"
    LACKS_SETTING = "this version raises an error for the settings on any problem"
    FRESH_FAILS = "a fresh object is not right on the same data"
    CANONICAL_FAILS = "it is not right on the canonical representation"
    NO_DIRECT_CALL = "no direct call of this solver is known"
    NOT_REPEATED = "it does not repeat"
    NOT_BY_SCRIPT = "it does not repeat in its script"
    FEW_RIGHT = "fewer than three other solvers are right"


@dataclass
class FairnessCheck:
    """Checks one failure. The rules are tried from the cheapest, and only as far as the caller asks."""

    solver: Solver  # The solver as chosen, without the case's use.
    case: Case
    trial: Trial
    fault: Fault | None = None  # The checks fill in this and `right`, the other solvers that are right.
    right: list[str] = field(default_factory=list)

    def cheap_dismissals(self, pool: SolverPool) -> Iterator[Dismissal]:
        """Yield the dismissals that take no further run."""
        problem, use, solver = self.case.problem, self.case.use, self.solver.with_use(self.case.use)
        verdict = self.trial.grade.verdict
        if verdict not in REPORTABLE:
            yield Dismissal.NOT_SERIOUS
        if verdict is Verdict.TIME_OUT and (use.settings or use.calls):
            yield Dismissal.SLOWED
        constraints = solver.constraints(problem.instance) if verdict is Verdict.FALSELY_INFEASIBLE else None
        self.fault = find_fault(problem, self.trial, solver.promise(pool.settings), constraints)
        if not self.fault:
            yield Dismissal.TOLERATED

    def dismissals(self, pool: SolverPool, others: list[Solver], limit: float, *, final: bool) -> Iterator[Dismissal]:
        """Yield each reason why the failure is no finding. `others` are the solvers that may confirm the answer.

        Unless the call is `final`, the script is not run, and a run over a limit need not be on a tiny problem yet.
        """
        solver, problem, use, verdict = self.solver, self.case.problem, self.case.use, self.trial.grade.verdict
        qp = problem.instance
        if final and verdict in OVER_A_LIMIT and (problem.n > TINY_VARIABLES or problem.m > TINY_ROWS):
            yield Dismissal.NOT_TINY
        yield from self.cheap_dismissals(pool)
        if not meets_preconditions(solver, self.case, pool):
            yield Dismissal.PRECONDITION
        if self.trial.answer.is_error and use.last_settings:
            plain = pool.attempt(solver.with_use(Use(use.last_settings)), plain_problem("a diagonal Q"), limit)
            if plain.answer.is_error:
                yield Dismissal.LACKS_SETTING
        simpler = {Dismissal.FRESH_FAILS: replace(use, fresh=True)} if use.calls else {}
        simpler |= {Dismissal.CANONICAL_FAILS: replace(use, representation=())} if use.representation else {}
        for dismissal, other_use in simpler.items():
            if pool.attempt(solver.with_use(other_use), qp, limit).grade.verdict is not Verdict.RIGHT:
                yield dismissal
        if verdict in REPORTABLE:
            if not solver.is_direct:
                yield Dismissal.NO_DIRECT_CALL
            elif (
                final and self.fault and not script_shows(solver.with_use(use), qp, self.fault, self.trial.answer, pool)
            ):
                yield Dismissal.NOT_BY_SCRIPT
        if not is_proven(problem):
            yield Dismissal.UNPROVEN
        for other in list(others):
            if len(self.right) >= LEAST_RIGHT and not final:
                break
            if pool.attempt(other, qp, min(limit, 1.0)).grade.verdict is Verdict.RIGHT:
                self.right.append(other.name)
            else:
                # A solver that fails goes last, since it will likely fail on the next problem too.
                others.append(others.pop(others.index(other)))
        if len(self.right) < LEAST_RIGHT <= len(others):
            yield Dismissal.FEW_RIGHT


def failure_kind(trial: Trial) -> tuple[Verdict, Claim, str]:
    """Return a key that is equal for failures that count as the same.

    For a solver that gave up, the key has the words of its status, since only those tell why.
    """
    words = re.sub(r"[^a-z]", "", trial.answer.status.lower())[:30] if trial.answer.claim is Claim.GAVE_UP else ""
    report = trial.grade.false_report
    return trial.grade.verdict, trial.answer.claim, report.symptom if report else words


def is_admissible(solver: Solver, problem: DenseProblem) -> bool:
    """Return whether the solver may be given this problem, even if only on the way to another."""
    entries = np.concatenate([problem.Q, problem.A, problem.p], axis=None)
    is_valid = problem.n and (problem.lower <= problem.upper).all() and np.abs(entries).max() < TAKEN_FOR_INFINITE
    return bool(is_valid) and (not solver.needs_definite or definiteness(problem.Q) == "definite")


def meets_preconditions(solver: Solver, case: Case, pool: SolverPool) -> bool:
    """Return whether the case meets the solver's documented preconditions, beyond the convexity of its last problem."""
    problem, earlier = case.problem, case.use.problems[:-1]
    sides = np.concatenate([problem.lower, problem.upper])
    # A solver reads a huge side as absent. That matters if the answer needs the side, and on an unbounded problem any
    # such side could hide a ray.
    needed = sides[np.isfinite(sides)] if problem.status == "unbounded" else problem.multiplier_sides
    if np.abs(np.concatenate([problem.x, needed])).max() >= TAKEN_FOR_INFINITE:
        return False
    if solver.needs_optimum and problem.status != "optimal":
        return False
    if not all(is_admissible(solver, one) for one in (problem, *earlier)):
        return False
    if any(definiteness(one.Q) == "unproven" for one in earlier):
        return False
    precondition = solver.with_use(case.use).precondition(problem.instance)
    with suppress(ProcessEnded):
        return not precondition or pool.call(solver.name, precondition, LOADING_TIME_LIMIT)
    return False
