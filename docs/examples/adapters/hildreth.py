"""Hildreth's method, which is coordinate ascent on the dual, as an adapter of one function."""

import numpy as np

import qpforge


def solve(problem: qpforge.Instance, tolerance: float, sweeps: int = 10_000) -> qpforge.Solution | None:
    P, q, A, lower, upper = problem.to_osqp()  # Bounds become rows of lower ≤ Ax ≤ upper.
    if np.linalg.eigvalsh(P.toarray())[0] < 1e-9:
        raise NotImplementedError("it needs a positive definite Q")
    rows, inverse = A.toarray(), np.linalg.inv(P.toarray())
    directions, x, y = rows @ inverse, -inverse @ q, np.zeros(len(rows))
    for _ in range(sweeps):
        for i in np.flatnonzero(rows.any(axis=1)):
            curvature = rows[i] @ directions[i]
            unconstrained = rows[i] @ x + curvature * y[i]
            step = (unconstrained - np.clip(unconstrained, lower[i], upper[i])) / curvature - y[i]
            x, y[i] = x - step * directions[i], y[i] + step
        values = rows @ x
        errors = values - np.where(y > 0, upper, np.where(y < 0, lower, np.clip(values, lower, upper)))
        if abs(errors) @ (1 + abs(y)) < tolerance:
            return qpforge.Solution.from_osqp(problem, x, y)
    return None
