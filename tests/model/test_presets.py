"""Each preset has the property that it is named for, measured from the file."""

import re

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

import qpforge
from model.stored import decades, stored
from support.program import generate, run


def linear_program(qp, cost, rows=None):
    rows = np.arange(qp.m) if rows is None else rows
    return linprog(cost, A_ub=qp.A[rows], b_ub=qp.b[rows], bounds=(None, None))


def ill_conditioned(qp):
    assert qp.spectrum[-1] / qp.spectrum[0] > 0.99e10


def degenerate(qp):
    assert np.sum((qp.slack == 0) & (qp.lam == 0)) >= qp.m // 5 > 0


def near_degenerate(qp):
    assert decades(qp.lam) >= 8
    assert decades(qp.slack) >= 8
    assert np.all((qp.lam > 0) != (qp.slack > 0))


def overdetermined(qp):
    active = qp.lam > 0
    assert active.sum() > 1.5 * qp.n > qp.rank_of(active)
    assert not qp.claims["dual_unique"]


def dependent_equalities(qp):
    rows = qp.A.toarray()
    distinct = np.unique(rows[: qp.equalities], axis=0)
    assert qp.rank_of(np.arange(qp.equalities)) < len(distinct) < qp.equalities
    assert any(np.array_equal(row, 2 * equality) for row in rows[qp.equalities :] for equality in distinct)


def near_parallel(qp):
    rows = qp.A[qp.lam > 0].toarray()
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    angles = np.linalg.norm(rows[:, None] - rows[None], axis=2)[np.triu_indices(len(rows), 1)]
    assert 1e-7 < angles.min() < 2e-6
    assert qp.rank_of(qp.lam > 0) == len(rows)


def single_point(qp):
    for direction in np.random.default_rng(1).normal(size=(2, qp.n)):
        for sign in (1, -1):
            assert linear_program(qp, sign * direction).x == pytest.approx(qp.x, abs=1e-9)


def singular(qp):
    assert np.sum(abs(qp.spectrum) < 1e-12 * qp.spectrum[-1]) == int(qp.n / 4 + 0.5)
    assert np.sum(np.diff(qp.Q.indptr) == 0) == round(qp.n / 10)
    assert not qp.claims["primal_unique"]


def badly_scaled(qp):
    assert decades(qp.Q.diagonal()) > 7
    assert decades(abs(qp.A).max(axis=1).toarray()) > 3
    assert abs(qp.claims["objective"]) < 1e-3 * qp.n
    assert qp.eigenvalues is None


def box(qp):
    assert qp.m == 0
    assert np.all(np.isfinite(qp.lb) & np.isfinite(qp.ub) & (qp.lb < qp.ub))
    assert np.sum((qp.x == qp.lb) | (qp.x == qp.ub)) == np.count_nonzero(qp.z) == qp.n // 2


def dense_row(qp):
    assert qp.A[-1].count_nonzero() == qp.n
    assert qp.lam[-1] > 0
    assert qp.rank_of(np.arange(qp.m)) == qp.m


def empty_rows(qp):
    assert np.sum(np.diff(qp.A.indptr) == 0) == round(qp.m / 5)


def infeasible(qp):
    cause = np.flatnonzero(qp.ray)
    assert len(cause) == min(qp.m, 101)
    assert qp.b @ qp.ray == -1
    assert linear_program(qp, np.zeros(qp.n)).status == 2
    for left_out in cause[:: len(cause) // 4]:
        assert linear_program(qp, np.zeros(qp.n), np.delete(np.arange(qp.m), left_out)).status == 0


def unbounded(qp):
    assert np.count_nonzero(qp.ray) == min(qp.n // 2, 100)
    assert qp.p @ qp.ray == -1
    assert not np.any(qp.Q @ qp.ray)
    assert not np.any(qp.A @ qp.ray)
    assert qp.slack.min() >= 0


def lp(qp):
    assert qp.Q.nnz == 0 < qp.equalities < qp.m
    assert np.all(np.isfinite(qp.lb) & np.isfinite(qp.ub))
    assert decades(abs(qp.A.data)) > 2


def is_diagonal(matrix):
    return np.array_equal(matrix.indices, np.arange(matrix.shape[0]))


def overflow_factor(qp):
    assert is_diagonal(qp.Q)
    random_part = qp.A[:, qp.m :]
    assert set(random_part.getnnz(axis=0)) == set(random_part.getnnz(axis=1)) == {min(8, qp.m)}


def overflow_row(qp):
    assert is_diagonal(qp.Q)
    assert (abs(qp.A).T @ abs(qp.A)).nnz == qp.n**2


def overflow_column(qp):
    assert is_diagonal(qp.Q)
    assert (qp.A @ qp.A.T).nnz == (qp.n - 1) ** 2


PROPERTIES = {
    check.__name__.replace("_", "-"): check
    for check in (
        ill_conditioned, degenerate, near_degenerate, overdetermined, dependent_equalities, near_parallel, single_point,
        singular, badly_scaled, box, dense_row, empty_rows, infeasible, unbounded, lp, overflow_factor, overflow_row,
        overflow_column,
    )
}  # fmt: skip


@pytest.mark.parametrize("method", ["jacobi", "cholesky"])
@pytest.mark.parametrize("n", [10, 12, pytest.param(240, marks=pytest.mark.sanitized)])
@pytest.mark.parametrize("preset", PROPERTIES)
def test_a_preset_has_its_property(tmp_path, preset, n, method):
    qp = stored(tmp_path, f"-n {n} --preset {preset} --method {method}")
    assert qp.claims["exact"]
    PROPERTIES[preset](qp)


def test_the_linear_program_survives_presolve_as_well_as_netlib_does(tmp_path):
    path = generate(tmp_path / "lp.h5", "-n 5000 --preset lp")
    run("export", path, "-o", tmp_path / "lp.mps")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "lp.mps"))
    solver.presolve()
    assert solver.getPresolvedLp().num_col_ > 0.76 * 5000
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(qpforge.info(path).objective, rel=1e-9)


@pytest.mark.parametrize("n", [10, 600])
@pytest.mark.parametrize(
    "options",
    [
        "--status infeasible --shuffle",
        "--status unbounded",
        "--window 3 --step 2",
        "--single-point",
        "--dense-rows 2 --bound-kind nonnegative",
        "--q-nnz-per-row 5 --two-sided-rows 50%",
        "--least-squares --empty-rows 1",
        "-m 900",
    ],
)
@pytest.mark.parametrize("preset", ["lp", "overflow-factor", "overflow-row", "overflow-column"])
def test_a_preset_goes_with_other_options(tmp_path, preset, options, n):
    assert qpforge.verify(generate(tmp_path / "mixed.h5", f"-n {n} --preset {preset} {options} --no-verify"))


def test_help_lists_just_these_presets():
    listing = run("generate", "--help-all").stdout.split("presets:\n")[1].split("\n\n")[0]
    assert re.findall(r"^  (\S+)", listing, re.MULTILINE) == list(PROPERTIES)
