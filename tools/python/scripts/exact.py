"""Proves a small instance's planted answer in rational arithmetic, with no help from the program."""

from fractions import Fraction
from typing import Any

import numpy as np
import numpy.typing as npt

from qpforge import Instance

Rationals = npt.NDArray[Any]


def rational(values: Any) -> Rationals:
    array = np.asarray(values, dtype=float)
    return np.array([Fraction(value) for value in array.flat], dtype=object).reshape(array.shape)


def is_positive_semidefinite(matrix: Rationals) -> bool:
    while matrix.size:
        pivot, row, matrix = matrix[0, 0], matrix[0, 1:], matrix[1:, 1:]
        if pivot < 0 or (pivot == 0 and row.any()):
            return False
        if pivot > 0:
            matrix = matrix - np.outer(row, row) / pivot
    return True


def is_proven(qp: Instance) -> bool:
    planted = qp.solution
    assert planted is not None
    Q, A, p = map(rational, (qp.Q.toarray(), qp.A.toarray(), qp.p))
    # Rows and then bounds. A Fraction compares exactly with a float, also an infinite one.
    row_lower, row_upper = qp.row_sides()
    lower = np.concatenate([row_lower, np.full(qp.n, -np.inf) if qp.lb is None else qp.lb])
    upper = np.concatenate([row_upper, np.full(qp.n, np.inf) if qp.ub is None else qp.ub])
    z = rational(np.zeros(qp.n) if planted.z is None else planted.z)

    def sides_pressed(weights: Rationals) -> npt.NDArray[np.float64]:
        return np.where(weights < 0, lower, upper)[weights != 0]

    if planted.status == "infeasible":
        y = rational(planted.ray)
        weights = np.concatenate([y, z])
        sides = sides_pressed(weights)
        return not (A.T @ y + z).any() and bool(
            np.isfinite(sides).all() and weights[weights != 0] @ rational(sides) < 0
        )
    x = rational(planted.x)
    values = np.concatenate([A @ x, x])
    if not ((lower <= values).all() and (values <= upper).all()):
        return False
    if planted.status == "unbounded":
        d = rational(planted.ray)
        escapes = np.isinf(sides_pressed(np.concatenate([A @ d, d]))).all()
        return not (Q @ d).any() and bool(p @ d < 0 and escapes)
    lam = rational(planted.lam)
    multipliers = np.concatenate([lam, z])
    stationary = not (Q @ x + p + A.T @ lam + z).any()
    complementary = (values[multipliers != 0] == sides_pressed(multipliers)).all()
    return bool(stationary and complementary and (Q == Q.T).all()) and is_positive_semidefinite(Q)
