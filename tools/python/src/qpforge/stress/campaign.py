"""Runs what is not yet in the journal, then shrinks the failures."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .bench import attempt, condition_number, generated
from .cases import Case
from .journal import Journal, Results, open_journal, read_results
from .progress import Progress
from .records import Finding, Group, Run
from .reproduction import reproduce
from .sandbox import Sandbox, Stopped
from .solver import Solver
from .verdict import Verdict


@dataclass
class Campaign:
    folder: Path
    cases: Sequence[Case]  # This shard's.
    solvers: Sequence[Solver]
    sandbox: Sandbox
    stop: threading.Event
    jobs: int
    shrink: frozenset[Verdict]
    shrink_trials: int
    force: bool

    def run(self, shard: int, shards: int) -> None:
        with open_journal(self.folder, shard, shards) as journal:
            self._run_missing(journal, read_results(self.folder))
            self._shrink_failures(journal, read_results(self.folder))

    def own_runs(self, results: Results) -> list[Run]:
        keys = ((solver.name, str(case.recipe)) for case in self.cases for solver in self.solvers)
        return [results.runs[key] for key in keys if key in results.runs]

    def _stands(self, earlier: Finding | None, solver: Solver) -> bool:
        return not self.force and earlier is not None and earlier.version == solver.version

    def _run_missing(self, journal: Journal, results: Results) -> None:
        missing = [
            (case, [s for s in self.solvers if not self._stands(results.runs.get((s.name, str(case.recipe))), s)])
            for case in self.cases
        ]
        total = len(self.cases) * len(self.solvers)
        progress = Progress("runs", total, done=total - sum(len(solvers) for _, solvers in missing))

        def run_case(case: Case, solvers: list[Solver]) -> None:
            with generated(case.recipe) as specimen:
                condition = condition_number(specimen)
                for solver in solvers:
                    answer, grade = attempt(solver, specimen, self.sandbox)
                    which = (solver.name, case.category, grade.verdict, solver.version, str(case.recipe))
                    how = (grade.detail, answer.status, answer.seconds, condition, grade.measures)
                    journal.append(Run(*which, specimen.n, specimen.m, *how))
                    progress.advance()

        with progress:
            self._in_parallel([partial(run_case, case, solvers) for case, solvers in missing if solvers])

    def _shrink_failures(self, journal: Journal, results: Results) -> None:
        solvers = {solver.name: solver for solver in self.solvers}
        smallest: dict[Group, Run] = {}
        for run in self.own_runs(results):
            if run.verdict in self.shrink and not self._stands(
                results.reproductions.get(run.group), solvers[run.solver]
            ):
                smallest.setdefault(run.group, run)  # Cases come in order of size.
        progress = Progress("failures shrunk", len(smallest))

        def shrink(run: Run) -> None:
            journal.append(reproduce(run, solvers[run.solver], self.sandbox, self.shrink_trials))
            progress.advance()

        with progress:
            self._in_parallel([partial(shrink, run) for run in smallest.values()])

    def _in_parallel(self, tasks: list[Callable[[], None]]) -> None:
        with ThreadPoolExecutor(self.jobs) as pool:
            try:
                for finished in as_completed([pool.submit(task) for task in tasks]):
                    finished.result()
            except Exception as error:
                signalled = self.stop.is_set()  # Then the signal may also have ended a call of the program.
                self.stop.set()
                pool.shutdown(cancel_futures=True)
                if signalled:
                    raise Stopped from error
                raise
