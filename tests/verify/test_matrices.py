"""Structure, symmetry, invariants and --deep."""

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import checks_of, failures_of, write


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("dataset", "index", "value", "words"),
    [
        ("Q/indices", 5, 40, "outside 0 to 39"),
        ("A/indices", 0, -1, "outside 0 to 39"),
        ("Q/indices", 1, 0, "do not ascend"),
        ("Q/indptr", 0, 1, "runs from 1"),
        ("A/indptr", 30, 2**62, "runs from 0"),
        ("Q/indptr", 20, 0, "does not ascend"),
        ("A/indptr", 20, 2**63 - 1, "does not ascend"),
        ("A/indptr", 20, -(2**63), "does not ascend"),
        ("Q/data", 7, np.nan, "holds nan"),
        ("A/data", 7, np.inf, "holds inf"),
        ("p", 3, np.nan, "entry 3 of /p is nan"),
        ("lb", 3, np.inf, "entry 3 of /lb is inf"),
        ("solution/lambda", 3, -np.inf, "entry 3 of /solution/lambda is -inf"),
    ],
)
def test_malformed_contents_are_named(tmp_path, dataset, index, value, words):
    path = write(tmp_path / "a.h5", planted.optimal(), np.int64)
    with h5py.File(path, "r+") as file:
        file[dataset][index] = value
    assert words in failures_of(path, status=1)["structure"]["detail"]


def test_order_is_checked_where_a_long_row_is_cut_into_blocks(tmp_path):
    path = write(tmp_path / "a.h5", planted.unsolved(sp.identity(20_000), np.ones((1, 20_000))))
    with h5py.File(path, "r+") as file:
        file["A/indices"][2**14] = 2**14 - 1
    assert "16383 follows 16383" in failures_of(path)["structure"]["detail"]


@pytest.mark.parametrize("n", [2, 70_000])
@pytest.mark.parametrize(("upper", "lower"), [(0.5, np.nextafter(0.5, 1)), (0.5, -0.5), (0.5, 0)])
def test_an_asymmetric_pair_is_located(tmp_path, n, upper, lower):
    i, j = n // 3, n - 1
    Q = sp.identity(n) + sp.csr_matrix(([upper, lower], ([i, j], [j, i])), (n, n))
    detail = failures_of(write(tmp_path / "a.h5", planted.unsolved(Q)))["symmetry"]["detail"]
    assert detail == f"Q[{i},{j}] is 0.5, but Q[{j},{i}] is {lower}"


def test_a_stored_zero_needs_no_mirror_image(tmp_path):
    Q = sp.csr_matrix(([1.0, 0.0, 1.0], [0, 1, 1], [0, 2, 3]))
    assert not failures_of(write(tmp_path / "a.h5", planted.unsolved(Q)))


def with_spectrum(eigenvalues):
    """Return a problem whose Q has these eigenvalues, in 2 x 2 blocks that are each turned by 45 degrees."""
    mean, half_gap = (eigenvalues[::2] + eigenvalues[1::2]) / 2, (eigenvalues[::2] - eigenvalues[1::2]) / 2
    beside = np.c_[half_gap, np.zeros(half_gap.size)].ravel()[:-1]
    qp = planted.at_origin(sp.diags([beside, np.repeat(mean, 2), beside], [-1, 0, 1]))
    qp.eigenvalues = eigenvalues.copy()
    return qp


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ([0, 0, 0], []),
        ([1e-6, 0, 0], ["trace", "Frobenius norm", "spectrum"]),
        ([1e-3, -1e-3, 0], ["Frobenius norm", "spectrum"]),
        ([1, -2, 1], ["spectrum"]),  # 1, 5, 6 and 2, 3, 7 have the same sum and the same sum of squares.
    ],
)
def test_eigenvalues_are_compared_at_any_scale(tmp_path, scale, changes, failed):
    qp = with_spectrum(np.array([1.0, 5, 6, 9]) * scale)
    qp.eigenvalues[:3] += np.array(changes) * scale
    assert list(failures_of(write(tmp_path / "a.h5", qp), "--deep")) == failed


