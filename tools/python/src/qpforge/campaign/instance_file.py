"""An instance in a temporary file, and the runs of solvers on it."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..harness.folder import USE
from ..harness.records import Iterate
from ..harness.sandbox import Sandbox, Worker
from ..harness.trace import trace_run
from ..harness.trial import Trial, attempt_to_time_limit
from ..harness.user_files import read_use, stage_problem
from ..instance import Status
from ..keywords import command_words
from ..program import run_program
from ..reading import info, load
from ..recipe import Recipe
from ..solvers.protocol import INSTANCE, Solver, Task
from ..solvers.use import Use
from ..stored import StoredFile

DENSE_LIMIT = 1000


@dataclass(frozen=True)
class InstanceFile:
    """An instance in a scratch folder."""

    recipe: Recipe
    path: Path
    n: int
    m: int
    status: Status | None  # The status of the known answer, or None if no answer is known.
    resolved: Recipe  # The recipe with every option that the preset and the defaults gave it.
    remark: str
    use: tuple[str, Use] | None = None  # If the file is a fuzzer's finding: its solver, and how that was used.

    def as_used(self, solver: Solver) -> Solver:
        """Return the solver with the finding's settings and calls if the finding is its own, and else as it is."""
        return solver.with_use(self.use[1]) if self.use and self.use[0] == solver.base_name else solver


@contextmanager
def write_temporary(recipe: Recipe) -> Iterator[InstanceFile]:
    """Generate the recipe, or stage the user's file, in a temporary folder that lasts as long as the block."""
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        path, remark, use = Path(scratch, INSTANCE), "", None
        if recipe.is_file:
            remark = stage_problem(Path(recipe.file), path)
            if use := read_use(Path(recipe.file)):
                remark = "; ".join(
                    filter(None, [remark, f"{use[0]} is used as in {USE}, and others get one cold solve"])
                )
        else:
            run_program("generate", "-o", path, *recipe.words())
        path.chmod(0o444)  # Every solver gets the same file.
        facts = info(path)
        resolved = Recipe.parse(command_words(facts.recipe)) if facts.recipe and not recipe.file else recipe
        yield InstanceFile(recipe, path, facts.n, facts.m, facts.status, resolved, remark, use)


def attempt_on(
    instance: InstanceFile, solver: Solver, sandbox: Sandbox, start: Path | None = None, *, keep: Path | None = None
) -> Trial:
    """Run the solver on the instance, and grade its answer.

    If the answer has a usable point, its files are copied to the folder `keep`, which can be the `start` of a warm run.
    """
    with open_task(instance, sandbox, start) as (worker, task):
        trial = attempt_to_time_limit(worker, instance.as_used(solver), task)
        worker.close()
        if keep and trial.grade.measures:
            shutil.copytree(task.folder, keep)
        return trial


def trace_on(instance: InstanceFile, solver: Solver, sandbox: Sandbox, trial: Trial) -> list[Iterate]:
    """Return the iterates of the cold run that ended in `trial`.

    A problem with no optimum gets none, since it has no errors to trace.
    """
    if instance.status not in ("optimal", None):
        return []
    with open_task(instance, sandbox) as (worker, task):
        return trace_run(worker, instance.as_used(solver), task, trial)


@contextmanager
def open_task(instance: InstanceFile, sandbox: Sandbox, start: Path | None = None) -> Iterator[tuple[Worker, Task]]:
    with (
        tempfile.TemporaryDirectory(dir=instance.path.parent) as name,
        Worker(sandbox, Path(name, "output.log")) as worker,
    ):
        yield worker, Task(instance.path, sandbox.settings, Path(name), start)


def condition_number(instance: InstanceFile) -> float | None:
    """Return the condition number of Q.

    Return None if Q is singular, or if its spectrum is neither stored nor cheap to compute accurately.
    """
    with StoredFile(instance.path) as file:
        stored = file.read("/eigenvalues") if "/eigenvalues" in file.lengths else None
    if stored is not None:
        return float(stored.max() / stored.min()) if stored.min() > 0 else None
    if instance.n > DENSE_LIMIT:
        return None
    computed = np.linalg.eigvalsh(load(instance.path).Q.toarray())
    return float(computed[-1] / computed[0]) if computed[0] > 1e-14 * computed[-1] else None
