"""The certificates that OSQP, SCS and Clarabel return at their default tolerances, called directly."""

import clarabel
import numpy as np
import osqp
import scipy.sparse as sp
import scs

from qpforge import Solution


def bounds_of(qp):
    free = np.full(qp.n, np.inf)
    return -free if qp.lb is None else qp.lb, free if qp.ub is None else qp.ub


def conic_form(qp):
    """Return the A and b of Ax + s = b, in which the finite bounds are rows, and then the bounds' rows alone."""
    lb, ub = bounds_of(qp)
    identity = sp.eye(qp.n, format="csr")
    bounds = sp.vstack([-identity[np.isfinite(lb)], identity[np.isfinite(ub)]])
    return sp.vstack([qp.A, bounds]).tocsc(), np.r_[qp.b, -lb[np.isfinite(lb)], ub[np.isfinite(ub)]], bounds


def certificate(qp, status, y, d, bounds):
    if status == "infeasible":
        return Solution(status=status, ray=np.array(y[: qp.m]), z=bounds.T @ np.array(y[qp.m :]))
    return Solution(status=status, ray=np.array(d)) if status == "unbounded" else None


def from_osqp(qp):
    lb, ub = bounds_of(qp)
    lower = np.where(np.arange(qp.m) < qp.equalities, qp.b, -np.inf)
    rows = sp.vstack([qp.A, sp.eye(qp.n)]).tocsc()
    solver = osqp.OSQP()
    solver.setup(sp.triu(qp.Q).tocsc(), qp.p, rows, np.r_[lower, lb], np.r_[qp.b, ub], verbose=False)
    found = solver.solve(raise_error=False)
    status = {"primal infeasible": "infeasible", "dual infeasible": "unbounded"}.get(found.info.status)
    return certificate(qp, status, found.prim_inf_cert, found.dual_inf_cert, sp.eye(qp.n))


def from_scs(qp):
    A, b, bounds = conic_form(qp)
    data = {"P": sp.triu(qp.Q).tocsc(), "A": A, "b": b, "c": qp.p}
    found = scs.solve(data, {"z": qp.equalities, "l": b.size - qp.equalities}, verbose=False, max_iters=2000)
    return certificate(qp, found["info"]["status"], found["y"], found["x"], bounds)


def from_clarabel(qp):
    A, b, bounds = conic_form(qp)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cones = [clarabel.ZeroConeT(qp.equalities), clarabel.NonnegativeConeT(b.size - qp.equalities)]
    found = clarabel.DefaultSolver(sp.triu(qp.Q).tocsc(), qp.p, A, b, cones, settings).solve()
    status = {"PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}.get(str(found.status))
    return certificate(qp, status, found.z, found.x, bounds)


SOLVERS = {"osqp": from_osqp, "scs": from_scs, "clarabel": from_clarabel}
