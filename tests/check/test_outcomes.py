"""Wrong answers whose residuals look small, right ones that look wrong, and what can be neither proven nor refuted."""

from dataclasses import replace

import numpy as np
import osqp
import pytest
import scipy.optimize
import scipy.sparse as sp

import qpforge
from check.solver_rays import from_osqp
from qpforge import Instance, Solution
from qpforge.grading import CRITERIA
from qpforge.harness.grading import grade
from qpforge.solvers.protocol import Answer, Claim
from qpforge.solvers.settings import Settings
from support.program import run, run_json

INF = np.inf


def problem(Q, p, A=(), b=(), *, equalities=0, padding=0, **vectors):
    """Return an Instance of these arrays. `padding` adds that many free variables whose optimum is 0."""
    p = np.array(p, float)
    A = A if sp.issparse(A) else sp.csr_matrix(np.array(A, float).reshape(-1, p.size))
    Q = sp.csr_matrix(Q, dtype=float)
    for name, fill in ("lb", -INF), ("ub", INF):
        if name in vectors:
            vectors[name] = np.r_[vectors[name], np.full(padding, fill)]
    if padding:
        Q, A = sp.block_diag([Q, sp.identity(padding)], "csr"), sp.hstack([A, sp.csr_matrix((A.shape[0], padding))])
    b = np.array(b, float)
    return Instance(Q=Q, p=np.r_[p, np.zeros(padding)], A=A.tocsr(), b=b, equalities=equalities, **vectors)


def point(qp, x, lam=None, z=None, **claims):
    x, z = (None if part is None else np.r_[part, np.zeros(qp.n - len(part))] for part in (x, z))
    return Solution(x=x, lam=None if lam is None else np.array(lam, float), z=z, **claims)


def checked(folder, qp, answer, *options, ranks=None):
    qpforge.save(folder / "a.h5", qp, force=True)
    qpforge.save(folder / "s.h5", answer, force=True)
    report = run_json("check", folder / "a.h5", folder / "s.h5", *options, ranks=ranks, status=None)
    assert report["passed"] == (report["outcome"] == "passed")
    return report


def verified(folder, qp, answer, *options, ranks=None):
    qpforge.save(folder / "a.h5", replace(qp, solution=answer), force=True)
    return run_json("verify", folder / "a.h5", *options, ranks=ranks, status=None)


def tridiagonal(n):
    return sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n), format="csr")


SMALL_AND_LARGE = pytest.mark.parametrize(
    ("padding", "ranks"),
    [
        pytest.param(0, None, marks=pytest.mark.sanitized),
        pytest.param(60_000, None, marks=pytest.mark.every_build),
        pytest.param(60_000, 3, marks=pytest.mark.every_build),
    ],
)


@SMALL_AND_LARGE
def test_x_alone_is_decided_with_no_known_answer(tmp_path, padding, ranks):
    qp = problem(2 * np.eye(2), [-6, -4], [[1, 1]], [3], lb=[0, 0], padding=padding)
    assert checked(tmp_path, qp, point(qp, [0, 0]), ranks=ranks)["failed"] == ["objective_error"]
    report = checked(tmp_path, qp, point(qp, [2, 1]), ranks=ranks)
    assert (report["outcome"], report["notes"]) == ("passed", ["the multipliers were fitted to x"])


def test_feasibility_can_be_graded_alone(tmp_path):
    qp = problem(2 * np.eye(2), [-6, -4], [[1, 1]], [3])
    assert checked(tmp_path, qp, point(qp, [0, 0]), "--feasibility-only")["passed"]
    assert checked(tmp_path, qp, point(qp, [2, 2], [0]), "--feasibility-only")["failed"] == ["primal_residual"]
    assert "is feasible" in str(qpforge.testing.assert_solved(qp, [0, 0], feasibility_only=True))


def test_x_alone_is_undecided_past_the_reach_of_the_fit():
    qp = problem(2 * np.eye(2), [-6, -4], [[1, 1]], [3], padding=1_600_000)
    found = qpforge.check(qp, point(qp, [2, 1]))
    assert (found.outcome, found.undecided, bool(found)) == ("undecided", ["optimality"], False)
    with pytest.raises(AssertionError, match=r"^The answer is UNDECIDED"):
        qpforge.testing.assert_solved(qp, point(qp, [2, 1]))


@pytest.mark.parametrize("n", [500, 5000])
def test_a_ray_that_nearly_cancels_on_an_invertible_matrix_does_not_pass(tmp_path, n):
    wave = np.sin(np.pi * np.arange(1, n + 1) / (n + 1))
    qp = problem(sp.identity(n), np.zeros(n), tridiagonal(n), np.ones(n), equalities=n)
    assert checked(tmp_path, qp, Solution(status="infeasible", ray=-wave))["failed"] == ["certificate"]
    qp = problem(tridiagonal(n), -np.ones(n))
    assert checked(tmp_path, qp, Solution(status="unbounded", ray=wave))["failed"] == ["certificate"]