@pytest.mark.parametrize(
    ("claims", "failed"),
    [
        ({"bandwidth": 1, "zero_eigenvalues": 1, "eigenvalue_shift": 0.0}, []),
        ({"bandwidth": 0}, ["bandwidth"]),
        ({"zero_eigenvalues": 0}, ["claims", "zero eigenvalues"]),
    ],
)
def test_claims_about_q(tmp_path, claims, failed):
    qp = with_spectrum(np.array([0.0, 5, 6, 9]))
    qp.claims_of_Q = claims
    assert list(failures_of(write(tmp_path / "a.h5", qp), "--deep")) == failed


def test_an_indefinite_q_fails(tmp_path):
    assert list(failures_of(write(tmp_path / "a.h5", planted.unsolved(sp.diags([1.0, -1]))))) == ["diagonal sign"]
    assert list(failures_of(write(tmp_path / "a.h5", planted.unsolved(np.array([[1.0, 2], [2, 1]]))), "--deep")) == [
        "convexity"
    ]


@pytest.mark.sanitized
@pytest.mark.parametrize("ranks", [None, 3])
def test_lanczos_finds_the_extremes(tmp_path, ranks):
    qp = with_spectrum(np.linspace(1, 10, 4000))
    checks = checks_of(write(tmp_path / "a.h5", qp), "--deep", ranks=ranks, status=0)
    assert 0 < checks["extreme eigenvalues"]["absolute"] < 0.02


@pytest.mark.parametrize("claimed_largest", [9.9, 20])
def test_lanczos_sees_a_wrong_extreme(tmp_path, claimed_largest):
    qp = with_spectrum(np.linspace(1, 10, 4000))
    qp.eigenvalues = np.linspace(1, claimed_largest, 4000)
    assert "extreme eigenvalues" in failures_of(write(tmp_path / "a.h5", qp), "--deep")


@pytest.mark.sanitized
@pytest.mark.parametrize(("lowered", "failed"), [(0, []), (1e-7, ["banded factorisation"])])
def test_the_band_is_factorised_where_lanczos_cannot_see(tmp_path, lowered, failed):
    n = 4000
    differences = sp.diags([1.0, -2.0, 1.0], [0, 1, 2], (n - 2, n))
    Q = sp.block_diag([differences.T @ differences - lowered * sp.identity(n), sp.csr_matrix((3, 3))])
    assert list(failures_of(write(tmp_path / "a.h5", planted.unsolved(Q)), "--deep")) == failed


@pytest.mark.sanitized
@pytest.mark.parametrize("seed", range(4))
def test_the_rank_is_exact_however_a_is_scaled(tmp_path, seed):
    rng = np.random.default_rng(seed)
    A = (rng.integers(-3, 4, (25, 5 + seed)) @ rng.integers(-3, 4, (5 + seed, 20))).astype(float)
    rank = np.linalg.matrix_rank(A)
    A[0, 0] += 2.0**-45
    A *= 2.0 ** rng.integers(-400, 400, (25, 1)) * 2.0 ** rng.integers(-400, 400, 20)
    qp = planted.at_origin(sp.identity(20), A)
    qp.claims_of_A = {"rank": rank}
    assert failures_of(write(tmp_path / "a.h5", qp), "--deep")["rank of A"]["detail"] == f"{rank + 1}, claimed {rank}"


def test_a_multiple_of_the_first_prime_is_not_taken_for_zero(tmp_path):
    qp = planted.unsolved(sp.identity(2), sp.diags([1.0, 2147483629.0]))
    assert checks_of(write(tmp_path / "a.h5", qp), "--deep")["rank of A"]["detail"] == "2"


@pytest.mark.parametrize(("second_row", "failed"), [([0, 1, 0], []), ([2, 2, 0], ["dual uniqueness"])])
def test_unique_multipliers_need_independent_rows(tmp_path, second_row, failed):
    qp = planted.at_origin(sp.identity(3), np.array([[1.0, 1, 0], second_row]), dual_unique=1)
    qp.equalities = 2
    assert list(failures_of(write(tmp_path / "a.h5", qp), "--deep")) == failed
