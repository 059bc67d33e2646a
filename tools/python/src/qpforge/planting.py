"""A known optimum in a problem of your own."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _core
from .errors import CheckFailed, InputError
from .from_core import mirrored
from .generation import make_instance
from .grading import AnyAnswer, as_solution
from .instance import Instance, Solution
from .keywords import checked_keywords, native_recipe
from .qpsolvers_form import instance_from_qpsolvers
from .reading import load
from .to_core import AnyProblem, solution_source, source_of


@dataclass(frozen=True, kw_only=True)
class Movement:
    """The largest change of an entry from the original. Of several copies it describes the first."""

    p: float
    p_relative: float
    sides: float  # Of rows and bounds.
    sides_relative: float


@dataclass(eq=False, kw_only=True)
class Twin(Instance):
    moved: Movement | None = None  # None if `resume` found the file finished.


def plant(
    problem: AnyProblem,
    *,
    near: AnyAnswer | None = None,
    solver: str | None = None,
    solver_options: Mapping[str, Any] | None = None,
    round: bool = False,
    copies: int | float | None = None,
    linking_rows: int | None = None,
    seed: int | None = None,
    step: int | None = None,
    drift: float | None = None,
    preset: Literal["degenerate", "near-degenerate"] | None = None,
    active: float | None = None,
    active_bounds: float | None = None,
    weakly_active: float | None = None,
    slack: float | None = None,
    multiplier_decades: float | None = None,
    slack_decades: float | None = None,
    path: str | os.PathLike[str] | None = None,
    force: bool = False,
    resume: bool = False,
) -> Twin:
    """A problem with the same Q, A and kinds of constraint, and a known optimum, as `qpforge plant` makes it.

    The optimum is next to `near`, which is any answer that `check` takes, or to that of a `solver` of qpsolvers, as in
    `plant("model.qps", solver="piqp")`. With neither it is drawn from the seed. The other options are the command's.
    With `path` the twin is also written to that file and verified.
    """
    options = {
        "round": round,
        "copies": copies,
        "linking_rows": linking_rows,
        "seed": seed,
        "step": step,
        "drift": drift,
        "preset": preset,
        "active": active,
        "active_bounds": active_bounds,
        "weakly_active": weakly_active,
        "slack": slack,
        "multiplier_decades": multiplier_decades,
        "slack_decades": slack_decades,
    }
    if solver is not None and near is not None:
        raise InputError("near and solver both give the answer to plant next to: choose one")
    if solver is None and solver_options:
        raise InputError("solver_options needs a solver")
    contents = problem
    if solver is not None:
        contents = load(problem) if isinstance(problem, str | os.PathLike) else problem
        near = solved(contents, solver, solver_options or {})
    inputs = {"problem": problem, "near": near}
    files = {name: value for name, value in inputs.items() if isinstance(value, str | os.PathLike)}
    keywords = checked_keywords(files | options)
    recipe = native_recipe(keywords)
    if not isinstance(contents, str | os.PathLike):
        _core.set_problem(recipe, source_of(contents, with_names=True))
    if near is not None and "near" not in files:
        _core.set_answer(recipe, solution_source(as_solution(near)))
    instance, cautions, moved = make_instance(recipe, path, ["force"] * bool(force) + ["resume"] * bool(resume))
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    instance.recipe = keywords if "problem" in files and (near is None or "near" in files) else None
    return Twin(**{**vars(instance), "moved": mirrored(Movement, moved) if moved else None})


def solved(problem: AnyProblem, solver: str, options: Mapping[str, Any]) -> Solution:
    try:
        import qpsolvers
    except ImportError:
        raise InputError(f"solver={solver!r} needs qpsolvers and that solver: install them with pip") from None
    if solver not in qpsolvers.available_solvers:
        raise InputError(f"no solver {solver!r} is installed; these are: {', '.join(qpsolvers.available_solvers)}")
    ours = problem if isinstance(problem, Instance) else instance_from_qpsolvers(problem)
    plant_anywhere = native_recipe({})
    _core.set_problem(plant_anywhere, source_of(ours))
    _core.plan(plant_anywhere, 1, None)  # Refuses a Q that is not convex, before the solver is blamed for it.
    result = qpsolvers.solve_problem(ours.to_qpsolvers(dense=solver not in qpsolvers.sparse_solvers), solver, **options)
    if not result.found:
        raise CheckFailed(f"{solver} found no optimum: try another solver, other solver_options, or no solver")
    return Solution.from_qpsolvers(result)
