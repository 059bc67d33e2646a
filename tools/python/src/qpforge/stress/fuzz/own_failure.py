"""--reduce: plants an answer in a user's problem, and reduces each solver's failure on it."""

import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ...console import note
from ...errors import Error, InputError
from ...grading import check
from ...instance import Instance, Solution
from ...reading import info, load
from ..journal import Journal, Results
from ..parallel import in_parallel
from ..referee import LARGEST, best_answer
from ..solver import Solver
from ..text import printable
from ..user_files import INSTANCE, stage
from ..verdict import Verdict
from .exact_proof import holds_to_rounding
from .fairness import Objection
from .fault_finder import FaultFinder
from .finding_files import stored
from .investigation import Investigation
from .near_answer import with_answer
from .panel import SLOWDOWN, Panel, open_panel
from .planted import Planted
from .records import Finding, Mark

MOST_ROWS = 5000  # The matrices are held dense.


@dataclass
class OwnFailure(FaultFinder):
    file: Path

    def __post_init__(self) -> None:
        self._findings: list[Finding] = []
        self._problem = read_problem(self.file)

    def run(self, shard: int, shards: int) -> None:
        with open_panel(self.sandbox) as panel:
            problem = self._planted(panel)
        with self.journal(shard, shards) as journal:
            tasks = [partial(self._reduce, solver, problem, journal) for solver in self.solvers[shard::shards]]
            in_parallel(tasks, self.jobs, self.sandbox.stop)
            journal.append(Mark(event="reduced"))

    def own_results(self, results: Results) -> Results:
        return Results(findings=self._findings, is_search=True)

    def _planted(self, panel: Panel) -> Planted:
        """The user's numbers stay for now. The first step of a reduction moves p and the sides to fit the answer."""
        if self._problem.solution and is_complete(self._problem.solution):
            return Planted.of(self._problem)
        problem = replace(self._problem, solution=None)
        for source, answer in self._answers(problem, panel):
            with suppress(Error), warnings.catch_warnings():
                warnings.simplefilter("ignore")  # That it is not exact, which the reduction mends.
                if holds_to_rounding((start := with_answer(problem, answer)).replanted()):
                    note(printable(f"{self.file} has no known answer, so one is planted next to that of {source}"))
                    return start
        raise InputError(f"{self.file}: no solver finds its answer, so none can be planted. Try 'qpforge plant' first")

    def _answers(self, problem: Instance, panel: Panel) -> Iterator[tuple[str, Solution]]:
        """The referee's is a vertex or an exact ray if it has one. Of the others, the most accurate comes first."""
        if answer := panel.answer(partial(best_answer, problem)).point:
            yield "qpforge's own solver", answer
        tight = replace(panel.settings, tolerance=1e-9, criterion="attainable")
        points = {one.name: panel.answer(one.work_on(problem, panel.scratch, tight)).point for one in self.witnesses}
        grades = {name: check(problem, point, relative=True) for name, point in points.items() if point}
        passed = {name: max(one.relative for one in grade.measures.values()) for name, grade in grades.items() if grade}
        yield from ((name, point) for name in sorted(passed, key=passed.__getitem__) if (point := points[name]))

    def _reduce(self, solver: Solver, problem: Planted, journal: Journal) -> None:
        with open_panel(self.sandbox) as panel:
            limit, began = panel.settings.time_limit, time.monotonic()
            trial = panel.attempt(solver, problem, limit)
            if trial.grade.verdict is Verdict.RIGHT:
                note(printable(f"{solver.name} is right on it"))
                return
            needed = (
                limit / SLOWDOWN if trial.grade.verdict is Verdict.TIME_OUT else SLOWDOWN * (time.monotonic() - began)
            )
            investigation = Investigation(solver, trial, panel, self.witnesses, panel.clamped(needed))
            objections = investigation.overlook_objections(problem)
            if Objection.PRECONDITION in objections and trial.grade.verdict is Verdict.GAVE_UP:
                note(printable(f"{solver.name} does not take such a problem ({trial.explanation})"))
                return
            note(printable(f"reducing: {solver.name}, {trial.grade.verdict.label} ({trial.explanation})"))
            examination, remaining = investigation.confirmed(investigation.reduced(problem, self.trials))
            finding = stored(examination, remaining, str(self.file.absolute()), self.folder, panel.settings)
            self._findings.append(finding := replace(finding, given=finding.origin))
            journal.append(finding)


def read_problem(file: Path) -> Instance:
    if not file.exists():
        raise InputError(f"--reduce: {file} does not exist")
    if (facts := info(file)).n > LARGEST or facts.m > MOST_ROWS:
        limits = f"--reduce takes up to {LARGEST:,} variables and {MOST_ROWS:,} rows"
        raise InputError(f"{limits}, but {file} has {facts.n:,} and {facts.m:,}")
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        if remark := stage(file, path := Path(scratch, INSTANCE)):
            note(printable(f"{file}: {remark}"))
        return load(path)


def is_complete(answer: Solution) -> bool:
    parts = {"optimal": [answer.x, answer.lam], "infeasible": [answer.ray], "unbounded": [answer.x, answer.ray]}
    return all(part is not None for part in parts[answer.status])
