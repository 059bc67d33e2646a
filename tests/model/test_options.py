"""Each option does to the stored numbers what its help says."""

import numpy as np
import pytest

from model.stored import decades, stored
from support.program import run

SPECTRA = {
    "linear": lambda found: np.allclose(found, np.linspace(2, 2000, 200), rtol=1e-10),
    "geometric": lambda found: np.allclose(found, np.geomspace(2, 2000, 200), rtol=1e-10),
    "log-uniform": lambda found: abs(np.log10(found / 2) / 3 - np.linspace(0, 1, 200)).max() < 0.12,
    "clustered": lambda found: found[99] < 2.0021 and found[100] > 1997.9,
    "one-large": lambda found: np.allclose(found[:-1], 2),
    "one-small": lambda found: np.allclose(found[1:], 2000),
}


@pytest.mark.parametrize("spectrum", SPECTRA)
def test_the_spectrum_is_the_one_asked_for(tmp_path, spectrum):
    qp = stored(tmp_path, f"-n 200 --eig-min 2 --eig-max 2000 --spectrum {spectrum}")
    assert (qp.eigenvalues.min(), qp.eigenvalues.max()) == (2, 2000)
    assert abs(qp.spectrum - np.sort(qp.eigenvalues)).max() < 2000e-12
    assert SPECTRA[spectrum](qp.spectrum)


def test_the_dense_limit_keeps_its_spectrum_and_is_exact(tmp_path):
    qp = stored(tmp_path, "-n 600 --rotations 30000")
    assert qp.Q.nnz == 600**2
    assert qp.claims["exact"]
    assert abs(qp.spectrum - np.linspace(1, 10, 600)).max() < 1e-11


@pytest.mark.parametrize("method", ["jacobi", "cholesky"])
def test_the_residual_is_zero_in_any_order_of_summation(tmp_path, method):
    qp = stored(tmp_path, f"-n 150 -m 400 --rank 100 --method {method} --bounds 50% --coefficients real --dense-rows 2")
    terms = np.hstack([qp.Q.toarray() * qp.x, qp.A.T.toarray() * qp.lam, qp.p[:, None], qp.z[:, None]])
    for order in (np.random.default_rng(1).permuted(terms, axis=1), np.sort(terms), -np.sort(-terms)):
        assert not np.cumsum(order, axis=1)[:, -1].any()


@pytest.mark.parametrize(("m", "rank"), [(30, 30), (30, 7), (60, 60), (150, 60), (150, 45), (5, 0)])
def test_a_has_the_rank_asked_for_and_the_form_of_the_paper(tmp_path, m, rank):
    qp = stored(tmp_path, f"-n 60 -m {m} --rank {rank} --row-nnz 6")
    assert qp.rank_of(np.arange(m)) == rank
    independent = qp.A[:rank].toarray()
    assert np.array_equal(independent[:, :rank], np.eye(rank))
    assert np.all((independent[:, rank:] == 1).sum(axis=1) == min(6, 60 - rank))


def test_the_random_parts_are_even(tmp_path):
    qp = stored(tmp_path, "-n 40000 --rank 15000 --active 0.3")
    assert abs(qp.x.mean() - 0.5) < 0.01
    assert abs(np.corrcoef(qp.x[1:], qp.x[:-1])[0, 1]) < 0.02
    assert qp.lam.sum() == 6000
    assert abs(qp.lam[:5000].mean() - 0.3) < 0.025
    free_columns = qp.A[:15000, 15000:].indices
    assert np.allclose(np.histogram(free_columns, 20)[0], 3000, rtol=0.06)


@pytest.mark.parametrize("pairing", ["sweeps", "independent"])
@pytest.mark.parametrize("length", [3, 22, 60])
def test_nnz_per_row_gives_that_mean(tmp_path, pairing, length):
    qp = stored(tmp_path, f"-n 20000 --nnz-per-row {length} --pairing {pairing} --no-verify")
    assert qp.Q.nnz / qp.n == pytest.approx(length, rel=0.02 if pairing == "sweeps" else 0.2)


