"""Takes one run of one solver from its task to its verdict."""

import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..errors import InputError, ResourceError
from ..instance import Instance, Status
from ..reading import Info, info, load
from ..solvers.protocol import SOLUTION, Answer, Claim, Solver, Task
from ..solvers.settings import Settings
from ..writing import save
from .grading import Grade, grade, measure_point
from .reported_values import check_reported_values
from .sandbox import ProcessEnded, TimeBudget, Worker, limited, release_freed_memory, start_clock, time_out_answer
from .verdict import SERIOUS, SOLVED, Verdict

# The bytes of an answer's file beyond its numbers, and the most that are written to test for room on the disk.
FILE_OVERHEAD, LARGEST_PROBE = 1 << 14, 1 << 24
MOST_TRIES = 3
FAIR_SHARE = 0.9  # A solver that stopped itself before it had used this share of the time limit has waited for a core.


@dataclass(frozen=True)
class Trial:
    """A solver's answer to one problem, and the grade of that answer."""

    answer: Answer
    grade: Grade

    @property
    def explanation(self) -> str:
        return "; ".join(filter(None, [self.answer.status, self.grade.detail]))


def attempt(worker: Worker, solver: Solver, task: Task, *, by_script: bool = False) -> Trial:
    """Run the solver and grade its answer. For an instance in memory, the answer has its point in memory too."""
    return grade_answer(solver, task, run_solver(worker, solver, task, by_script=by_script))


def attempt_to_time_limit(worker: Worker, solver: Solver, task: Task) -> Trial:
    """Run and grade as `attempt` does, and also measure the last iterate of a run that times out or gives up."""
    trial = grade_answer(solver, task, answer := run_to_time_limit(worker, solver, task))
    if answer.claim not in (Claim.TIME_OUT, Claim.GAVE_UP):
        return trial
    last_iterate = measure_point(task.instance, answer, solver.accepted_settings(task.settings))
    return Trial(answer, replace(trial.grade, last_iterate=last_iterate))


def grade_answer(solver: Solver, task: Task, answer: Answer) -> Trial:
    """Grade an answer. For a solver with a Use, as in the fuzzer, check the values that it reports too."""
    instance = task.instance
    if isinstance(instance, Instance) and answer.files:
        with suppress(InputError):  # Grading says what is wrong with the files.
            answer = replace(answer, point=answer.read_point(instance))
    facts = info(instance) if isinstance(instance, Path) else instance
    found = grade(instance, status_of(facts), answer, solver.accepted_settings(task.settings))
    refuse_to_blame_a_full_disk(found, task.folder, facts)
    if solver.use and answer.reported and found.verdict in SOLVED:
        qp = load(instance) if isinstance(instance, Path) else instance
        found = check_reported_values(qp, answer, found, solver.promise(task.settings))
    return Trial(answer, adjust_grade(solver, found, facts, task.settings))


def run_to_time_limit(worker: Worker, solver: Solver, task: Task) -> Answer:
    """Run the solver, and ask it to stop at the time limit. Whatever it says then, the run is a time-out.

    The answer keeps the last iterate. A solver whose own clock stopped it too early, because it had to wait for a core,
    is run again with a longer limit on that clock.
    """
    limit = stop_after = task.settings.time_limit
    for _ in range(MOST_TRIES):
        (task.folder / SOLUTION).unlink(missing_ok=True)
        answer = run_solver(worker, solver, replace(task, stop_after=stop_after))
        by_own_clock = solver.stop_request == "setting" and worker.wall_seconds >= stop_after
        if worker.is_late or not by_own_clock or worker.seconds >= FAIR_SHARE * limit:
            break
        stop_after = limit * worker.wall_seconds / max(worker.seconds, limit / 100)
    if not (worker.is_late or by_own_clock):
        return answer
    worker.close()  # A signal may still be on its way.
    return replace(answer, claim=Claim.TIME_OUT, status=time_out_answer(limit).status, is_error=False)


def run_solver(worker: Worker, solver: Solver, task: Task, *, by_script: bool = False) -> Answer:
    """Run the solver in the worker's process, and return its answer. A death or a passed limit is an answer too."""
    budget = TimeBudget(task.settings.time_limit, "" if task.stop_after is None else solver.stop_request)
    prepare = solver.prepare_script if by_script else solver.prepare
    try:
        answer = worker.call(partial(run_limited, prepare, task, budget))
    except ProcessEnded as ending:
        return ending.answer
    if answer.claim in (Claim.CRASH, Claim.OUT_OF_MEMORY):
        worker.close()  # The process may be damaged.
        worker.raise_if_signalled()
    return answer


def run_limited(prepare: Callable[[Task], Callable[[], Answer]], task: Task, budget: TimeBudget) -> Answer:
    """Prepare the run and make it, within the worker's process. The answer to an instance file goes into a file too."""
    # Problems in memory are tiny, and so many that the messages to restart the clock would slow them down.
    if isinstance(task.instance, Path):
        task = replace(task, restart_clock=partial(start_clock, budget))
    run = prepare(task)
    if isinstance(task.instance, Path):
        release_freed_memory()
    with limited(budget):
        answer = run()
    if answer.point and isinstance(task.instance, Path):
        save(path := task.folder / SOLUTION, answer.point)
        return replace(answer, point=None, files=(str(path),))
    return answer


def status_of(facts: Info | Instance) -> Status | None:
    return facts.status if isinstance(facts, Info) else facts.solution.status if facts.solution else None


def adjust_grade(solver: Solver, found: Grade, facts: Info | Instance, settings: Settings) -> Grade:
    """Return the grade, adjusted for the kinds of problem and the tolerances that the solver says it takes."""
    verdict, detail, zeros = found.verdict, "", facts.claims.zero_eigenvalues
    if solver.needs_definite and zeros == 0 and verdict is Verdict.UNSUPPORTED:
        verdict, detail = Verdict.GAVE_UP, "Q is positive definite"
    elif solver.needs_definite and zeros and verdict is not Verdict.RIGHT:
        verdict, detail = Verdict.UNSUPPORTED, "it needs a positive definite Q"
    elif solver.needs_optimum and status_of(facts) not in ("optimal", None) and verdict is not Verdict.RIGHT:
        verdict, detail = Verdict.UNSUPPORTED, "it needs a problem that has an optimum"
    elif (granted := solver.accepted_settings(settings)) != settings and found.measures:
        detail = f"graded at {granted.tolerance:g}, the tightest tolerance that it accepts"
    return replace(found, verdict=verdict, detail="; ".join(filter(None, [found.detail, detail])))


def refuse_to_blame_a_full_disk(found: Grade, folder: Path, facts: Info | Instance) -> None:
    """Raise ResourceError if the run failed and the disk has no room for an answer.

    A solver that cannot write its answer or its log can fail in any way, so such a failure must not count.
    """
    if found.verdict not in (*SERIOUS, Verdict.GAVE_UP, Verdict.INACCURATE):
        return
    needed = FILE_OVERHEAD + 8 * (2 * facts.n + facts.m)
    if shutil.disk_usage(folder).free >= needed:
        with suppress(OSError):  # Only a write shows a quota.
            with tempfile.TemporaryFile(dir=folder) as probe:
                probe.write(bytes(min(needed, LARGEST_PROBE)))
            return
    raise ResourceError(f"{folder.parent} has no room for a solver's answer of {needed:,} bytes")
