"""A plain ADMM, which stands for your solver in the tutorials. It has one fault, which test-a-solver.md finds."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

import qpforge


def solve(problem: qpforge.Instance, tolerance: float, rho: float = 1.0) -> qpforge.Solution | None:
    P, q, A, lower, upper = problem.to_osqp()  # Minimise ½xᵀPx + qᵀx subject to lower ≤ Ax ≤ upper.
    sigma, (m, n) = 1e-6, A.shape
    factor = splu(sp.bmat([[P + sigma * sp.identity(n), A.T], [A, -sp.identity(m) / rho]], format="csc"))
    x, s, y = np.zeros(n), np.zeros(m), np.zeros(m)
    for _ in range(5000):
        x = factor.solve(np.concatenate([sigma * x - q, s - y / rho]))[:n]
        shifted = A @ x + y / rho
        s = np.clip(shifted, lower, upper)
        y = rho * (shifted - s)
        primal = abs(A @ x - s).max()
        dual = abs(P @ x + q + y @ A).max()
        gap = abs(x @ (P @ x) + q @ x + y @ s)
        if max(primal, dual, gap) < tolerance:
            return qpforge.Solution.from_osqp(problem, x, y)
    return None
