"""Writes problems and solutions: in our format, and in those of other programs."""

from __future__ import annotations

import os
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from . import _core
from .atomic import check_output
from .claims import Claims
from .errors import InputError
from .instance import Instance, Solution
from .qpsolvers_form import instance_from_qpsolvers
from .to_core import AnyProblem, instance_source, solution_source, source_of
from .validation import checked_constant, checked_matrix, checked_sizes, shaped_vector

if TYPE_CHECKING:
    import qpsolvers


def save(
    path: str | os.PathLike[str],
    content: Instance | Solution | qpsolvers.Problem | qpsolvers.Solution,
    *,
    force: bool = False,
) -> None:
    """Writes a problem, with its solution if it has one, or a solution alone. `force` overwrites.

    A solution is stored as it is, NaN and infinity included, for `check` to grade.
    """
    ours = content if isinstance(content, Instance | Solution) else converted(content)
    solution = ours.solution if isinstance(ours, Instance) else ours
    if solution and solution.status == "optimal" and solution.x is None:
        raise InputError("an optimal solution needs x")
    source = instance_source(normalised(ours), with_names=True) if isinstance(ours, Instance) else solution_source(ours)
    check_output(Path(path), force=force)
    for caution in _core.save(source, path, bool(force)):
        warnings.warn(caution, stacklevel=2)


def normalised(instance: Instance) -> Instance:
    """The instance as `save` stores it: without claims about the matrices, which the caller may have changed."""
    Q, A = checked_matrix("Q", instance.Q), checked_matrix("A", instance.A)
    n, m = checked_sizes(instance, Q, A)
    for name, blocks, count in (("variables", instance.blocks.variables, n), ("rows", instance.blocks.rows, m)):
        if blocks and blocks[-1].stop != count:
            raise InputError(f"blocks.{name} covers {blocks[-1].stop} of {count}; blocks=qpforge.Blocks() drops them")
    Q.eliminate_zeros()  # A stored zero may have no mirror image.
    p, constant = shaped_vector("p", instance.p, n), checked_constant(instance.objective_constant)
    stored = replace(instance, Q=Q, p=p, A=A, objective_constant=constant, claims=Claims())
    if instance.b_lower is not None:
        stored.b_lower = shaped_vector("b_lower", instance.b_lower, m).copy()
        unused = stored.b_lower[: instance.equalities]
        unused[~np.isfinite(unused)] = -np.inf  # Anything may stand there, but other programs may not expect it.
    if (solution := instance.solution) and solution.objective is None:
        stored.solution = replace(solution, objective=objective_of(solution, stored))
    return stored


def objective_of(solution: Solution, instance: Instance) -> float:
    if solution.status != "optimal":
        return np.inf if solution.status == "infeasible" else -np.inf
    with np.errstate(all="ignore"):  # A diverged x has no finite objective.
        return instance.objective_at(shaped_vector("x", solution.x, instance.n))


def converted(content: object) -> Instance | Solution:
    import qpsolvers

    if isinstance(content, qpsolvers.Problem):
        return instance_from_qpsolvers(content)
    if not isinstance(content, qpsolvers.Solution):
        raise TypeError(f"save() takes an Instance, a Solution or their qpsolvers forms, not {type(content).__name__}")
    if not content.found:
        raise InputError("the solver found no solution; Solution.from_qpsolvers() gives its last point")
    return Solution.from_qpsolvers(content)


def export(
    path: str | os.PathLike[str],
    problem: AnyProblem,
    *,
    format: Literal["qps", "mps", "qps.gz", "mps.gz", "qps.zst", "mps.zst", "mat", "mtx"] | None = None,
    force: bool = False,
) -> list[Path]:
    """Writes an instance, or any file that `load` reads, as `qpforge export` does, and returns the files.

    A name that ends in .mps, .qps, .mps.gz, .mps.zst or .mat chooses the format. With "mtx", `path` is a folder.
    The path "-" is standard output.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"export() takes the path first, as save() does, not {type(path).__name__}")
    if os.fspath(path) == "-":
        sys.stdout.flush()
    read = problem if isinstance(problem, str | os.PathLike) else None
    files, cautions = _core.export(source_of(problem, with_names=True), read, path, format, bool(force))
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return files
