"""How each solver is called through its own interface, with nothing of qpsolvers or of ours in between."""

from typing import NamedTuple


class NativeCall(NamedTuple):
    """`code` sets status, x and y from P, q, settings and its `arrays`.

    y has an entry for each constraint of `blocks`, with our signs. After a claim that there is no optimum, x or y is
    the solver's ray. The blocks come in the order that qpsolvers uses, since a failure can depend on it.
    """

    module: str
    blocks: tuple[
        str, ...
    ]  # Of equalities, inequalities, box (each variable's two bounds) and bounds (as inequalities).
    arrays: tuple[str, ...]  # A, l and u are all blocks; lb and ub take the box out of them. k counts the equalities.
    code: str
    takes_free_rows: bool = True
    ray_length: float = (
        0.0  # If it scales its ray to one. Ours can be shorter, where the two bounds of a variable cancel.
    )


NATIVE_CALLS = {
    "clarabel": NativeCall(
        "clarabel",
        ("equalities", "inequalities", "bounds"),
        ("A", "u", "k"),
        """
options = clarabel.DefaultSettings()
for name, value in settings.items():
    setattr(options, name, value)
cones = [clarabel.ZeroConeT(k)] * (k > 0) + [clarabel.NonnegativeConeT(len(u) - k)] * (k < len(u))
result = clarabel.DefaultSolver(sparse(np.triu(P)), q, sparse(A), u, cones, options).solve()
status, x, y = str(result.status), np.array(result.x), np.array(result.z)""",
        takes_free_rows=False,
    ),
    "daqp": NativeCall(
        "daqp",
        ("box", "inequalities", "equalities"),
        ("A", "l", "u", "lb", "ub"),
        """
lower, upper = np.r_[lb, l].clip(-1e30), np.r_[ub, u].clip(None, 1e30)
sense = np.r_[np.zeros(len(lb)), 5 * (l == u)].astype(np.intc)  # 5 marks an equality.
x, _, flag, info = daqp.solve(P, q, A, upper, lower, sense, **settings)
status, y = {1: "optimal", -1: "infeasible", -3: "unbounded"}.get(flag, f"exit flag {flag}"), info["lam"]""",
    ),
    "highs": NativeCall(
        "highspy",
        ("inequalities", "equalities", "box"),
        ("A", "l", "u", "lb", "ub"),
        """
model = highspy.HighsModel()
lp, hessian, rows, triangle = model.lp_, model.hessian_, sparse(A), sparse(np.tril(P))
lp.num_row_, lp.num_col_ = lp.a_matrix_.num_row_, lp.a_matrix_.num_col_ = A.shape
lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = rows.indptr, rows.indices, rows.data
lp.col_cost_, lp.row_lower_, lp.row_upper_ = q, l, u
lp.col_lower_, lp.col_upper_ = (lb, ub) if len(lb) else ([-inf] * len(q), [inf] * len(q))
hessian.dim_, hessian.start_, hessian.index_, hessian.value_ = len(q), triangle.indptr, triangle.indices, triangle.data
solver = highspy.Highs()
for name, value in settings.items():
    solver.setOptionValue(name, value)
solver.passModel(model)
solver.run()
result = solver.getSolution()
status, x = solver.modelStatusToString(solver.getModelStatus()), np.array(result.col_value)
y = -np.r_[result.row_dual, result.col_dual[: len(lb)]]""",
    ),
    "osqp": NativeCall(
        "osqp",
        ("inequalities", "equalities", "box"),
        ("A", "l", "u"),
        """
raise_error = settings.pop("raise_error")
solver = osqp.OSQP()
solver.setup(sparse(P), q, *((sparse(A), l, u) if len(A) else (None,) * 3), **settings)
result = solver.solve(raise_error=raise_error)
status = result.info.status
x, y = (result.dual_inf_cert, result.prim_inf_cert) if "infeasible" in status else (result.x, result.y)""",
    ),
    "piqp": NativeCall(
        "piqp",
        ("equalities", "inequalities", "box"),
        ("A", "u", "k", "lb", "ub"),
        """
dense = settings.pop("backend", "sparse") == "dense"
solver, matrix = (piqp.DenseSolver(), np.array) if dense else (piqp.SparseSolver(), sparse)
for name, value in settings.items():
    setattr(solver.settings, name, value)
solver.setup(matrix(P), q, matrix(A[:k]), u[:k], matrix(A[k:]), None, u[k:], *((lb, ub) if len(lb) else ()))
status, result = solver.solve().name, solver.result
x, y = result.x, np.r_[result.y, result.z_u, (result.z_bu - result.z_bl)[: len(lb)]]""",
        ray_length=1.0,
    ),
    "proxqp": NativeCall(
        "proxsuite",
        ("equalities", "inequalities", "box"),
        ("A", "l", "u", "k"),
        """
dense = settings.pop("backend", "sparse") == "dense"
backend, matrix = (proxsuite.proxqp.dense, np.array) if dense else (proxsuite.proxqp.sparse, sparse)
equalities = (matrix(A[:k]), u[:k]) if k else (None, None)
inequalities = (matrix(A[k:]), l[k:], u[k:]) if k < len(A) else (None, None, None)
result = backend.solve(matrix(P), q, *equalities, *inequalities, **settings)
status = result.info.status.name
if "INFEASIBLE" in status:  # The ray that it returns is in the problem's own scale only with no preconditioner.
    settings.update(compute_preconditioner=False, max_iter=100)
    result = backend.solve(matrix(P), q, *equalities, *inequalities, **settings)
x, y = (result.x, np.r_[result.y, result.z]) if result.info.status.name == status else (None, None)""",
    ),
    "qpalm": NativeCall(
        "qpalm",
        ("equalities", "inequalities", "box"),
        ("A", "l", "u"),
        """
data, options = qpalm.Data(len(q), len(A)), qpalm.Settings()
data.Q, data.q = sparse(P), q
if len(A):
    data.A, data.bmin, data.bmax = sparse(A), l, u
for name, value in settings.items():
    setattr(options, name, value)
solver = qpalm.Solver(data, options)
solver.solve()
status, x, y = solver.info.status, solver.solution.x, solver.solution.y
if "infeasible" in status:
    x, y = solver.dual_inf_certificate, solver.prim_inf_certificate""",
    ),
    "quadprog": NativeCall(
        "quadprog",
        ("equalities", "inequalities", "bounds"),
        ("A", "u", "k"),
        """
try:
    x, _, _, _, y, _ = quadprog.solve_qp(P, -q, *((-A.T, -u, k) if len(A) else ()), **settings)
    status, y = "solved", y[: len(A)]
except ValueError as error:
    status, x, y = str(error), None, None""",
        takes_free_rows=False,
    ),
    "scs": NativeCall(
        "scs",
        ("equalities", "inequalities", "box"),
        ("A", "u", "k", "lb", "ub"),
        """
m, rows, sides, cone = len(A), A, u, {"z": k, "l": len(A) - k}
if len(lb):  # The box cone has a first row of its own.
    rows, sides = np.vstack([A, 0 * q, -np.eye(len(q))]), np.r_[u, 1, np.zeros(len(q))]
    cone.update(bl=lb, bu=ub)
result = scs.solve({"P": sparse(P), "c": q, "A": sparse(rows), "b": sides}, cone, **settings)
status, x, y = result["info"]["status"], result["x"], np.r_[result["y"][:m], -result["y"][m + 1 :]]""",
        takes_free_rows=False,
    ),
}