def test_osqps_verdict_on_an_invertible_matrix_does_not_pass():
    n = 5000
    qp = problem(sp.identity(n), np.zeros(n), tridiagonal(n), np.ones(n), equalities=n)
    solver = osqp.OSQP()
    solver.setup(*qp.to_osqp(), verbose=False, max_iter=100_000)
    found = solver.solve(raise_error=False)
    assert found.info.status.startswith("primal infeasible")
    assert qpforge.check(qp, Solution(status="infeasible", ray=found.prim_inf_cert)).failed == ["certificate"]


@pytest.mark.parametrize(("n", "ranks"), [(5000, 3), (50_000, None)])
def test_a_long_sparse_ray_with_noise_is_proven(tmp_path, n, ranks):
    differences = sp.diags([1.0, -1.0], [0, 1], (n - 1, n), format="csr") @ sp.diags(1.0 + 2 * (np.arange(n) % 2))
    ray = (1 + 1e-7 * np.random.default_rng(1).normal(size=n)) / (1.0 + 2 * (np.arange(n) % 2))
    infeasible = problem(sp.identity(n - 1), np.zeros(n - 1), differences.T, -np.ones(n), equalities=n)
    unbounded = problem(differences.T @ differences, -np.ones(n))
    for qp, status in (infeasible, "infeasible"), (unbounded, "unbounded"):
        report = checked(tmp_path, qp, Solution(status=status, ray=ray), ranks=ranks)
        assert (report["outcome"], report["notes"]) == ("passed", [])


def test_rows_that_are_dependent_but_for_their_last_digit_leave_a_ray_undecided(tmp_path):
    qp = problem(np.eye(2), [0, 0], [[1, 1], [-1, -1 - 2.0**-52]], [0, -1])
    answer = Solution(status="infeasible", ray=np.ones(2))
    assert checked(tmp_path, qp, answer)["undecided"] == ["certificate"]
    assert "is UNDECIDED" in run("check", tmp_path / "a.h5", tmp_path / "s.h5", status=4).stdout
    assert verified(tmp_path, qp, answer)["outcome"] == qpforge.verify(tmp_path / "a.h5").outcome == "undecided"
    assert "is UNDECIDED: ray proof" in run("verify", tmp_path / "a.h5", status=4).stdout
    assert "only up to the last digits" in run("solve", tmp_path / "a.h5").stderr


@pytest.mark.parametrize("placeholder", [2143289344.0, np.nan])
@pytest.mark.parametrize("is_known", [True, False])
def test_a_true_ray_passes_beside_a_placeholder(tmp_path, placeholder, is_known):
    qp = qpforge.generate(preset="unbounded", n=30)
    answer = replace(from_osqp(qp), x=np.full(qp.n, placeholder), lam=np.full(qp.m, placeholder))
    assert checked(tmp_path, qp if is_known else replace(qp, solution=None), answer)["passed"]


@pytest.mark.parametrize(("lower", "outcome"), [(0, "failed"), (2, "undecided")])
def test_a_verdict_with_no_ray_can_only_be_refuted(lower, outcome):
    qp = problem([[1]], [0], [[1]], [1], lb=[lower])
    assert qpforge.check(qp, Solution(status="infeasible")).outcome == outcome


@pytest.mark.parametrize(("size", "criterion"), [(2.0**70, "absolute"), (2.0**70, "attainable"), (1e9, "relative")])
@pytest.mark.parametrize("is_known", [True, False])
def test_multipliers_that_cancel_hide_no_wrong_objective(size, criterion, is_known):
    qp = qpforge.generate(family="network", n=200)
    k = qp.equalities
    worst = scipy.optimize.linprog(-qp.p, qp.A[k:], qp.b[k:], qp.A[:k], qp.b[:k]).x
    answer = Solution(x=worst, lam=size * (np.arange(qp.m) < k), z=np.zeros(qp.n))
    found = qpforge.check(qp if is_known else replace(qp, solution=None), answer, criterion=criterion)
    assert found.outcome == "failed"
    assert found.measures["dual_residual"].absolute == pytest.approx(abs(qp.Q @ worst + qp.p).max())


@SMALL_AND_LARGE
def test_rounding_hides_no_violation(tmp_path, padding, ranks):
    qp = problem(
        np.zeros((3, 3)),
        [0, 0, 0],
        [[1, 1, -1], [1, 0, -1]],
        [0, 0],
        equalities=2,
        lb=[-INF, 1, -INF],
        padding=2 * padding,
    )
    far = point(qp, [1e17, 1, 1e17], [0, 0], [0, 0, 0], objective=0.0)
    assert checked(tmp_path, qp, far, ranks=ranks)["primal_residual"]["absolute"] == 1
    assert not checked(tmp_path, qp, far, "--relative", ranks=ranks)["passed"]
    assert verified(tmp_path, qp, far, ranks=ranks)["outcome"] == "undecided"
    for depth in [], ["--deep"]:
        checks = verified(tmp_path, qp, replace(far, exact=True), *depth, ranks=ranks)["checks"]
        assert [(check["name"], check["absolute"]) for check in checks if not check["passed"]] == [("feasibility", 1)]


