"""Four public solvers, called directly, at an absolute tolerance. Only Clarabel's feasibility test stays relative."""

from collections.abc import Callable
from dataclasses import dataclass

import clarabel
import numpy as np
import numpy.typing as npt
import osqp
import piqp
import scipy.sparse as sp
import scs

import qpforge

Array = npt.NDArray[np.float64]
TOLERANCE = 1e-6
FIRST_ORDER_ITERATIONS = 10_000


class Problem:
    """Minimise ½ xᵀQx + pᵀx subject to lower ≤ Cx ≤ upper. C is A, and then a row for each variable with a bound."""

    def __init__(self, instance: qpforge.Instance) -> None:
        self.Q, self.p, self.m = instance.Q.tocsc(), instance.p, instance.m
        self.lb = np.full(instance.n, -np.inf) if instance.lb is None else instance.lb
        self.ub = np.full(instance.n, np.inf) if instance.ub is None else instance.ub
        self.bounded = np.flatnonzero(np.isfinite(self.lb) | np.isfinite(self.ub))
        self.C = sp.csr_matrix(sp.vstack([instance.A, sp.identity(instance.n, format="csr")[self.bounded]]))
        lower, upper = instance.row_sides()
        self.lower, self.upper = np.r_[lower, self.lb[self.bounded]], np.r_[upper, self.ub[self.bounded]]

    def conic_form(self) -> "tuple[sp.csr_matrix[np.float64], Array, int]":
        """Return S, h and k such that the constraints are SCx = h in the first k rows and SCx ≤ h in the rest.

        If y holds the multipliers of those rows, Sᵀy holds the multipliers of C's.
        """
        equal = self.lower == self.upper
        above, below = ~equal & np.isfinite(self.upper), ~equal & np.isfinite(self.lower)
        rows = sp.identity(len(equal), format="csr")
        choice = sp.csr_matrix(sp.vstack([rows[equal], rows[above], -rows[below]]))
        return choice, np.r_[self.upper[equal], self.upper[above], -self.lower[below]], int(equal.sum())

    def error(self, x: Array, y: Array) -> float:
        """Return the largest of the primal residual, the dual residual and the duality gap."""
        values, gradient = self.C @ x, self.Q @ x + self.p
        sides = np.where(y < 0, self.lower, self.upper)
        finite = np.isfinite(sides)
        gap = x @ gradient + y[finite] @ sides[finite]
        errors = np.r_[
            values - self.upper, self.lower - values, abs(gradient + self.C.T @ y), abs(y[~finite]), abs(gap)
        ]
        return float(np.nan_to_num(errors.max(), nan=np.inf))


@dataclass(frozen=True)
class Answer:
    x: Array
    y: Array
    iterations: int


def run_osqp(qp: Problem, most_iterations: int = FIRST_ORDER_ITERATIONS) -> Answer:
    solver = osqp.OSQP()
    settings = {"eps_abs": TOLERANCE, "eps_rel": 0.0, "max_iter": most_iterations, "verbose": False}
    solver.setup(sp.triu(qp.Q, format="csc"), qp.p, qp.C.tocsc(), qp.lower, qp.upper, **settings)
    result = solver.solve(raise_error=False)
    return Answer(result.x, result.y, result.info.iter)


def run_scs(qp: Problem) -> Answer:
    choice, sides, equalities = qp.conic_form()
    data = {"P": sp.triu(qp.Q, format="csc"), "c": qp.p, "A": (choice @ qp.C).tocsc(), "b": sides}
    cones = {"z": equalities, "l": len(sides) - equalities}
    result = scs.solve(data, cones, eps_abs=TOLERANCE, eps_rel=0.0, max_iters=FIRST_ORDER_ITERATIONS, verbose=False)
    return Answer(result["x"], choice.T @ result["y"], result["info"]["iter"])


def run_clarabel(qp: Problem, most_iterations: int = 200) -> Answer:
    choice, sides, equalities = qp.conic_form()
    cones = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(len(sides) - equalities)]
    settings = clarabel.DefaultSettings()
    settings.tol_feas, settings.tol_gap_abs, settings.tol_gap_rel, settings.verbose = TOLERANCE, TOLERANCE, 0.0, False
    settings.max_iter = most_iterations
    matrix = (choice @ qp.C).tocsc()
    result = clarabel.DefaultSolver(sp.triu(qp.Q, format="csc"), qp.p, matrix, sides, cones, settings).solve()
    return Answer(np.array(result.x), choice.T @ np.array(result.z), result.iterations)


def run_piqp(qp: Problem) -> Answer:
    A, lower, upper = qp.C[: qp.m], qp.lower[: qp.m], qp.upper[: qp.m]
    equal = lower == upper
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = TOLERANCE
    solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = 0.0
    solver.setup(
        qp.Q, qp.p, A[equal].tocsc(), upper[equal], A[~equal].tocsc(), lower[~equal], upper[~equal], qp.lb, qp.ub
    )
    solver.solve()
    result, lam = solver.result, np.zeros(qp.m)
    lam[equal], lam[~equal] = result.y, result.z_u - result.z_l
    return Answer(np.array(result.x), np.r_[lam, (result.z_bu - result.z_bl)[qp.bounded]], result.info.iter)


SOLVERS: dict[str, Callable[[Problem], Answer]] = {
    "OSQP": run_osqp,
    "SCS": run_scs,
    "Clarabel": run_clarabel,
    "PIQP": run_piqp,
}
