"""The conversion of an instance to a CVXPY model, and of the model's answer back."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

from .errors import Error, InputError
from .osqp_form import OsqpForm, osqp_form

if TYPE_CHECKING:
    import cvxpy

    from .instance import Instance, Vector


def row_groups(form: OsqpForm) -> dict[str, npt.NDArray[np.intp]]:
    """Return the rows of `form` for each constraint of the model: "equal", "upper" and "lower", where there are any."""
    equal = form.l == form.u
    masks = {"equal": equal, "upper": ~equal & (form.u < np.inf), "lower": ~equal & (form.l > -np.inf)}
    return {kind: np.flatnonzero(mask) for kind, mask in masks.items() if mask.any()}


def cvxpy_problem(instance: Instance) -> cvxpy.Problem:
    try:
        import cvxpy
        from cvxpy.atoms.quad_form import quad_form
    except ModuleNotFoundError:
        raise Error("to_cvxpy() needs CVXPY: pip install cvxpy") from None

    form, x = osqp_form(instance), cvxpy.Variable(instance.n, name="x")
    objective = form.q @ x + instance.objective_constant
    if form.P.nnz:
        # CVXPY's own test of convexity is an iteration, which fails on the very matrices that are meant to be hard.
        objective += quad_form(x, form.P, assume_PSD=True) / 2
    A: Any = form.A.tocsr()
    relations = {"equal": (operator.eq, form.u), "upper": (operator.le, form.u), "lower": (operator.ge, form.l)}
    constraints = []
    for kind, rows in row_groups(form).items():
        relation, sides = relations[kind]
        constraints.append(relation(A[rows] @ x, sides[rows]))
    return cvxpy.Problem(cvxpy.Minimize(objective), constraints)


def read_point(instance: Instance, problem: Any) -> tuple[Vector, Vector | None]:
    """Return the x of a solved model and, if the solver gave them, the multipliers y of the form l ≤ Ax ≤ u."""
    form = osqp_form(instance)
    groups, variables = row_groups(form), problem.variables()
    if len(variables) != 1 or [one.size for one in problem.constraints] != [rows.size for rows in groups.values()]:
        raise InputError("the model is not the one that this instance's to_cvxpy() gives")
    if variables[0].value is None:
        raise InputError(f"the solver returned no point; its status is {problem.status}")
    x, y = np.array(variables[0].value, dtype=float), np.zeros(form.u.size)
    for (kind, rows), constraint in zip(groups.items(), problem.constraints, strict=True):
        if constraint.dual_value is None:
            return x, None
        y[rows] += np.ravel(constraint.dual_value) * (-1 if kind == "lower" else 1)
    return x, y