@pytest.mark.parametrize("padding", [0, 120_000])
@pytest.mark.parametrize(("x", "q"), [(0.1, 3.0), (1e-200, 1e-200)])
def test_a_rounded_product_is_not_exact(tmp_path, padding, x, q):
    qp = problem([[q]], [-q * x], padding=padding)
    assert verified(tmp_path, qp, point(qp, [x], exact=True))["outcome"] != "passed"


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("padding", [0, 5000])
def test_no_term_of_the_gap_offsets_another(criterion, padding):
    qp = problem([[1]], [0], [[-1], [1]], [0, 1e9], padding=padding)
    found = qpforge.check(qp, point(qp, [10], [9.9999999, -1e-7]), criterion=criterion)
    assert found.measures["duality_gap"].absolute < 1e-6
    assert found.outcome == ("undecided" if padding and criterion in ("pdlp", "osqp") else "failed")


def test_a_tiny_multiplier_of_the_wrong_sign_holds_up_no_gradient():
    qp = problem([[1]], [100], [[1e9]], [0])
    assert qpforge.check(qp, point(qp, [0], [-1e-7])).failed == ["objective_error"]


@pytest.mark.parametrize("cost", [1e7, 1e13, 1e20])
def test_a_large_cost_hides_no_wrong_variable(tmp_path, cost):
    qp = problem(np.eye(2), [-5, cost], lb=[-INF, 0])
    right, wrong = point(qp, [5, 0], z=[0, -cost], objective=-12.5), point(qp, [0, 0], z=[0, -cost], objective=0.0)
    for stored in right, wrong, None:
        assert checked(tmp_path, replace(qp, solution=stored), wrong, "--relative")["failed"] == ["objective_error"]
    assert [verified(tmp_path, qp, answer)["outcome"] for answer in (right, wrong)] == ["passed", "failed"]


@pytest.mark.parametrize("is_known", [True, False])
def test_a_tiny_objective_hides_no_wrong_variable_from_the_relative_criterion(is_known):
    qp = problem(1e-20 * np.eye(2), [-5e-20, 1e-13], lb=[-INF, 0])
    qp.solution = point(qp, [5, 0], z=[0, -1e-13], objective=-12.5e-20) if is_known else None
    assert qpforge.check(qp, point(qp, [0, 0], z=[0, -1e-13]), relative=True).failed == ["objective_error"]


def test_noise_where_the_answer_has_zeros_is_rounding(tmp_path):
    qp = problem(np.eye(2), [-5, 0], [[0, 1]], [1])
    assert verified(tmp_path, qp, point(qp, [5, 1e-17], [0]))["passed"]


def test_a_known_x_serves_without_a_claimed_objective():
    qp = problem(np.eye(2), [-5, 1e7], lb=[-INF, 0], padding=5000)
    qp.solution = point(qp, [5, 0], z=[0, -1e7])
    assert qpforge.check(qp, point(qp, [0, 0], z=[0, -1e7]), relative=True).failed == ["objective_error"]


def test_the_stale_answer_of_an_edited_instance_is_not_used():
    qp = qpforge.generate(n=20)
    old = qp.solution.x
    qp.p = qp.p + 1
    found = qpforge.check(qp, qpforge.solve(qp))
    assert found and "was not used" in found.notes[0]
    assert qpforge.check(qp, old).outcome == "failed"


@pytest.mark.parametrize(("q", "p"), [(1e-28, 1), (1, 1e26), (1e-100, 1e100)])
@pytest.mark.parametrize("limit", [{"lb": [1]}, {"A": [[-1]], "b": [-1]}])
def test_solve_keeps_a_small_x_beside_a_huge_gradient(q, p, limit):
    assert qpforge.solve(problem([[q]], [p], **limit)).x.tolist() == [1]


@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_campaign_takes_its_verdict_from_check(criterion):
    qp, verdicts = qpforge.generate(n=30, bounds="50%"), set()
    for exponent in range(-12, 3):
        answer = replace(qp.solution, x=qp.solution.x + 10.0**exponent)
        verdict = grade(qp, "optimal", Answer(Claim.OPTIMAL, "", point=answer), Settings(criterion=criterion))
        found = qpforge.check(qp, answer, criterion=criterion)
        assert (verdict.verdict.value == "right", verdict.measures["kkt_error"]) == (found.passed, found.kkt_error)
        assert verdict.verdict.value != "wrong" or not any(qpforge.check(qp, answer, criterion=c) for c in CRITERIA)
        verdicts.add(verdict.verdict.value)
    assert verdicts == {"right", "inaccurate", "wrong"}
