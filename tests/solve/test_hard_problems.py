"""Seeded problems with what public test sets are known for: bad scaling, degeneracy, dependence and rounded data."""

import numpy as np
import pytest

from solve.problems import assert_infeasible, assert_optimal, problem, solve


def hard_problem(seed, *, feasible):
    random = np.random.default_rng(seed)
    n = random.choice([1, 3, 10, 33, 70])
    m = int(n * random.choice([0.5, 1, 2, 5])) + 1
    basis = np.linalg.qr(random.normal(size=(n, n)))[0] if random.random() < 0.5 else np.eye(n)
    Q = basis * 10 ** (-random.choice([0, 3, 8]) * random.random(n)) @ basis.T
    A = random.normal(size=(m, n)) * (random.random((m, n)) < random.choice([1, 0.3, 3 / n]))
    for row in 1 + np.flatnonzero(random.random(m - 1) < random.choice([0, 0.3, 0.7])):
        A[row] = random.normal(size=2) @ A[random.integers(0, row, 2)]

    x = random.normal(size=n) * (random.random(n) < 0.7)
    x[0] = 1
    equalities = int(m * random.choice([0, 0.3, 1]))
    tight = (random.random(m) < random.choice([0.3, 0.8, 1])) | (np.arange(m) < equalities)
    multipliers = tight * (random.random(m) < 0.7) * 10 ** (-random.choice([0, 8]) * random.random(m))
    b = A @ x + ~tight * 10 ** (-random.choice([0, 10]) * random.random(m))
    kind = random.choice(["free", "at lower", "weakly at lower", "at upper", "fixed"], n, p=[0.6, 0.1, 0.1, 0.1, 0.1])
    no_bound = random.choice([np.inf, 1e20])
    lb = np.where(np.isin(kind, ["free", "at upper"]), -no_bound, x)
    ub = np.where(np.isin(kind, ["fixed", "at upper"]), x, no_bound)
    p = -(Q @ x + A.T @ multipliers + (kind == "at upper") - 1.0 * (kind == "at lower"))
    if not feasible:
        weights = random.integers(0, 2, m)
        A, b = np.vstack([A, -weights @ A]), np.append(b, -weights @ b - 1e-4 * (1 + weights @ abs(A) @ abs(x)))

    decades = random.choice([0, 4])
    rows, columns = (10 ** random.uniform(-decades, decades, size) for size in (b.size, n))
    Q = (Q + Q.T) / 2 * np.outer(columns, columns)
    return problem(Q, p * columns, A * np.outer(rows, columns), b * rows, equalities, lb / columns, ub / columns)


@pytest.mark.parametrize("batch", [pytest.param(0, marks=pytest.mark.sanitized), 1, 2, 3, 4])
def test_hard_problems_are_solved(tmp_path, batch):
    for seed in range(30 * batch, 30 * batch + 30):
        print("seed", seed)
        qp = hard_problem(seed, feasible=True)
        answer = solve(tmp_path, qp)
        assert_optimal(qp, answer, 1e-9)
        assert answer.report["iterations"] <= 5 * sum(qp.A.shape)


def test_hard_problems_are_proven_infeasible(tmp_path):
    for seed in range(1000, 1040):
        print("seed", seed)
        qp = hard_problem(seed, feasible=False)
        assert_infeasible(qp, solve(tmp_path, qp))


def test_convex_regression_whose_active_rows_are_ill_conditioned(tmp_path):
    n = 300
    data = np.sqrt(np.linspace(0, 1, n)) + 0.1 * np.sin(np.arange(n))
    qp = problem(np.eye(n), -data, -np.diff(np.eye(n), 3, axis=0), np.zeros(n - 3))
    answer = solve(tmp_path, qp)
    assert_optimal(qp, answer, 1e-10)
    assert answer.report["drops"] > 10


def test_a_dense_a_with_many_more_rows_than_variables(tmp_path):
    random = np.random.default_rng(1)
    qp = problem(np.eye(40), 10 * random.normal(size=40), random.normal(size=(3000, 40)), np.ones(3000))
    assert_optimal(qp, solve(tmp_path, qp))


def test_every_instruction_set_gives_the_same_bits(tmp_path):
    random = np.random.default_rng(2)
    root = random.normal(size=(100, 100))
    qp = problem(root.T @ root, random.normal(size=100), random.normal(size=(150, 100)), np.zeros(150))
    first, *rest = (solve(tmp_path, qp, "--trace", env={"QPFORGE_SIMD": s}) for s in ("baseline", "avx2", "avx512"))
    assert_optimal(qp, first)
    for answer in rest:
        assert answer.report["trace"] == first.report["trace"] and (answer.x == first.x).all()
