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
    planted, k = qp.solution, qp.equalities
    assert planted is not None
    Q, A, p, b = map(rational, (qp.Q.toarray(), qp.A.toarray(), qp.p, qp.b))
    lb = np.full(qp.n, -np.inf) if qp.lb is None else qp.lb
    ub = np.full(qp.n, np.inf) if qp.ub is None else qp.ub

    def satisfies(excess: Rationals) -> bool:
        return not excess[:k].any() and bool((excess[k:] <= 0).all())

    if planted.status == "infeasible":
        y = rational(planted.ray)
        return not (A.T @ y).any() and bool(b @ y < 0 and (y[k:] >= 0).all())
    assert planted.x is not None
    x = rational(planted.x)
    excess = A @ x - b
    if not (satisfies(excess) and (lb <= planted.x).all() and (planted.x <= ub).all()):
        return False
    if planted.status == "unbounded":
        d = rational(planted.ray)
        escapes = np.isinf(ub[d > 0]).all() and np.isinf(lb[d < 0]).all()
        return satisfies(A @ d) and not (Q @ d).any() and bool(p @ d < 0 and escapes)
    lam, z = rational(planted.lam), rational(np.zeros(qp.n) if planted.z is None else planted.z)
    stationary = not (Q @ x + p + A.T @ lam + z).any() and (lam[k:] >= 0).all()
    complementary = not (lam * excess).any() and (planted.x == lb)[z < 0].all() and (planted.x == ub)[z > 0].all()
    return bool(stationary and complementary and (Q == Q.T).all()) and is_positive_semidefinite(Q)
