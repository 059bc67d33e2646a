"""The functions `save` and `export`, which write qpforge's own format and those of other programs."""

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
from .validation import check_constant, check_sizes, copy_as_csr, to_vector

if TYPE_CHECKING:
    import qpsolvers


def save(
    path: str | os.PathLike[str],
    content: Instance | Solution | qpsolvers.Problem | qpsolvers.Solution,
    *,
    force: bool = False,
) -> None:
    """Write a problem, with its solution if it has one, or a solution alone, in qpforge's HDF5 format.

    An instance's `claims` and `recipe` are left out, since its numbers may have been changed. A solution is stored as
    it is, NaN and infinity included, for `check` to grade.

    Args:
        path: The file to write. It appears only once it is complete.
        content: An Instance, a Solution, a qpsolvers.Problem or a qpsolvers.Solution.
        force: Overwrite the file if it exists.

    Raises:
        InputError: The file exists, or the parts of the problem do not fit together.
        ResourceError: The write failed.
    """
    ours = content if isinstance(content, Instance | Solution) else convert_from_qpsolvers(content)
    solution = ours.solution if isinstance(ours, Instance) else ours
    if solution and solution.status == "optimal" and solution.x is None:
        raise InputError("an optimal solution needs x")
    source = (
        instance_source(prepare_to_save(ours), with_names=True) if isinstance(ours, Instance) else solution_source(ours)
    )
    check_output(Path(path), force=force)
    for message in _core.save(source, path, bool(force)):
        warnings.warn(message, stacklevel=2)


def prepare_to_save(instance: Instance) -> Instance:
    """Return the instance as `save` stores it: without claims about the matrices, which the caller may have changed."""
    Q, A = copy_as_csr("Q", instance.Q), copy_as_csr("A", instance.A)
    n, m = check_sizes(instance, Q, A)
    for name, blocks, count in (("variables", instance.blocks.variables, n), ("rows", instance.blocks.rows, m)):
        if blocks and blocks[-1].stop != count:
            raise InputError(f"blocks.{name} covers {blocks[-1].stop} of {count}; blocks=qpforge.Blocks() drops them")
    Q.eliminate_zeros()  # A stored zero may have no counterpart in the other triangle.
    p, constant = to_vector("p", instance.p, n), check_constant(instance.objective_constant)
    stored = replace(instance, Q=Q, p=p, A=A, objective_constant=constant, claims=Claims())
    if instance.b_lower is not None:
        stored.b_lower = to_vector("b_lower", instance.b_lower, m).copy()
        unused = stored.b_lower[: instance.equalities]
        unused[~np.isfinite(unused)] = -np.inf  # Equalities ignore b_lower, but NaN or +∞ might upset other programs.
    if (solution := instance.solution) and solution.objective is None:
        stored.solution = replace(solution, objective=objective_of(solution, stored))
    return stored


def objective_of(solution: Solution, instance: Instance) -> float:
    if solution.status != "optimal":
        return np.inf if solution.status == "infeasible" else -np.inf
    with np.errstate(all="ignore"):  # A diverged x has no finite objective.
        return instance.objective_at(to_vector("x", solution.x, instance.n))


def convert_from_qpsolvers(content: object) -> Instance | Solution:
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
    """Write a problem in another program's format, as `qpforge export` does, and return the paths of the new files.

    Args:
        path: The file to write, or "-" for standard output. With the format "mtx" it is a folder.
        problem: An Instance, a qpsolvers.Problem or the path of any file that `load` reads.
        format: The format. Without it the ending of `path` chooses, such as .mps, .qps, .mps.gz, .mps.zst or .mat.
        force: Overwrite the output if it exists.

    Raises:
        InputError: An argument is bad, or the output exists.
        ResourceError: The write failed.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"export() takes the path first, as save() does, not {type(path).__name__}")
    if os.fspath(path) == "-":
        sys.stdout.flush()
    read = problem if isinstance(problem, str | os.PathLike) else None
    files, messages = _core.export(source_of(problem, with_names=True), read, path, format, bool(force))
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return files
