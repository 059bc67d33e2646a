"""The claims that --deep tests by exact ranks."""

import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import checks_of, failures_of, write
from support.program import generate, run_json

INF = np.inf


def outcome(path, name, ranks=None):
    report = run_json("verify", path, "--deep", ranks=ranks, status=None)
    assert all(check["passed"] for check in report["checks"] if check["name"] != name)
    found = ["proven" if check["passed"] else "refuted" for check in report["checks"] if check["name"] == name]
    found += ["undecided" for note in report["notes"] if note.startswith(f"{name} rests on weakly")]
    assert found
    return found[-1]


def held_at_origin(Q, rows, **claims):
    """Return a problem whose optimum is 0. Each of `rows` holds its coefficients, its two sides and its multiplier."""
    A, low, high, lam = (np.array(part, float) for part in zip(*rows, strict=True))
    qp = planted.at_origin(Q, A, exact=1, **claims)
    qp.b_lower, qp.b, qp.lam, qp.p = low, high, lam, -A.T @ lam
    return qp


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([([0, 1, 1], -1, 0, 2), ([0, 1, -1], 0, INF, -1)], "proven"),
        ([([0, 1, 1], -1, 0, 2), ([0, 1, -1], 0, 0, 0)], "proven"),
        ([([0, 1, 1], -1, 0, 2), ([1, 2, 2], 0, 0, 1)], "refuted"),
        ([([0, 1, 1], -1, 0, 2), ([0, 1, -1], -1, 1, 0)], "refuted"),
        ([([0, 1, 1], -1, 0, 2), ([1, 0, 0], 0, 1, 0)], "refuted"),
        ([([0, 1, 1], -1, 0, 2), ([0, 1, -1], 0, 1, 0)], "undecided"),
    ],
)
def test_a_unique_x_where_q_is_singular(tmp_path, rows, expected):
    qp = held_at_origin(sp.diags([1.0, 0, 0]), rows, primal_unique=1)
    assert outcome(write(tmp_path / "a.h5", qp), "primal uniqueness") == expected


@pytest.mark.parametrize(
    ("lb", "ub", "z", "expected"),
    [(0, 1, -1, "proven"), (0, 0, 0, "proven"), (0, 1, 0, "undecided"), (-1, 1, 0, "refuted")],
)
def test_a_bound_holds_its_variable(tmp_path, lb, ub, z, expected):
    qp = planted.at_origin(sp.diags([1.0, 0]), primal_unique=1)
    qp.lb, qp.ub, qp.z, qp.p = [-INF, lb], [INF, ub], [0.0, z], [0.0, -z]
    assert outcome(write(tmp_path / "a.h5", qp), "primal uniqueness", ranks=3) == expected


def test_a_single_point_with_a_singular_q_is_not_refuted(tmp_path):
    path = generate(tmp_path / "a.h5", "-n 40 --preset single-point --zero-eigenvalues 30")
    assert outcome(path, "primal uniqueness") != "refuted"


@pytest.mark.parametrize(
    ("second", "expected"),
    [(([0, 1], 0, 1, 0), "proven"), (([2, 2], 0, 0, 0), "refuted"), (([2, 2], 0, 1, 0), "undecided")],
)
def test_unique_multipliers(tmp_path, second, expected):
    qp = held_at_origin(sp.identity(2), [([1, 1], 0, 1, -1), second], dual_unique=1)
    assert outcome(write(tmp_path / "a.h5", qp), "dual uniqueness") == expected


def grid_laplacian(side):
    """Return the Laplacian of a grid, whose null space is the constant vectors."""
    differences = sp.diags([1.0, -1.0], [0, 1], (side - 1, side))
    return sp.kronsum(differences.T @ differences, differences.T @ differences, format="csr")


@pytest.mark.parametrize(("Q", "zeros"), [(sp.diags(np.arange(30_000.0) % 3), 10_000), (grid_laplacian(60), 1)])
@pytest.mark.parametrize("error", [0, 1])
def test_zero_eigenvalues_of_a_large_q(tmp_path, Q, zeros, error):
    qp = planted.at_origin(Q)
    qp.claims_of_Q = {"zero_eigenvalues": zeros - error}
    check = checks_of(write(tmp_path / "a.h5", qp), "--deep", ranks=3 if error else None)["zero eigenvalues"]
    assert (check["passed"], check["detail"].split(",")[0]) == (not error, str(zeros))


def test_false_claims_about_a_large_sparse_a_fail(tmp_path):
    qp = planted.at_origin(sp.csr_matrix((7056, 7056)), grid_laplacian(84), primal_unique=1, dual_unique=1)
    qp.equalities, qp.claims_of_A = 7056, {"rank": 7056}
    failures = failures_of(write(tmp_path / "a.h5", qp), "--deep")
    assert list(failures) == ["rank of A", "primal uniqueness", "dual uniqueness"]
    assert all("7055" in check["detail"] for check in failures.values())


@pytest.mark.sanitized
@pytest.mark.parametrize("seed", range(12))
def test_sparse_ranks_are_those_of_numpy(tmp_path, seed):
    rng = np.random.default_rng(seed)
    m, inner, n = rng.integers(100, 400, 3)
    A = planted.random_matrix(rng, m, inner, 1 + seed % 3) @ planted.random_matrix(rng, inner, n, 1 + seed % 4)
    found = checks_of(write(tmp_path / "a.h5", planted.unsolved(sp.identity(n), A)), "--deep")["rank of A"]
    assert found["detail"] == str(np.linalg.matrix_rank(A.toarray()))


def test_what_is_too_large_gets_a_note(tmp_path):
    n = 1_700_000
    qp = planted.at_origin(sp.identity(n), sp.identity(n), dual_unique=1)
    qp.equalities = n
    notes = run_json("verify", write(tmp_path / "a.h5", qp), "--deep")["notes"]
    assert sum("too large" in note for note in notes) == 2
