"""Runs solvers on problems in memory. Each solver keeps its process from one problem to the next."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..instance import Instance
from ..solvers.protocol import Solver, Task
from ..solvers.settings import Settings
from .sandbox import SIGNAL_DELAY, Sandbox, TimeBudget, Value, Worker, limited
from .trial import Trial, attempt


class SolverPool:
    """Keeps one process for each solver. A pool belongs to one thread."""

    def __init__(self, sandbox: Sandbox, scratch: Path, signal_delay: float) -> None:
        self.sandbox, self.settings, self._scratch = sandbox, sandbox.settings, scratch
        self._signal_delay = signal_delay
        self._workers: dict[str, Worker] = {}

    def attempt(
        self,
        solver: Solver,
        qp: Instance,
        time_limit: float,
        settings: Settings | None = None,
        *,
        by_script: bool = False,
    ) -> Trial:
        """Run a solver on a problem, and grade its answer. With `by_script`, the calls go through its script."""
        task = Task(qp, replace(settings or self.settings, time_limit=time_limit), self.empty_folder())
        return attempt(self._worker(solver.name), solver, task, by_script=by_script)

    def empty_folder(self) -> Path:
        """Return a scratch folder, which lasts until the next attempt."""
        if (folder := self._scratch / "run").exists() and any(folder.iterdir()):
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(exist_ok=True)
        return folder

    def call(self, solver: str, function: Callable[[], Value], time_limit: float) -> Value:
        """Call a function in the process of the solver with this name. Raise ProcessEnded if that dies or overruns."""
        return self._worker(solver).call(partial(call_limited, function, time_limit))

    def restart(self, solver: str | None = None) -> None:
        """End one solver's process, or all, so that earlier problems cannot affect the next runs."""
        for name, worker in self._workers.items():
            if solver in (None, name):
                worker.close()

    def _worker(self, solver: str) -> Worker:
        if solver not in self._workers:
            self._workers[solver] = Worker(
                self.sandbox, self._scratch / f"{len(self._workers)}.log", self._signal_delay
            )
        return self._workers[solver]


def call_limited(function: Callable[[], Value], time_limit: float) -> Value:
    with limited(TimeBudget(time_limit)):
        return function()


@contextmanager
def open_pool(sandbox: Sandbox, signal_delay: float = SIGNAL_DELAY) -> Iterator[SolverPool]:
    """Provide a pool with a scratch folder, and end its processes afterwards."""
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        pool = SolverPool(sandbox, Path(scratch), signal_delay)
        try:
            yield pool
        finally:
            pool.restart()