def test_a_window_bands_q_and_a(tmp_path):
    qp = stored(tmp_path, "-n 3001 --rank 1000 --window 12")
    q, a = qp.Q.tocoo(), qp.A[:1000, 1000:].tocoo()
    assert 12 < abs(q.row - q.col).max() <= 5 * 12
    assert abs(a.col - a.row * 2001 // 1000).max() <= 12


def test_the_users_vectors_are_stored_as_given(tmp_path):
    vectors = {"x": [0.1, -3, 1e9, 0], "lambda": [-2.5, 0, 0.3], "eigenvalues": [5, 0, 2, 7]}
    for name, values in vectors.items():
        np.savetxt(tmp_path / name, values)
    qp = stored(tmp_path, "--x x --lambda lambda --eigenvalues eigenvalues --equalities 1 --shuffle", cwd=tmp_path)
    assert [list(found) for found in (qp.x, qp.lam, qp.eigenvalues)] == list(vectors.values())
    assert qp.spectrum == pytest.approx([0, 2, 5, 7], abs=1e-13)
    assert not qp.claims["exact"]


def test_shuffling_hides_the_identity(tmp_path):
    plain, shuffled = (stored(tmp_path, f"-n 200 --coefficients real {option}").A for option in ("", "--shuffle"))
    assert np.count_nonzero(plain.diagonal()) == 100 > 10 > np.count_nonzero(shuffled.diagonal())
    assert np.array_equal(np.sort(plain.data), np.sort(shuffled.data))
    assert len(np.unique(plain.data)) > 300


def test_bounds_come_in_the_shares_asked_for(tmp_path):
    qp = stored(tmp_path, "-n 400 --bounds 50% --active-bounds 0.3 --weakly-active 0.5 --one-sided 1 --infinity 1e20")
    assert np.sum((qp.lb > -1e20) != (qp.ub < 1e20)) == 200
    assert (qp.lb.min(), qp.ub.max()) == (-1e20, 1e20)
    assert np.count_nonzero(qp.z) == 60
    assert np.sum((qp.x == qp.lb) | (qp.x == qp.ub)) == 130


def test_slacks_and_multipliers_span_their_decades(tmp_path):
    qp = stored(tmp_path, "-n 100 --optimum real --slack 0.001 --slack-decades 3 --multiplier-decades 5")
    assert qp.slack.max() == pytest.approx(0.001)
    assert 3 <= decades(qp.slack) < 3.4
    assert 4.5 < decades(qp.lam) < 5.7
    assert len(np.unique(qp.x)) == 100


@pytest.mark.parametrize("method", ["jacobi", "cholesky"])
@pytest.mark.parametrize("zeros", [1, 20, 33, 40])
def test_q_has_just_so_many_zero_eigenvalues(tmp_path, method, zeros):
    qp = stored(tmp_path, f"-n 40 --zero-eigenvalues {zeros} --method {method}")
    assert np.sum(abs(qp.spectrum) < 1e-10) == zeros
    assert qp.spectrum[0] > -1e-12
    assert qp.claims["exact"]


def test_scaling_changes_nothing_but_exponents(tmp_path):
    plain, scaled = (stored(tmp_path, f"-n 90 {option}") for option in ("", "--row-decades 9 --cost-decades -3"))
    assert np.array_equal(scaled.Q.data * 1024, plain.Q.data)
    assert np.array_equal(scaled.eigenvalues * 1024, plain.eigenvalues)
    assert np.all(np.frexp(scaled.A.data)[0] == 0.5)
    assert 9 <= decades(scaled.A.data) < 9.4


@pytest.mark.parametrize(
    ("recipe", "warning", "unclaimed"),
    [
        ("--eig-max 1e13", "rounding may move an eigenvalue", None),
        ("--eig-max 1e17", "Q may be indefinite", "primal_unique"),
        ("--eig-min 1e-9 --eig-max 1e-8", "exact = 0", "exact"),
        ("--method cholesky --alpha 2", "numerically singular", "primal_unique"),
        ("--zero-eigenvalues 5 --optimum real", "Q is singular and p is rounded", "exact"),
    ],
)
def test_a_risk_brings_a_warning_and_no_claim(tmp_path, recipe, warning, unclaimed):
    assert warning in run("generate", "-n", 100, *recipe.split(), "-o", tmp_path / "warned.h5").stderr
    claims = stored(tmp_path, f"-n 100 {recipe}").claims
    assert not claims[unclaimed] if unclaimed else claims["primal_unique"]
