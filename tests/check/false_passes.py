"""Searches for a wrong answer that passes. Each seed draws a tiny problem whose truth the oracle knows, and pads it
with variables that play no part, to a size on either side of a threshold in the code.

A long search, from the folder tests: python -m check.false_passes SEEDS [FIRST_SEED]
"""

import sys
import tempfile
import warnings
from collections import Counter
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import scipy.sparse as sp

import qpforge
from check import oracle
from qpforge import Instance, Solution

CRITERIA = ["absolute", "attainable", "relative", "mixed", "pdlp", "osqp"]
# Each pair of sizes lies on both sides of a threshold: for confirming by our solver, that solver's limit, the dense
# spectrum, the first try of a ray, rounded sums, the depth of a sum, and the fingerprint.
SIZES = [300, 301, 2000, 2001, 3000, 3001, 4000, 4001, 33_000, 34_000, 65_500, 65_600, 99_999, 100_000]


def draw_size(random, n, share=0.1):
    return int(random.choice(SIZES)) if random.random() < share else n


def powers(random, octaves, size=None):
    return 2.0 ** random.integers(-octaves, octaves + 1, size)


def planted(random):
    """Draw a tiny problem with a known optimum, from whole numbers that are scaled by powers of two.

    The last two rows have no multiplier, and the first two are the same equality, so that multipliers can cancel.
    """
    n, m = random.integers(1, 5), random.integers(4, 7)
    factor = random.integers(-2, 3, (random.integers(0, n + 2), n))
    A = random.integers(-2, 3, (m, n)).astype(float)
    A[0] *= random.random() < 0.7
    A[1] = A[0]
    C, x = np.vstack([A, np.eye(n)]), random.integers(-3, 4, n).astype(float)
    y = random.integers(-2, 3, m + n) * (random.random(m + n) < 0.5) * 2.0 ** random.choice([0, 0, 0, 24], m + n)
    y[m - 2 : m] = 0
    lower, upper = (
        C @ x + sign * random.choice([0, 1, 4, 2.0**30, 2.0**66, np.inf, np.inf], m + n) for sign in (-1, 1)
    )
    lower, upper = np.where(y < 0, C @ x, lower), np.where(y > 0, C @ x, upper)
    lower[:2] = upper[:2] = A[0] @ x
    Q = (factor.T @ factor).astype(float)
    p = -(Q @ x + C.T @ y)
    columns, cost = powers(random, random.choice([0, 0, 10, 40]), n), powers(random, random.choice([0, 0, 20, 100]))
    rows = np.r_[powers(random, random.choice([0, 0, 10, 40]), m), 1 / columns]
    qp = SimpleNamespace(n=n, m=m, Q=cost * Q * np.outer(columns, columns), p=cost * p * columns, x=x / columns)
    qp.A, qp.lower, qp.upper, qp.y = A * np.outer(rows[:m], columns), lower * rows, upper * rows, cost * y / rows
    qp.columns, qp.rows, qp.cost = columns, rows, cost
    qp.truth = oracle.Truth(qp.Q, qp.p, qp.A, qp.lower, qp.upper)
    assert qp.truth.is_optimal(qp.x, qp.y)
    return qp


def padded(qp, size):
    """Return the problem with `size` variables. The new ones are 0 at the optimum, and lengthen the last row."""
    more, m = size - qp.n, qp.m
    long_row = sp.csr_matrix((np.full(more, qp.rows[m - 1]), (np.full(more, m - 1), np.arange(more))), (m, more))
    return Instance(
        Q=sp.block_diag([sp.csr_matrix(qp.Q), qp.cost * sp.identity(more)], "csr") if more else sp.csr_matrix(qp.Q),
        p=np.r_[qp.p, np.zeros(more)],
        A=sp.hstack([sp.csr_matrix(qp.A), long_row], "csr"),
        b=qp.upper[:m],
        b_lower=qp.lower[:m],
        lb=np.r_[qp.lower[m:], np.full(more, -np.inf)],
        ub=np.r_[qp.upper[m:], np.full(more, np.inf)],
    )


