"""Problems written with h5py, and a judge of their answers that shares nothing with the solver."""

import dataclasses

import h5py
import numpy as np
import scipy.sparse as sp

from formats import hand_made
from support.program import run_json


def problem(Q, p, A=(), b=(), equalities=0, lb=None, ub=None):
    n = len(p)
    free = np.full(n, np.inf)
    p, b, lb, ub = (np.array(v, float) for v in (p, b, -free if lb is None else lb, free if ub is None else ub))
    Q, A = (sp.csr_array(np.array(matrix, float).reshape(-1, n)) for matrix in (Q, A))
    return hand_made.Problem(Q, A, p, b, lb, ub, equalities)


@dataclasses.dataclass
class Answer:
    report: dict
    x: np.ndarray
    y: np.ndarray  # The multipliers of the rows, or their weights in a certificate.
    z: np.ndarray


def solve_file(path, *options, **how):
    output = path.with_suffix(".answer.h5")
    report = run_json("solve", path, "-o", output, "--force", *options, **how)
    with h5py.File(output) as file:
        parts = {name: values[:] for name, values in file["solution"].items()}
    y = parts.get("ray", parts.get("lambda", np.zeros(0)))
    return Answer(report, parts.get("x"), y, parts.get("z", np.zeros(1)))


def solve(folder, qp, *options, **how):
    return solve_file(hand_made.save(folder / "problem.h5", qp), *options, **how)


def largest(*vectors):
    return np.max(np.abs(np.hstack(vectors)), initial=0.0)  # Python's max would lose NaN.


def assert_optimal(qp, answer, tolerance=1e-12):
    """Assert the KKT conditions, which prove a minimum of a convex problem."""
    assert answer.report["status"] == "optimal"
    x, y, z, k = answer.x, answer.y, answer.z, qp.equalities
    assert (qp.lb <= x).all() and (x <= qp.ub).all() and (y[k:] >= 0).all()
    assert ((z >= 0) | (x == qp.lb)).all() and ((z <= 0) | (x == qp.ub)).all()
    terms = qp.Q @ x, qp.p, qp.A.T @ y, z
    assert largest(sum(terms)) <= tolerance * largest(*terms)
    excess = qp.A @ x - qp.b
    assert largest(excess[:k], np.maximum(excess, 0), excess[y != 0]) <= tolerance * largest(abs(qp.A) @ abs(x))
    objective_terms = abs(x) @ (abs(qp.Q) @ abs(x) + abs(qp.p))
    assert abs(answer.report["objective"] - x @ (qp.Q @ x / 2 + qp.p)) <= 1e-13 * objective_terms


def assert_infeasible(qp, answer):
    assert answer.report["status"] == "infeasible" and answer.x is None
    y, z = answer.y, answer.z + np.zeros(qp.p.size)
    assert (y[qp.equalities :] >= 0).all()
    assert largest(qp.A.T @ y + z) <= 1e-12 * largest(abs(qp.A.T) @ abs(y))
    assert qp.b[y != 0] @ y[y != 0] + qp.lb[z < 0] @ z[z < 0] + qp.ub[z > 0] @ z[z > 0] < 0
