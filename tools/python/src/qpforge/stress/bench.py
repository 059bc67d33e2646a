"""Generates or reads an instance and tries solvers on it."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from ..instance import Status
from ..keywords import command_words
from ..program import run_program
from ..reading import info, load
from ..stored import StoredFile
from .grading import Grade, grade
from .recipe import Recipe
from .sandbox import Sandbox
from .solver import Answer, Solver
from .user_files import INSTANCE, stage

DENSE_LIMIT = 1000


@dataclass(frozen=True)
class Specimen:
    """An instance in a scratch folder."""

    recipe: Recipe
    path: Path
    n: int
    m: int
    status: Status | None  # None if its answer is not known.
    resolved: Recipe  # With every option that the preset and the defaults gave it.
    remark: str


@contextmanager
def generated(recipe: Recipe) -> Iterator[Specimen]:
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        path, remark = Path(scratch, INSTANCE), ""
        if recipe.is_file:
            remark = stage(Path(recipe.file), path)
        else:
            run_program("generate", "-o", path, *recipe.words())
        path.chmod(0o444)  # Every solver gets the same file.
        facts = info(path)
        resolved = Recipe.parse(command_words(facts.recipe)) if facts.recipe and not recipe.file else recipe
        yield Specimen(recipe, path, facts.n, facts.m, facts.status, resolved, remark)


def attempt(
    solver: Solver, specimen: Specimen, sandbox: Sandbox, start: Path | None = None, *, keep: Path | None = None
) -> tuple[Answer, Grade]:
    """If the answer has a usable point, its files go to the folder `keep`, which can be the `start` of a warm run."""
    solver.prepare(specimen.path)
    with tempfile.TemporaryDirectory(dir=specimen.path.parent) as name:
        folder = Path(name)
        work = partial(solver.solve, specimen.path, folder, sandbox.settings, start)
        answer = sandbox.run(work, folder / "output.log")
        granted = solver.granted(sandbox.settings)
        found = grade(specimen.path, specimen.status, answer, granted)
        if granted != sandbox.settings and found.measures:
            remark = f"graded at {granted.tolerance:g}, the tightest tolerance that it accepts"
            found = replace(found, detail="; ".join(filter(None, [found.detail, remark])))
        if keep and found.measures:
            shutil.copytree(folder, keep)
        return answer, found


def condition_number(specimen: Specimen) -> float | None:
    """Of Q. None if it is singular, or if its spectrum is neither stored nor cheap to compute with confidence."""
    with StoredFile(specimen.path) as file:
        stored = file.read("/eigenvalues") if "/eigenvalues" in file.lengths else None
    if stored is not None:
        return float(stored.max() / stored.min()) if stored.min() > 0 else None
    if specimen.n > DENSE_LIMIT:
        return None
    computed = np.linalg.eigvalsh(load(specimen.path).Q.toarray())
    return float(computed[-1] / computed[0]) if computed[0] > 1e-14 * computed[-1] else None