def answer_of(qp, size, x, y, **claims):
    zeros = np.zeros(size - qp.n)
    multipliers = {} if y is None else {"lam": y[: qp.m], "z": np.r_[y[qp.m :], zeros]}
    return Solution(x=np.r_[x, zeros], **multipliers, **claims)


def disguised(random, qp, x, tolerance):
    """Return multipliers that make a wrong x look right, by some of the known tricks."""
    C, y = np.vstack([qp.A, np.eye(qp.n)]), qp.y.copy()
    if random.random() < 0.6:  # The multipliers cancel the gradient, whatever their slacks.
        free = random.random(y.size) < 0.7
        scaled = (C / qp.rows[:, None] / qp.columns)[free]
        rest = (qp.Q @ x + qp.p + C.T @ y) / qp.columns
        y[free] -= np.linalg.lstsq(scaled.T, rest, rcond=None)[0] / qp.rows[free]
    if random.random() < 0.5:  # A tiny multiplier on a far side offsets the gap.
        sides = np.where(np.isfinite(qp.upper) & ((y >= 0) | np.isinf(qp.lower)), qp.upper, qp.lower)
        sides[np.isinf(sides)] = 0
        gap, far = x @ qp.Q @ x + qp.p @ x + y @ sides, abs(sides).argmax()
        if abs(gap) < tolerance * abs(sides[far]):
            y[far] -= gap / sides[far]
    if random.random() < 0.4:  # Huge multipliers cancel each other.
        y[:2] += qp.cost * 2.0 ** random.choice([20, 30, 53, 70, 200]) * np.array([1, -1]) / qp.rows[:2]
    return y if random.random() < 0.8 else None


def direction(random, qp):
    """Return a step that keeps to some of the constraints, and perhaps to a flat direction of Q."""
    C = np.vstack([qp.A, np.eye(qp.n)]) / qp.rows[:, None] / qp.columns
    kept = C[(random.random(len(C)) < 0.3) | (np.arange(len(C)) == 0)]
    if random.random() < 0.3:
        kept = np.vstack([kept, qp.Q / qp.cost / np.outer(qp.columns, qp.columns)])
    step = random.integers(-2, 3, qp.n).astype(float)
    along = np.round(720 * (step - np.linalg.pinv(kept) @ kept @ step)) / 1024
    return (along if along.any() else step) / qp.columns


def limit_of(criterion, tolerance, size):
    """Return the largest residual that the criterion allows, with terms of at most this size."""
    tolerance = Fraction(tolerance) * Fraction(1001, 1000)
    if criterion in ("absolute", "attainable"):
        return max(tolerance, size * Fraction(1001, 10**17) * (criterion == "attainable"))
    return tolerance * (size + (criterion != "relative"))


def assert_right(qp, x, y, grade, criterion, tolerance, optimum_is_at_hand):
    truth = qp.truth
    violation, size = truth.primal(x)
    if criterion == "pdlp":
        size = sum(abs(side) for side in [*truth.lower[: qp.m], *truth.upper[: qp.m]] if abs(side) != np.inf)
    assert violation <= limit_of(criterion, tolerance, size), "infeasible"
    error = abs(truth.objective(x) - truth.objective(qp.x))
    dual = grade.measures.get("dual_residual")
    if not dual or not dual.graded:
        size = 2 * max(truth.objective_size(x), truth.objective_size(qp.x))
        assert error <= limit_of(criterion, tolerance, size), "x alone has the wrong objective"
    elif criterion != "pdlp" and not any("fitted" in note for note in grade.notes):
        residual, size = truth.dual(x, y)
        assert residual <= limit_of(criterion, tolerance, size), "not stationary"
        if criterion == "absolute":
            products = (
                weight * (slack - tolerance) for weight, slack in truth.slacks(x, y) if tolerance < slack < np.inf
            )
            assert sum(products) <= 1.001 * tolerance, "terms of the gap offset each other"
    if optimum_is_at_hand:
        assert error <= 1.001 * tolerance**0.5 * (1 + truth.objective_size(qp.x)), "the objective is far off"


