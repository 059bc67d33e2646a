"""The verdict does not depend on the number of ranks, and they share the work evenly."""

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import checks_of, failures_of, write
from support.program import run, run_json


def lopsided(n):
    """Return a problem with dense rows, a long stretch of empty ones, and a column that every other row uses."""
    rng = np.random.default_rng(1)
    crowded = planted.random_matrix(rng, n, n, 1) + sp.csr_matrix((np.ones(n), np.zeros(n), np.arange(n + 1)), (n, n))
    return planted.optimal(n, A=sp.vstack([np.ones((2, n)), sp.csr_matrix((n // 2, n)), crowded], format="csr"))


@pytest.mark.sanitized
@pytest.mark.parametrize("ranks", [2, 3, 7])
def test_the_same_faults_are_found_on_any_number_of_ranks(tmp_path, ranks):
    qp = lopsided(20_000)
    qp.p[[15_000, 777]] += 0.5
    qp.b[1] += 3
    i, j = np.flatnonzero(qp.x == 0)[[5000, 9]]
    qp.Q += sp.csr_matrix(([1.0], ([i], [j])), qp.Q.shape)
    path = write(tmp_path / "a.h5", qp)
    alone = checks_of(path, status=1)
    assert (alone["stationarity"]["detail"], alone["feasibility"]["absolute"]) == ("worst at variable 777", 3)
    assert checks_of(path, ranks=ranks, status=1) == alone


@pytest.mark.parametrize(
    "qp", [planted.optimal(1, 0, 0), planted.optimal(3, 2, 1), planted.infeasible(), planted.unbounded()]
)
def test_more_ranks_than_rows(tmp_path, qp):
    assert not failures_of(write(tmp_path / "a.h5", qp), "--deep", ranks=5, status=0)


def test_a_rank_that_all_others_need_is_served_in_slices(tmp_path):
    m = 200_000
    A = sp.csr_matrix((np.arange(3.0 * m) % 5 + 1, np.tile([0, 1, 2], m), 3 * np.arange(m + 1)), (m, 1000))
    assert not failures_of(write(tmp_path / "a.h5", planted.optimal(1000, A=A)), ranks=3, status=0)


def test_dense_rows_are_shared(tmp_path):
    n = 50_000
    A = sp.vstack([np.ones((5, n)), planted.random_matrix(np.random.default_rng(2), n // 2, n, 2)], format="csr")
    work = run_json("verify", write(tmp_path / "a.h5", planted.optimal(n, A=A)), ranks=7)["per_rank"]["work"]
    assert work["max"] <= 1.05 * work["min"]


@pytest.mark.parametrize("value", [-5, 3, 2**62])
def test_a_bad_offset_ends_all_ranks_with_one_verdict(tmp_path, value):
    path = write(tmp_path / "a.h5", planted.optimal(3000, 2000), np.int64)
    with h5py.File(path, "r+") as file:
        file["Q/indptr"][1504] = value
    assert run("verify", path, ranks=3, status=1).stdout.count("/Q/indptr does not ascend") == 1
