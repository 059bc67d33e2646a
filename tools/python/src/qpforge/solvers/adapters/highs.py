"""HiGHS: a primal active-set method, or the simplex method if Q is 0. Its hot start for QPs is off by default."""

from typing import Any

import highspy
import numpy as np

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

DOCS = "https://github.com/ERGO-Code/HiGHS/blob/master/docs/src"
BINDINGS = "the casts in https://github.com/ERGO-Code/HiGHS/blob/master/highs/highs_bindings.cpp"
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
    # If HiGHS is asked for less than `tightest`, it keeps its default of 1e-7.
    stopping_test=StoppingTest(absolute=["primal_feasibility_tolerance", "dual_feasibility_tolerance"], tightest=1e-10),
    defaults={"output_flag": False, "threads": 1},
    settings={
        "presolve": ["off", "on"],
        "qp_allow_hot_start": [True],
        "qp_nullspace_limit": [10_000],
        "qp_regularization_value": [0.0, 1e-10],
        "random_seed": [1],
        "simplex_scale_strategy": [0, 4],
        "simplex_strategy": [4],
    },
    iteration_limit=("qp_iteration_limit", 2**31 - 1),
    time_limit="time_limit",
    changeable=["presolve", "qp_allow_hot_start", "qp_iteration_limit", "simplex_scale_strategy", "simplex_strategy"],
    representations={
        **dict.fromkeys(["unsorted indices", "stored zeros", "64-bit indices"], "P G"),
        "repeated entries": "P",
        **dict.fromkeys(["strided arrays", "integer entries"], "P q G l u lb ub"),
        **dict.fromkeys(["infinity as 1e20", "infinity as 1e30"], "l u lb ub"),
    },
    documented={
        **dict.fromkeys(["settings", "configure"], f"{DOCS}/options/definitions.md"),
        **dict.fromkeys(["infinity as 1e20", "infinity as 1e30", "stored zeros"], f"{DOCS}/options/definitions.md"),
        **dict.fromkeys(["update", "resize"], f"{DOCS}/guide/further.md"),
        "report": f"{DOCS}/structures/structs/HighsInfo.md",
        **dict.fromkeys(["strided arrays", "integer entries", "64-bit indices"], BINDINGS),
    },
)
SMALL_MATRIX_VALUE = 1e-9  # HiGHS's default for small_matrix_value.


def takes(qp: Problem, settings: dict[str, Any]) -> bool:
    """Return whether all nonzero entries of the matrices exceed small_matrix_value, since HiGHS drops the others."""
    entries = abs(np.concatenate([qp.P.data, qp.G.data]))
    return bool((entries[entries > 0] > settings.get("small_matrix_value", SMALL_MATRIX_VALUE)).all())


def require(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise NotImplementedError("it refuses the model, as it does one with entries of 1e15")


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    configure(solver := highspy.Highs(), settings)
    m, n = qp.G.shape
    sizes = n, m, qp.G.nnz, qp.P.nnz, 1, 1, 1  # The ones say: G by columns, a triangle of P, and minimise.
    vectors = qp.constant, qp.q, qp.lb, qp.ub, qp.l, qp.u
    matrices = qp.G.indptr, qp.G.indices, qp.G.data, qp.P.indptr, qp.P.indices, qp.P.data
    require(solver.passModel(*sizes, *vectors, *matrices, np.zeros(n, np.int32)))
    return solver


def configure(solver: Any, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"it has no option {name} with the value {value}")


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    n, entries = len(qp.q), qp.G.tocoo()
    if "P" in changed:
        require(solver.passHessian(n, qp.P.nnz, 1, qp.P.indptr, qp.P.indices, qp.P.data))
    if "q" in changed:
        require(solver.changeColsCost(n, np.arange(n), qp.q))
    if changed & {"lb", "ub"}:
        require(solver.changeColsBounds(n, np.arange(n), qp.lb, qp.ub))
    for row in range(len(qp.u)) if changed & {"l", "u"} else ():
        require(solver.changeRowBounds(row, qp.l[row], qp.u[row]))
    for entry in zip(entries.row, entries.col, entries.data, strict=True) if "G" in changed else ():
        require(solver.changeCoeff(*entry))


def resize(solver: Any, qp: Problem, deleted_rows: list[int], deleted_columns: list[int]) -> None:
    if deleted_rows:
        require(solver.deleteRows(len(deleted_rows), np.array(deleted_rows)))
    if deleted_columns:
        require(solver.deleteCols(len(deleted_columns), np.array(deleted_columns)))
    m, n = solver.getNumRow(), solver.getNumCol()
    for j in range(n, len(qp.q)):
        column = qp.G[:m, j]
        require(solver.addCol(qp.q[j], qp.lb[j], qp.ub[j], column.nnz, column.indices, column.data))
    for i in range(m, len(qp.u)):
        row = qp.G[i].tocsr()
        require(solver.addRow(qp.l[i], qp.u[i], row.nnz, row.indices, row.data))
    if qp.P[n:].nnz:  # A new column has no curvature until the Hessian is passed again.
        update(solver, qp, {"P"})


def run(solver: Any, qp: Problem) -> Result:
    solver.run()
    found, info = solver.getSolution(), solver.getInfo()
    y = -np.concatenate([found.row_dual, found.col_dual])
    iterations = max(info.qp_iteration_count, info.simplex_iteration_count, 0)
    reported = {"objective": info.objective_function_value - solver.getObjectiveOffset()[1]}
    reported["primal_residual"] = info.max_primal_infeasibility
    return solver.modelStatusToString(solver.getModelStatus()), found.col_value, y, iterations, reported