def attack_optimum(random, counts):
    """Move x ever closer to the optimum, so that the first answer that passes is the worst along its direction."""
    qp = planted(random)
    size, is_known = draw_size(random, qp.n), random.random() < 0.5
    criterion, tolerance = random.choice(CRITERIA), random.choice([1e-4, 1e-6, 1e-9])
    instance = padded(qp, size)
    if is_known:
        instance.solution = answer_of(qp, size, qp.x, qp.y, objective=float(qp.truth.objective(qp.x)))

    def graded(x, y):
        grade = qpforge.check(instance, answer_of(qp, size, x, y), criterion=criterion, tolerance=tolerance)
        counts[f"check: {grade.outcome}"] += 1
        return grade

    assert graded(qp.x, qp.y).passed, "the optimum does not pass"
    assert graded(qp.x, None).outcome != "failed", "the optimum fails alone"
    step = direction(random, qp)
    for exponent in [80, 56, 30, 10, *range(4, -40, -2)][:: 1 if size == qp.n else 4]:
        x = qp.x + 2.0**exponent * step
        y = disguised(random, qp, x, tolerance)
        if grade := graded(x, y):
            assert_right(qp, x, y, grade, criterion, tolerance, is_known or "objective_error" in grade.measures)


def attack_claim(random, counts):
    """Try a file that claims a wrong answer."""
    qp = planted(random)
    size, is_exact = draw_size(random, qp.n), random.random() < 0.5
    instance = padded(qp, size)
    step = direction(random, qp)
    for distance in 0, 2.0**56, 1, 2.0**-10, 2.0**-30:
        x = qp.x + distance * step
        y = disguised(random, qp, x, 1e-12) if distance else qp.y
        if y is None:
            continue
        instance.solution = answer_of(qp, size, x, y, exact=is_exact, objective=float(qp.truth.objective(x)))
        with tempfile.TemporaryDirectory() as folder:
            if size > qp.n:  # The fingerprint needs checksums.
                qpforge.save(Path(folder, "a.h5"), instance)
            found = qpforge.verify(Path(folder, "a.h5") if size > qp.n else instance)
        counts[f"verify: {found.outcome}"] += 1
        assert found or distance, "the optimum does not pass"
        if found and is_exact:
            assert qp.truth.is_optimal(x, y), "not exact"
        elif found:
            sides = abs(np.r_[qp.lower, qp.upper])
            assert qp.truth.primal(x)[0] <= 1e-2 * (1 + sides[sides < np.inf].max()), "infeasible"
            error = abs(qp.truth.objective(x) - qp.truth.objective(qp.x))
            assert error <= 1e-2 * (1 + qp.truth.objective_size(qp.x) + abs(qp.truth.objective(x))), "far off"


def attack_ray(random, counts):
    """Try rays on equalities whose last row nearly depends on the others.

    Their transpose gives a nearly flat direction of an LP. A chain of equalities lengthens the ray.
    """
    k = random.integers(1, 5)
    rows = random.integers(-3, 4, (k, k + 1)) * (1 + (random.random() < 0.3) * random.random((k, 1)))
    weights = random.integers(1, 8, k) / random.choice([1, 1, 3, 10])
    A = np.vstack([rows, -weights @ rows])
    A[k, random.integers(k + 1)] += random.choice([0, 1]) * 2.0 ** -random.integers(10, 70)
    b = A @ random.integers(-3, 4, k + 1)
    b[k] -= random.choice([0, 1, 1, 1]) * 2.0 ** -random.integers(0, 50)
    by_row, by_column = powers(random, random.choice([0, 10, 100]), (2, k + 1))
    A, b, ray = A * np.outer(by_row, by_column), b * by_row, np.r_[weights, 1] / by_row
    more = min(draw_size(random, k + 1), 34_000) - k - 1
    # The last side goes through the chain: (Ax)_k = u_1, u_1 = u_2, ..., u_more = b_k.
    chain = sp.eye(k + 1 + more, more, -k - 1) - sp.eye(k + 1 + more, more, -k)
    long_A = sp.hstack([sp.vstack([sp.csr_matrix(A), sp.csr_matrix((more, k + 1))]), chain], "csr")
    long_b = np.r_[b[:k], np.zeros(more), b[k]]
    ray = np.r_[ray, np.full(more, ray[k])] * (1 + 10.0 ** random.integers(-17, -4) * random.normal(size=k + 1 + more))
    n = k + 1 + more
    if random.random() < 0.5:
        instance = Instance(Q=sp.identity(n, format="csr"), p=np.zeros(n), A=long_A, b=long_b, equalities=n)
        answer = Solution(status="infeasible", ray=ray)
    else:
        instance = Instance(Q=sp.csr_matrix((n, n)), p=long_b, A=long_A.T.tocsr(), b=np.zeros(n), equalities=n)
        answer = Solution(status="unbounded", ray=ray, x=np.zeros(n))
    grade = qpforge.check(instance, answer, relative=True)
    instance.solution = answer
    found = qpforge.verify(instance)
    counts.update([f"ray: {grade.outcome}", f"verify: {found.outcome}"])
    assert not (grade or found) or not oracle.has_a_solution(A, b), "there is no certificate"


