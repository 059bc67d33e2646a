"""The conversions to_osqp and to_cvxpy, and the conversion of their answers back."""

import numpy as np
import osqp
import pytest
from numpy.testing import assert_array_equal

import qpforge
from qpforge import Solution
from qpforge.testing import assert_solved, cases

CASES = cases(
    presets=["plain", "box", "dependent-equalities", "empty-rows"], families=qpforge.FAMILIES, difficulties=1, sizes=40
)


def test_bounded_variables_follow_the_rows(small):
    P, q, A, lower, upper = small.to_osqp()
    assert P.format == A.format == "csc"
    assert_array_equal(A.toarray(), np.vstack([small.A.toarray(), np.eye(4)[1:]]))
    assert_array_equal(lower, [3, -np.inf, -np.inf, -5, -np.inf, 0.5])
    assert_array_equal(upper, [3, 1, 2.5, np.inf, 4, 9])
    assert not np.shares_memory(q, small.p)
    back = Solution.from_osqp(small, small.solution.x, [-2, 3, 0, 0, 0, -1.5])
    assert_array_equal(np.r_[back.lam, back.z], np.r_[small.solution.lam, small.solution.z])
    with pytest.raises(qpforge.InputError, match="gave 6 rows"):
        Solution.from_osqp(small, small.solution.x, small.solution.lam)


@pytest.mark.parametrize("case", CASES)
def test_osqp_solves_the_same_problem(case):
    qp, solver = case.generate(), osqp.OSQP()
    solver.setup(*qp.to_osqp(), eps_abs=1e-9, eps_rel=0, max_iter=100_000, verbose=False)
    found = solver.solve(raise_error=True)
    assert "dual_residual" in assert_solved(qp, Solution.from_osqp(qp, found.x, found.y), tolerance=1e-5).measures


@pytest.mark.parametrize("case", [*CASES, *cases(presets="plain", sizes=20, zero_eigenvalues="100%", bounds="100%")])
def test_cvxpy_solves_the_same_problem(case):
    qp = case.generate()
    model = qp.to_cvxpy()
    assert model.solve("CLARABEL") == pytest.approx(qp.solution.objective, rel=1e-6, abs=1e-6)
    assert "dual_residual" in assert_solved(qp, Solution.from_cvxpy(qp, model), tolerance=1e-4).measures
    assert model.var_dict["x"].size == qp.n


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_cvxpy_finds_no_optimum_where_there_is_none(status):
    qp = qpforge.generate(n=20, preset=status)
    model = qp.to_cvxpy()
    with pytest.raises(qpforge.InputError, match="no point"):
        Solution.from_cvxpy(qp, model)
    model.solve("CLARABEL")
    assert assert_solved(qp, Solution.from_cvxpy(qp, model))


def test_the_model_of_another_instance_is_refused(small, two_sided):
    model = small.to_cvxpy()
    model.solve("CLARABEL")
    with pytest.raises(qpforge.InputError, match="not the one"):
        Solution.from_cvxpy(two_sided, model)


def test_a_problem_without_its_free_rows_saves_with_as_many_rows(tmp_path):
    qp = qpforge.generate(n=6, m=4, free_rows=2)
    qpforge.save(tmp_path / "qp.h5", problem := qp.to_qpsolvers(free_rows=False))
    assert problem.h.size == 2 and qpforge.check(tmp_path / "qp.h5", qp.solution)
