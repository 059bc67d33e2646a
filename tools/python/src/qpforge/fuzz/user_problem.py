"""The work of --reduce, which plants an answer in a user's problem, and reduces each solver's failure on it."""

import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.linalg import null_space

from ..console import note
from ..errors import Error, InputError
from ..grading import check
from ..harness.journal import Journal
from ..harness.pool import SolverPool, open_pool
from ..harness.proof_search import MOST_VARIABLES, find_answer
from ..harness.results import Results
from ..harness.sandbox import ProcessEnded
from ..harness.search_records import Finding, Mark
from ..harness.stopping import run_in_parallel
from ..harness.user_files import stage_problem
from ..harness.verdict import Verdict
from ..instance import Instance, Solution, Vector
from ..planting import plant
from ..reading import info, load
from ..solvers.protocol import INSTANCE, Solver
from ..text import printable
from .case import Case
from .exact_proof import holds_to_rounding
from .fairness import Dismissal
from .finding_files import write_finding
from .planted import Planted
from .reducer import SLOWDOWN, FaultFinder, Reducer

MOST_ROWS = 5000  # The matrices are held dense.
RAY_NOISE = 1e-6  # What is below this share of a ray's largest entry counts as 0.


@dataclass
class UserProblem(FaultFinder):
    """One call of --reduce."""

    file: Path
    problem: Instance

    def __post_init__(self) -> None:
        self._findings: list[Finding] = []
        self._has_run = False

    def run(self, shard: int, shards: int) -> None:
        with open_pool(self.sandbox) as pool:
            problem = self._plant(pool)
        with self.open_shard_journal(shard, shards) as journal:
            tasks = [partial(self._reduce, solver, problem, journal) for solver in self.solvers[shard::shards]]
            # A shard may have no solver.
            self._has_run = any(run_in_parallel(tasks, self.jobs, self.sandbox.stop)) or not tasks
            journal.append(Mark(event="reduced" if self._has_run else "ended"))

    def own_results(self, results: Results) -> Results:
        return Results(findings=self._findings, is_search=True, has_reduced=self._has_run)

    def _plant(self, pool: SolverPool) -> Planted:
        """Return the problem with its stored answer, or with one next to a solver's.

        The user's numbers stay for now. The first step of a reduction moves p and the sides to fit the answer.
        """
        if self.problem.solution and is_complete(self.problem.solution):
            return Planted.from_instance(self.problem)
        problem = replace(self.problem, solution=None)
        for source, answer in self._answers(problem, pool):
            with suppress(Error), warnings.catch_warnings():
                # Planting warns that the answer is not exact, which the reduction mends.
                warnings.simplefilter("ignore")
                if holds_to_rounding((start := attach_answer(problem, answer)).replant()):
                    note(printable(f"{self.file} has no known answer, so one is planted next to that of {source}"))
                    return start
        raise InputError(f"{self.file}: no solver finds its answer, so none can be planted. Try 'qpforge plant' first")

    def _answers(self, problem: Instance, pool: SolverPool) -> Iterator[tuple[str, Solution]]:
        """Yield answers to plant, each with its solver's name.

        Our own solver's comes first if there is one, since it is a vertex or an exact ray. The other solvers' points
        follow if they pass `check`, with the most accurate first.
        """
        limit, tight = pool.settings.time_limit, replace(pool.settings, tolerance=1e-9, criterion="attainable")
        with suppress(ProcessEnded):
            if answer := pool.call("", partial(find_answer, problem), limit):
                yield "qpforge's own solver", answer
        points = {one.name: pool.attempt(one, problem, limit, tight).answer.point for one in self.references}
        grades = {name: check(problem, point, relative=True) for name, point in points.items() if point}
        passed = {name: max(one.relative for one in grade.measures.values()) for name, grade in grades.items() if grade}
        yield from ((name, point) for name in sorted(passed, key=passed.__getitem__) if (point := points[name]))

    def _reduce(self, solver: Solver, problem: Planted, journal: Journal) -> bool:
        """Run a solver, and reduce and record any failure. Return whether the solver takes the problem."""
        with open_pool(self.sandbox) as pool:
            limit, began = pool.settings.time_limit, time.monotonic()
            trial = pool.attempt(solver.with_use((case := Case(problem)).use), problem.instance, limit)
            if (verdict := trial.grade.verdict) is Verdict.RIGHT:
                note(printable(f"{solver.name} is right on it"))
                return True
            plain_seconds = limit / SLOWDOWN**2 if verdict is Verdict.TIME_OUT else time.monotonic() - began
            reducer = Reducer(solver, trial, pool, self.references, self.short_limit(plain_seconds))
            is_outside = Dismissal.PRECONDITION in reducer.overlook_dismissals(case)
            if verdict is Verdict.UNSUPPORTED or (is_outside and verdict is Verdict.GAVE_UP):
                note(printable(f"{solver.name} does not take such a problem ({trial.explanation})"))
                return False
            note(printable(f"reducing: {solver.name}, {verdict.label} ({trial.explanation})"))
            outcome = reducer.confirm(reducer.reduce(case, self.trials))
            finding = write_finding(*outcome, str(self.file.absolute()), self.folder, pool.settings)
            self._findings.append(finding := replace(finding, given=finding.origin))
            journal.append(finding)
            return True


def read_problem(file: Path) -> Instance:
    """Load and verify the file that --reduce was given. Raise InputError if it is too large."""
    if not file.exists():
        raise InputError(f"--reduce: {file} does not exist")
    if (facts := info(file)).n > MOST_VARIABLES or facts.m > MOST_ROWS:
        limits = f"--reduce takes up to {MOST_VARIABLES:,} variables and {MOST_ROWS:,} rows"
        raise InputError(f"{limits}, but {file} has {facts.n:,} and {facts.m:,}")
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        if remark := stage_problem(file, path := Path(scratch, INSTANCE)):
            note(printable(f"{file}: {remark}"))
        return load(path)


def is_complete(answer: Solution) -> bool:
    parts = {"optimal": [answer.x, answer.lam], "infeasible": [answer.ray], "unbounded": [answer.x, answer.ray]}
    return all(part is not None for part in parts[answer.status])


def attach_answer(problem: Instance, answer: Solution) -> Planted:
    """Return the problem with a solver's answer, cleaned of noise. The data stay, so the answer fits only nearly."""
    cleaned = plant(problem, near=answer).solution if answer.status == "optimal" else answer
    start = Planted.from_instance(replace(problem, solution=cleaned))
    return replace(start, ray=clean_ray(start)) if answer.status == "unbounded" else start


def clean_ray(problem: Planted) -> Vector:
    """Project the problem's ray onto the null space of Q and of the constraints that it nearly runs along."""
    ray = problem.ray / abs(problem.ray).max()
    moves = abs(ray) > RAY_NOISE
    runs_along = abs(problem.C @ ray) <= RAY_NOISE * abs(problem.C).sum(axis=1)
    rows = np.vstack([problem.Q, problem.C[runs_along]])[:, moves]
    basis = null_space(rows / np.maximum(abs(rows).max(axis=1, keepdims=True), np.finfo(float).tiny))
    cleaned = np.zeros(problem.n)
    cleaned[moves] = basis @ (basis.T @ ray[moves])
    return cleaned