def attack_convexity(random, counts):
    """Try a singular Q of whole numbers, or of rounded ones, whose last digits have been changed."""
    n = random.integers(2, 7)
    most = 2 ** random.choice([2, 10, 25])
    factor = random.integers(-most, most, (random.integers(1, n + 1), n)) / random.choice([1, 1, 3])
    Q = factor.T @ factor
    Q = np.triu(Q) + np.triu(Q, 1).T
    Q[0, 0] *= 1 + random.choice([-1, 0, 1]) * 2.0 ** -random.integers(20, 54)
    columns = powers(random, random.choice([0, 20, 300]), n)
    Q *= np.outer(columns, columns)
    size = min(draw_size(random, n), 34_000)
    whole = sp.csr_matrix(Q)
    if size > n:
        whole = sp.block_diag([Q, sp.diags([-1.0, 2, -1], [-1, 0, 1], (size - n, size - n))], "csr")
        order = random.permutation(size) if random.random() < 0.5 else np.arange(size)
        whole = whole[order][:, order]
    zeros = np.zeros(size)
    grade = qpforge.check(Instance(Q=whole, p=zeros, A=sp.csr_matrix((0, size)), b=zeros[:0]), zeros)
    counts[f"convexity: {grade.convexity}"] += 1
    is_convex = oracle.is_semidefinite(Q)
    assert is_convex or not grade, "Q is not convex"
    assert not is_convex or grade.convexity != "refuted", "Q is convex"


def attack_solve(random, counts):
    """Try `solve` on a problem whose Q has been made definite, and is scaled down by up to 2^100 beside p."""
    qp = planted(random)
    qp.Q = (qp.Q + qp.cost * np.diag(qp.columns**2)) * 2.0 ** -random.choice([0, 30, 60, 100])
    truth = oracle.Truth(qp.Q, qp.p, qp.A, qp.lower, qp.upper)
    try:
        found = qpforge.solve(padded(qp, qp.n))
    except qpforge.CheckFailed:
        counts["solve: too close to call"] += 1
        return
    counts["solve: answered"] += 1
    assert found.status == "optimal", "the problem is feasible"
    x = oracle.exact(found.x)
    values, sizes = truth.C @ x, abs(truth.C) @ (abs(x) + oracle.exact(1 / qp.columns))
    for value, size, low, high in zip(values, sizes, truth.lower, truth.upper, strict=True):
        assert max(low - value, value - high) <= 1e-6 * size, "infeasible"
    scale = truth.objective_size(abs(qp.x) + 1 / qp.columns) + truth.objective_size(found.x)
    assert truth.objective(found.x) <= truth.objective(qp.x) + 1e-6 * scale, "a feasible point is better"


ATTACKS = [attack_optimum, attack_claim, attack_ray, attack_convexity, attack_solve]


def search(attack, seeds):
    """Return how often each outcome came, and the seeds on which the product was wrong."""
    counts, faults = Counter(), {}
    for seed in seeds:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)  # Huge answers overflow.
                attack(np.random.default_rng(seed), counts)
        except AssertionError as fault:
            faults[seed] = str(fault)
    return counts, faults


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    is_wrong = False
    for one in ATTACKS:
        outcomes, wrong = search(one, range(first, first + count))
        print(one.__name__, dict(sorted(outcomes.items())), wrong, flush=True)
        is_wrong |= bool(wrong)
    sys.exit(is_wrong)
