"""Generates or reads an instance and tries solvers on it."""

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
from ..harness.trace import trace_of
from ..harness.trial import Trial, attempt_to_time_limit
from ..harness.user_files import stage, stored_use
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
    status: Status | None  # None if its answer is not known.
    resolved: Recipe  # With every option that the preset and the defaults gave it.
    remark: str
    use: tuple[str, Use] | None = None  # A finding's solver, and how that solver was used.

    def as_used(self, solver: Solver) -> Solver:
        return solver.with_use(self.use[1]) if self.use and self.use[0] == solver.family else solver


@contextmanager
def write_temporary(recipe: Recipe) -> Iterator[InstanceFile]:
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        path, remark, use = Path(scratch, INSTANCE), "", None
        if recipe.is_file:
            remark = stage(Path(recipe.file), path)
            if use := stored_use(Path(recipe.file)):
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
    """If the answer has a usable point, its files go to the folder `keep`, which can be the `start` of a warm run."""
    with open_task(instance, sandbox, start) as (worker, task):
        trial = attempt_to_time_limit(worker, instance.as_used(solver), task)
        worker.close()
        if keep and trial.grade.measures:
            shutil.copytree(task.folder, keep)
        return trial


def trace_on(instance: InstanceFile, solver: Solver, sandbox: Sandbox, trial: Trial) -> list[Iterate]:
    """Return the iterates of the cold run that ended in `trial`. A problem that has no optimum has no errors."""
    if instance.status not in ("optimal", None):
        return []
    with open_task(instance, sandbox) as (worker, task):
        return trace_of(worker, instance.as_used(solver), task, trial)


@contextmanager
def open_task(instance: InstanceFile, sandbox: Sandbox, start: Path | None = None) -> Iterator[tuple[Worker, Task]]:
    with (
        tempfile.TemporaryDirectory(dir=instance.path.parent) as name,
        Worker(sandbox, Path(name, "output.log")) as worker,
    ):
        yield worker, Task(instance.path, sandbox.settings, Path(name), start)


def condition_number(instance: InstanceFile) -> float | None:
    """Return that of Q, unless Q is singular or its spectrum is neither stored nor cheap to compute well."""
    with StoredFile(instance.path) as file:
        stored = file.read("/eigenvalues") if "/eigenvalues" in file.lengths else None
    if stored is not None:
        return float(stored.max() / stored.min()) if stored.min() > 0 else None
    if instance.n > DENSE_LIMIT:
        return None
    computed = np.linalg.eigvalsh(load(instance.path).Q.toarray())
    return float(computed[-1] / computed[0]) if computed[0] > 1e-14 * computed[-1] else None
