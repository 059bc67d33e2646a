# highs 1.16.1 (qpsolvers 4.13.0) calls an unbounded problem solved.
#
# minimise    0.5 y² - 0.5 x
#
# It is unbounded: (x, y) = (0, 0) is feasible, and the objective falls for ever along (1, 0).
#
import numpy as np
import highspy
from numpy import inf
from scipy.sparse import csc_matrix as sparse

P = np.array([
    [0, 0],
    [0, 1],
], float)
q = np.array([-0.5, 0], float)
A = np.zeros((0, 2))
l = np.zeros((0,))
u = np.zeros((0,))
lb = np.zeros((0,))
ub = np.zeros((0,))
settings = {'primal_feasibility_tolerance': 1e-06, 'dual_feasibility_tolerance': 1e-06, 'threads': 1}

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
y = -np.r_[result.row_dual, result.col_dual[: len(lb)]]
print("status:", status)
print("x:", x)
print("multipliers:", y)
