"""`solve` gives the true verdict or none. The data are short binary numbers, so the truth is known exactly."""

import numpy as np
import pytest

from formats import hand_made
from solve.problems import problem, solve
from support.program import run, run_json


def verdict_on(folder, qp):
    path = hand_made.save(folder / "problem.h5", qp)
    report = run_json("solve", path, "-o", folder / "answer.h5", "--force", status=None)
    if "error" in report:
        assert report["exit_status"] == 1 and "too close to call" in report["error"]
        return None
    if report["status"] == "infeasible":
        run("check", path, folder / "answer.h5", "--relative", "--tolerance", "1e-12")
    return report["status"]


@pytest.mark.sanitized
@pytest.mark.every_build
@pytest.mark.parametrize("bits", [20, 40, 44, 50, 60])
def test_a_small_coefficient_is_not_taken_for_zero(tmp_path, bits):
    t = 2.0**-bits
    answer = solve(tmp_path, problem(np.eye(2), [0, 0], [[1, 0], [1, t]], [0, t], equalities=2))
    assert (answer.x.tolist(), answer.report["objective"]) == ([0, 1], 0.5)


@pytest.mark.parametrize("bits", [100, 200, 1000])
def test_a_vanishing_coefficient_is_no_contradiction(tmp_path, bits):
    t = 2.0**-bits
    assert verdict_on(tmp_path, problem(np.eye(2), [0, 0], [[1, 0], [1, t]], [0, t], equalities=2)) != "infeasible"


@pytest.mark.parametrize("bits", range(30, 53, 2))
def test_rows_that_meet_nearby_are_never_infeasible(tmp_path, bits):
    t = 2.0**-bits
    assert verdict_on(tmp_path, problem(np.eye(2), [0, 0], [[1, 1], [1, 1 + t]], [0, t], equalities=2)) != "infeasible"


@pytest.mark.parametrize("bits", range(30, 46, 3))
def test_a_point_that_only_nearly_meets_the_rows_is_no_optimum(tmp_path, bits):
    t = 2.0**-bits
    qp = problem(np.eye(2), [0, 0], [[1, 0], [1, t]], [1, 1 + t], equalities=2)
    assert verdict_on(tmp_path, qp) is None or solve(tmp_path, qp).x == pytest.approx([1, 1], abs=1e-2)


@pytest.mark.sanitized
@pytest.mark.parametrize("size", [1e4, 1e8, 1e12, 1e16, 1e30])
@pytest.mark.parametrize("cause", ["objective", "bound"])
def test_a_large_x_hides_no_contradiction(tmp_path, size, cause):
    far = {"p": [-size, -size]} if cause == "objective" else {"p": [0, 0], "lb": [size, -np.inf]}
    qp = problem(np.eye(2), A=[[1, -1], [-1, 1]], b=[0, -1e-5], **far)
    assert verdict_on(tmp_path, qp) == "infeasible"
    qp.b[1] = 0
    assert verdict_on(tmp_path, qp) == "optimal"


@pytest.mark.parametrize("margin", [1e-6, 1e-9, 1e-12, 1e-13])
def test_a_small_margin_is_still_a_contradiction(tmp_path, margin):
    assert verdict_on(tmp_path, problem(np.eye(2), [-3, -4], [[1, 1], [-1, -1]], [1, -1 - margin])) == "infeasible"


def extreme_problem(seed, gap):
    """Q's condition is up to 1e12, x up to 1e12, and rows are parallel to 1e-8. Some rows sum to 0 ≤ -gap."""
    random = np.random.default_rng(seed)
    n = random.choice([2, 3, 6, 15])
    m = random.integers(1, 2 * n)
    basis = np.linalg.qr(random.normal(size=(n, n)))[0]
    Q = basis * 10 ** (-random.choice([0, 6, 12]) * random.random(n)) @ basis.T
    A = random.integers(-4, 5, (m, n)).astype(float)
    for row in 1 + np.flatnonzero(random.random(m - 1) < 0.4):
        A[row] = random.choice([-1, 1]) * A[random.integers(row)].round() + 2.0**-27 * random.integers(-4, 5, n)
    weights = random.integers(0, 3, m)
    b = A @ random.integers(-3, 4, n) + (weights == 0) * random.integers(0, 2, m)
    p = random.normal(size=n) * 10.0 ** random.choice([0, 0, 4, 8])
    return problem((Q + Q.T) / 2, p, np.vstack([A, -weights @ A]), np.r_[b, -weights @ b - gap])


@pytest.mark.parametrize(("gap", "truth"), [(0, "optimal"), (2.0**-13, "infeasible")])
def test_extreme_problems_get_the_true_verdict_or_none(tmp_path, gap, truth):
    verdicts = [verdict_on(tmp_path, extreme_problem(seed, gap)) for seed in range(100)]
    assert set(verdicts) <= {truth, None}
    assert verdicts.count(None) <= 15  # About one in eleven of the feasible ones is too close to call.
