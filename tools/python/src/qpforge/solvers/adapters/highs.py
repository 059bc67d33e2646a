"""HiGHS: a primal active-set method, or the simplex method if Q is 0. Its hot start for QPs is off by default."""

from typing import Any

import highspy
import numpy as np

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

PROFILE = Profile(
    package="highspy",
    oldest="1.7.1",
    form=Form(bounds_apart=True, triangle="lower"),
    statuses={
        "Optimal": Claim.OPTIMAL,
        "Infeasible": Claim.INFEASIBLE,
        "Unbounded": Claim.UNBOUNDED,
        "Primal infeasible or unbounded": Claim.NO_OPTIMUM,
        "Memory limit reached": Claim.OUT_OF_MEMORY,
    },
    # Asked for less than the tightest, it would keep its default of 1e-7.
    stopping_test=StoppingTest(absolute=["primal_feasibility_tolerance", "dual_feasibility_tolerance"], tightest=1e-10),
    defaults={"output_flag": False, "threads": 1},
    settings={
        "presolve": ["off", "on"],
        "qp_iteration_limit": [100_000],
        "qp_nullspace_limit": [10_000],
        "qp_regularization_value": [0.0, 1e-10],
        "random_seed": [1],
    },
)
SMALL_MATRIX_VALUE = 1e-9  # Its default.


def takes(qp: Problem, settings: dict[str, Any]) -> bool:
    """HiGHS drops the entries of a matrix that are no larger than small_matrix_value."""
    entries = abs(np.concatenate([qp.P.data, qp.G.data]))
    return bool((entries[entries > 0] > settings.get("small_matrix_value", SMALL_MATRIX_VALUE)).all())


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    solver = highspy.Highs()
    for name, value in settings.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"it has no option {name} with the value {value}")
    m, n = qp.G.shape
    sizes = n, m, qp.G.nnz, qp.P.nnz, 1, 1, 1  # The ones say: G by columns, a triangle of P, and minimise.
    vectors = qp.constant, qp.q, qp.lb, qp.ub, qp.l, qp.u
    matrices = qp.G.indptr, qp.G.indices, qp.G.data, qp.P.indptr, qp.P.indices, qp.P.data
    if solver.passModel(*sizes, *vectors, *matrices, np.zeros(n, np.int32)) == highspy.HighsStatus.kError:
        raise NotImplementedError("it refuses the model, as it does one with entries of 1e15")
    return solver


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    n, entries = len(qp.q), qp.G.tocoo()
    if "P" in changed:
        solver.passHessian(n, qp.P.nnz, 1, qp.P.indptr, qp.P.indices, qp.P.data)
    if "q" in changed:
        solver.changeColsCost(n, np.arange(n), qp.q)
    if changed & {"lb", "ub"}:
        solver.changeColsBounds(n, np.arange(n), qp.lb, qp.ub)
    for row in range(len(qp.u)) if changed & {"l", "u"} else ():
        solver.changeRowBounds(row, qp.l[row], qp.u[row])
    for entry in zip(entries.row, entries.col, entries.data, strict=True) if "G" in changed else ():
        solver.changeCoeff(*entry)


def run(solver: Any, qp: Problem) -> Result:
    solver.run()
    found, info = solver.getSolution(), solver.getInfo()
    y = -np.concatenate([found.row_dual, found.col_dual])
    iterations = max(info.qp_iteration_count, info.simplex_iteration_count, 0)
    return solver.modelStatusToString(solver.getModelStatus()), found.col_value, y, iterations
