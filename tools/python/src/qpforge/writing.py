"""Writes problems and solutions: in our format, and in those of other programs."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _core
from .atomic import check_output
from .errors import InputError
from .instance import Instance, Solution
from .qpsolvers_form import instance_from_qpsolvers
from .to_core import AnyProblem, instance_source, solution_source, source_of
from .validation import checked_instance, checked_solution

if TYPE_CHECKING:
    import qpsolvers


def save(
    path: str | os.PathLike[str],
    content: Instance | Solution | qpsolvers.Problem | qpsolvers.Solution,
    *,
    force: bool = False,
) -> None:
    """Writes a problem, with its solution if it has one, or a solution alone. `force` overwrites."""
    ours = content if isinstance(content, Instance | Solution) else converted(content)
    source = (
        instance_source(checked_instance(ours), with_names=True)
        if isinstance(ours, Instance)
        else solution_source(checked_solution(ours))
    )
    check_output(Path(path), force=force)
    _core.save(source, path, bool(force))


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
    format: Literal["qps", "mat", "mtx"] | None = None,
    force: bool = False,
) -> list[Path]:
    """Writes an instance, or any file that `load` reads, as `qpforge export` does, and returns the files.

    A name that ends in .qps, .mps, .qps.gz or .mat chooses the format. With "mtx", `path` is a folder.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"export() takes the path first, as save() does, not {type(path).__name__}")
    read = problem if isinstance(problem, str | os.PathLike) else None
    files, cautions = _core.export(source_of(problem, with_names=True), read, path, format, bool(force))
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return files
