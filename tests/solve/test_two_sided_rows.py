"""Rows with a lower side, against the same problems with each row split in two."""

import dataclasses

import numpy as np
import pytest
import scipy.sparse as sp

from formats import hand_made
from solve.problems import assert_infeasible, assert_optimal, problem, solve
from support.program import run


def random_problem(seed):
    """Odd seeds shift the rows, which mostly makes the problem infeasible."""
    rng = np.random.default_rng(seed)
    n, m, equalities = rng.integers(3, 12), rng.integers(4, 25), rng.integers(3)
    factor, A, x = rng.normal(size=(n, n)), rng.integers(-3, 4, (m, n)), rng.integers(-2, 3, n)
    middle = A @ x + seed % 2 * rng.integers(-4, 5, m)
    below, above = rng.choice([0, 0.5, 2, np.inf], (2, m))
    above[:equalities] = 0
    Q = factor.T @ factor + np.eye(n)
    lb, ub = x - rng.choice([1, np.inf], n), x + rng.choice([0, np.inf], n)
    qp = problem((Q + Q.T) / 2, 20 * rng.normal(size=n), A, middle + above, equalities, lb, ub)
    qp.b_lower, qp.constant = middle - below, rng.normal()
    qp.b_lower[:equalities] = np.nan  # Equalities ignore b_lower.
    return qp


def split(qp):
    k = qp.equalities
    A, b = sp.vstack([qp.A, -qp.A[k:]], format="csr"), np.r_[qp.b, -qp.b_lower[k:]]
    return dataclasses.replace(qp, A=A, b=b, b_lower=None, constant=0.0)


@pytest.mark.parametrize("seed", range(40))
def test_the_answer_is_that_of_the_split_problem(tmp_path, seed):
    qp = random_problem(seed)
    expected, answer = solve(tmp_path, split(qp)), solve(tmp_path, qp)
    run("check", tmp_path / "problem.h5", tmp_path / "problem.answer.h5", "--tolerance", 1e-9)
    k, y = qp.equalities, answer.y
    as_split = dataclasses.replace(answer, y=np.r_[y[:k], np.maximum(y[k:], 0), np.maximum(-y[k:], 0)])
    if expected.report["status"] == "infeasible":
        assert_infeasible(split(qp), as_split)
        assert answer.report["certificate_value"] < 0
    else:
        as_split.report["objective"] -= qp.constant
        assert_optimal(split(qp), as_split)
        assert answer.x == pytest.approx(expected.x, abs=1e-11)


def test_the_trace_names_the_side_and_includes_the_constant(tmp_path):
    qp = problem(np.eye(3), [0, -5, 0], np.eye(3), [4, 2, 1])
    qp.b_lower, qp.constant = np.array([2.0, -1, 1]), 100
    answer = solve(tmp_path, qp, "--trace")
    steps = [(step.get("constraint"), step.get("index"), step["objective"]) for step in answer.report["trace"]]
    assert steps == [(None, None, 87.5), ("row", 2, 88), ("row", 1, 92.5), ("lower side", 0, 94.5)]
    assert answer.y.tolist() == [-2, 3, -1]


def test_a_huge_x_does_not_hide_a_contradiction_with_a_lower_side(tmp_path):
    qp = problem(np.eye(2), [-1e14, -1e14], [[1, -1], [1, -1]], [0, np.inf])
    qp.b_lower = np.array([-np.inf, 0.01])
    answer = solve(tmp_path, qp)
    assert answer.report["status"] == "infeasible" and answer.y[0] == -answer.y[1] > 0


@pytest.mark.parametrize(
    ("lower", "words"), [(2, "b_lower[0] is 2, but b[0] is 1"), (np.inf, "b_lower[0] is inf"), (np.nan, "is nan")]
)
def test_a_bad_lower_side_is_refused(tmp_path, lower, words):
    qp = dataclasses.replace(problem([1], [0], [1], [1]), b_lower=np.array([lower], float))
    assert words in run("solve", hand_made.save(tmp_path / "a.h5", qp), status=2).stderr
