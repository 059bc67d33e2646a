"""Calls solvers through their own interfaces, to rule out qpsolvers and our use of it. Each returns the status."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import piqp
import quadprog

import qpforge
from qpforge.program import run_program

HIGHS_ITERATIONS = 100_000


def bounds_of(qp: qpforge.Instance) -> tuple[Any, Any]:
    free = np.full(qp.n, np.inf)
    return -free if qp.lb is None else qp.lb, free if qp.ub is None else qp.ub


def with_highs(path: Path, options: dict[str, Any]) -> str:
    """HiGHS reads a QPS file here, so not even the arrays pass through Python."""
    run_program("export", path, "-o", path.with_suffix(".qps"), "--force")
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "qp_iteration_limit": HIGHS_ITERATIONS, **options}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path.with_suffix(".qps").replace(path.with_suffix(".mps"))))
    highs.run()
    status, info = highs.modelStatusToString(highs.getModelStatus()), highs.getInfo()
    return f"{status}, objective {info.objective_function_value:.9g}, {info.qp_iteration_count} iterations"


def with_piqp(path: Path, options: dict[str, Any]) -> str:
    qp = qpforge.load(path)
    solver: Any = piqp.SparseSolver()
    for name, value in options.items():
        setattr(solver.settings, name, value)
    lower, upper = qp.row_sides()
    equal = lower == upper
    inequalities = qp.A[~equal].tocsc(), lower[~equal], upper[~equal]
    solver.setup(qp.Q.tocsc(), qp.p, qp.A[equal].tocsc(), upper[equal], *inequalities, *bounds_of(qp))
    return str(solver.solve().name)


def with_quadprog(path: Path, options: dict[str, Any]) -> str:
    qp = qpforge.load(path)
    lb, ub = bounds_of(qp)
    A, (lower, upper) = qp.A.toarray(), qp.row_sides()
    equal = lower == upper
    rows = np.vstack([-A[equal], -A[~equal], A[~equal], np.eye(qp.n), -np.eye(qp.n)])
    sides = np.concatenate([-upper[equal], -upper[~equal], lower[~equal], lb, -ub])
    finite = np.isfinite(sides)
    try:
        objective = quadprog.solve_qp(qp.Q.toarray(), -qp.p, rows[finite].T, sides[finite], equal.sum(), **options)[1]
    except ValueError as error:
        return str(error)
    return f"solved, objective {objective + qp.objective_constant:.9g}"


NATIVE: dict[str, Callable[[Path, dict[str, Any]], str]] = {
    "highs": with_highs,
    "piqp": with_piqp,
    "quadprog": with_quadprog,
}
