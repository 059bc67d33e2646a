"""Measures the errors of a solver's iterates. That takes further runs, so tracing changes no run's time or verdict."""

import itertools
import math
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..solvers.iterates import recorded_iterates
from ..solvers.protocol import Answer, Claim, Solver, Task
from .grading import measure_point
from .records import Iterate
from .sandbox import SAMPLE_INTERVAL, Worker
from .trial import Trial, run_to_time_limit

# The factor from one run's iteration limit to the next. All the runs take about three times as long as the last.
GROWTH = 1.5
MOST_RUNS = 64
MOST_HALVINGS = 8  # How often the time limit is halved at most.
TRACED = ("kkt_error", "objective_error", "x_error", "objective_error_relative", "x_error_relative")


def trace_run(worker: Worker, solver: Solver, task: Task, trial: Trial) -> list[Iterate]:
    """Return the graded iterates of the run that `trial` is the end of, in order."""
    if not (last := trial.grade.measures or trial.grade.last_iterate) and trial.answer.claim is not Claim.TIME_OUT:
        return []
    tracer, ending = Tracer(worker, solver, task), trial.answer
    earlier = list(tracer.trace_by_callback() if solver.has_callback else tracer.trace_by_iteration_limits(ending))
    earlier = earlier or list(tracer.trace_by_time_limits(ending))[::-1]
    if ending.iterations is not None and last:
        earlier = [one for one in earlier if one.iteration is None or one.iteration < ending.iterations]
    # A solver that tests its limit only now and then ends at the same iterate under several.
    counted = {one.iteration: one for one in reversed(earlier) if one.iteration is not None}
    ordered = [counted[iteration] for iteration in sorted(counted)] or earlier
    return [*ordered, iterate_of(ending, last)] if last else ordered


def iterate_of(answer: Answer, measures: dict[str, float]) -> Iterate:
    return Iterate(answer.iterations, answer.seconds, {name: measures[name] for name in TRACED if name in measures})


class Tracer:
    """Gets a solver's iterates from its callback, or by stopping it after some iterations or some time."""

    def __init__(self, worker: Worker, solver: Solver, task: Task) -> None:
        self._worker, self._solver, self._task = worker, solver, task

    def trace_by_callback(self) -> Iterator[Iterate]:
        """Yield the iterates that the solver's callback records in one more run."""
        with tempfile.TemporaryDirectory(dir=self._task.folder) as name:
            task = replace(self._task, folder=Path(name), records_iterates=True)
            run_to_time_limit(self._worker, self._solver, task)
            yield from filter(None, map(self._grade_iterate, recorded_iterates(task.folder)))

    def trace_by_iteration_limits(self, ending: Answer) -> Iterator[Iterate]:
        """Yield the last iterates of runs with growing iteration limits, below the count of the whole run."""
        if not self._solver.has_iteration_limit:
            return
        limits = itertools.accumulate(range(MOST_RUNS), lambda limit, _: math.ceil(GROWTH * limit), initial=1)
        for limit in itertools.takewhile(lambda limit: limit < (ending.iterations or math.inf), limits):
            answer, iterate = self._run(replace(self._task, iteration_limit=limit))
            # The limit may count other iterations than the solver reports, or not apply to this kind of problem.
            if answer.claim is Claim.TIME_OUT or (answer.iterations or 0) >= (ending.iterations or math.inf):
                return
            if iterate:
                yield replace(iterate, iteration=limit) if iterate.iteration is None else iterate

    def trace_by_time_limits(self, ending: Answer) -> Iterator[Iterate]:
        """Yield the last iterates of runs with ever shorter time limits.

        The limits fall, so that a solver that returns nothing when it is stopped costs only one run.
        """
        if not self._solver.stop_request:
            return
        seconds = self._task.settings.time_limit if ending.claim is Claim.TIME_OUT else ending.seconds or 0.0
        for limit in (seconds / 2**halvings for halvings in range(1, MOST_HALVINGS + 1)):
            if limit < SAMPLE_INTERVAL:
                return
            answer, iterate = self._run(replace(self._task, settings=replace(self._task.settings, time_limit=limit)))
            if not iterate or answer.claim is not Claim.TIME_OUT:
                return
            yield iterate

    def _run(self, task: Task) -> tuple[Answer, Iterate | None]:
        with tempfile.TemporaryDirectory(dir=task.folder) as name:
            answer = run_to_time_limit(self._worker, self._solver, replace(task, folder=Path(name)))
            return answer, self._grade_iterate(answer)

    def _grade_iterate(self, answer: Answer) -> Iterate | None:
        measures = measure_point(self._task.instance, answer, self._solver.accepted_settings(self._task.settings))
        return iterate_of(answer, measures) if measures else None
