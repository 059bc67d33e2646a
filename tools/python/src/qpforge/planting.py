"""The function `plant`, which gives a problem of your own a known optimum."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _core
from .errors import CheckFailed, InputError
from .from_core import copy_fields
from .generation import make_instance
from .grading import AnyAnswer, as_solution
from .instance import Instance, Solution
from .keywords import native_recipe, normalise_keywords
from .qpsolvers_form import instance_from_qpsolvers
from .reading import load
from .to_core import AnyProblem, solution_source, source_of


@dataclass(frozen=True, kw_only=True)
class Movement:
    """How far a twin's data lie from those of the original problem. If there are copies, it describes the first.

    Attributes:
        p: The largest change of an entry of p.
        p_relative: That change, divided by the largest entry of the old p, the new p and Qx, or by 0.001 of the
            largest term of Qx if that is larger.
        sides: The largest change of a row's side or of a bound.
        sides_relative: That change, divided by the largest entry of Ax and x, or by a typical size of x if that is
            larger.
    """

    p: float
    p_relative: float
    sides: float
    sides_relative: float


@dataclass(eq=False, kw_only=True)
class Twin(Instance):
    """The Instance that `plant` returns: a user's problem with p and the sides moved, so that its optimum is known.

    Attributes:
        moved: How far p and the sides were moved. It is None if `resume` found the file finished.
    """

    moved: Movement | None = None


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
    """Return a Twin of the problem, as `qpforge plant` makes it: `plant("model.qps", solver="piqp")`.

    The twin has the same Q, A and kinds of constraint, but p and the sides are moved so that its optimum is known. With
    neither `near` nor `solver`, that optimum is drawn from `seed`. The keywords that are not listed here are the
    options of `qpforge plant`.

    Args:
        problem: An Instance, a qpsolvers.Problem or the path of a file.
        near: An answer next to which the optimum is planted, in any form that `check` takes.
        solver: The name of a solver of qpsolvers, whose answer then serves as `near`.
        solver_options: Keywords for that solver.
        path: A file to which the twin is also written, and which is then verified.
        force: Overwrite the file if it exists.
        resume: Continue a run that was stopped.

    Raises:
        InputError: An option or the problem is bad, as when Q is not convex.
        CheckFailed: The solver found no optimum, or the new file failed its verification.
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
        near = solve_with_qpsolvers(contents, solver, solver_options or {})
    inputs = {"problem": problem, "near": near}
    files = {name: value for name, value in inputs.items() if isinstance(value, str | os.PathLike)}
    keywords = normalise_keywords(files | options)
    recipe = native_recipe(keywords)
    if not isinstance(contents, str | os.PathLike):
        _core.set_problem(recipe, source_of(contents, with_names=True))
    if near is not None and "near" not in files:
        _core.set_answer(recipe, solution_source(as_solution(near)))
    instance, messages, moved = make_instance(recipe, path, ["force"] * bool(force) + ["resume"] * bool(resume))
    for message in messages:
        warnings.warn(message, stacklevel=2)
    instance.recipe = keywords if "problem" in files and (near is None or "near" in files) else None
    return Twin(**{**vars(instance), "moved": copy_fields(Movement, moved) if moved else None})


def solve_with_qpsolvers(problem: AnyProblem, solver: str, options: Mapping[str, Any]) -> Solution:
    """Solve the problem with the named solver of qpsolvers, and return its optimum."""
    try:
        import qpsolvers
    except ImportError:
        raise InputError(f"solver={solver!r} needs qpsolvers and that solver: install them with pip") from None
    if solver not in qpsolvers.available_solvers:
        raise InputError(f"no solver {solver!r} is installed; these are: {', '.join(qpsolvers.available_solvers)}")
    ours = problem if isinstance(problem, Instance) else instance_from_qpsolvers(problem)
    plant_anywhere = native_recipe({})
    _core.set_problem(plant_anywhere, source_of(ours))
    _core.plan(plant_anywhere, 1, None)  # This refuses a nonconvex Q, before the solver is blamed for it.
    result = qpsolvers.solve_problem(ours.to_qpsolvers(dense=solver not in qpsolvers.sparse_solvers), solver, **options)
    if not result.found:
        raise CheckFailed(f"{solver} found no optimum: try another solver, other solver_options, or no solver")
    return Solution.from_qpsolvers(result)
