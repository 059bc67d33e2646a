"""Tries solvers on problems in memory, each solver in a process that lasts."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import InputError
from ..grading import Grade, grade, point_of
from ..sandbox import Sandbox, Worker
from ..solver import Answer, Solver, Work
from .planted import Planted

SHORTEST_LIMIT = 0.15  # Seconds. A small problem takes a solver about a millisecond.
SLOWDOWN = 10


@dataclass(frozen=True)
class Trial:
    answer: Answer  # With its point in memory, if it has a usable one.
    grade: Grade

    @property
    def explanation(self) -> str:
        return "; ".join(filter(None, [self.answer.status, self.grade.detail]))


class Panel:
    """For one thread."""

    def __init__(self, sandbox: Sandbox, scratch: Path) -> None:
        self.sandbox, self.settings = sandbox, sandbox.settings
        self.scratch = scratch
        self._workers: dict[str, tuple[Worker, Path]] = {}

    def attempt(self, solver: Solver, problem: Planted, time_limit: float, work: Work | None = None) -> Trial:
        """`work` stands for the usual way to call the solver."""
        if solver.name not in self._workers:
            folder = Path(tempfile.mkdtemp(dir=self.scratch))
            self._workers[solver.name] = Worker(self.sandbox, folder / "output.log"), folder
        worker, folder = self._workers[solver.name]
        qp = problem.instance
        answer = worker.run(work or solver.work_on(qp, folder, self.settings), time_limit)
        with suppress(InputError):  # Grading says what is wrong with the files.
            answer = replace(answer, point=point_of(qp, answer)) if answer.files else answer
        return Trial(answer, grade(qp, problem.status, answer, solver.granted(self.settings)))

    def answer(self, work: Work) -> Answer:
        """In a new process, and not graded."""
        return self.sandbox.run(work, self.scratch / "output.log")

    def short_limit(self, solver: Solver, problem: Planted) -> float:
        """For problems like this one. It allows for a command that is slow to start."""
        if self.attempt(solver, problem, self.settings.time_limit).answer.seconds is None:
            return self.clamped(SLOWDOWN * SHORTEST_LIMIT)
        began = time.monotonic()  # The first run has warmed the process up.
        self.attempt(solver, problem, self.settings.time_limit)
        return self.clamped(SLOWDOWN * (time.monotonic() - began))

    def clamped(self, time_limit: float) -> float:
        return min(max(time_limit, SHORTEST_LIMIT), self.settings.time_limit)

    def restart(self) -> None:
        """So that no earlier problem has a say in the next runs."""
        for worker, _ in self._workers.values():
            worker.close()


@contextmanager
def open_panel(sandbox: Sandbox) -> Iterator[Panel]:
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        panel = Panel(sandbox, Path(scratch))
        try:
            yield panel
        finally:
            panel.restart()
