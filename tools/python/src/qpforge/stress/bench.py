"""Generates an instance and tries solvers on it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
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

DENSE_LIMIT = 1000


@dataclass(frozen=True)
class Specimen:
    """An instance in a scratch folder."""

    path: Path
    n: int
    m: int
    status: Status
    resolved: Recipe  # With every option that the preset and the defaults gave it.


@contextmanager
def generated(recipe: Recipe) -> Iterator[Specimen]:
    with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as scratch:
        path = Path(scratch, "instance.h5")
        run_program("generate", "-o", path, *recipe.words())
        path.chmod(0o444)  # Every solver gets the same file.
        facts = info(path)
        assert facts.status and facts.recipe
        yield Specimen(path, facts.n, facts.m, facts.status, Recipe.parse(command_words(facts.recipe)))


def attempt(solver: Solver, specimen: Specimen, sandbox: Sandbox) -> tuple[Answer, Grade]:
    solver.prepare(specimen.path)
    with tempfile.TemporaryDirectory(dir=specimen.path.parent) as name:
        folder = Path(name)
        answer = sandbox.run(partial(solver.solve, specimen.path, folder, sandbox.settings), folder / "output.log")
        return answer, grade(specimen.path, specimen.status, answer, sandbox.settings)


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
