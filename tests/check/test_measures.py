"""The figures of `check` against qpbenchmark's formulas in NumPy, and its verdicts."""

import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import write, write_solution
from support.program import run, run_json


def grade(tmp_path, qp, *options, status=None, ranks=None, **answer):
    files = write(tmp_path / "a.h5", qp), write_solution(tmp_path / "s.h5", **answer)
    return run_json("check", *files, *options, status=status, ranks=ranks)


@pytest.mark.sanitized
@pytest.mark.parametrize(("seed", "ranks"), [(0, None), (1, None), (2, 2), (3, 3), (4, 7)])
def test_the_measures_are_qpbenchmarks(tmp_path, seed, ranks):
    qp = planted.optimal(900, 700, 50, seed=seed)
    qp.claims["dual_unique"] = 1
    rng = np.random.default_rng(seed)
    x, lam, z = (exact + 1e-3 * rng.normal(size=exact.size) for exact in (qp.x, qp.lam, qp.z))
    excess = qp.A @ x - qp.b
    lb, ub = (np.where(np.isfinite(bound), bound, 0) for bound in (qp.lb, qp.ub))
    expected = {
        "primal_residual": np.r_[abs(excess[:50]), excess[50:], qp.lb - x, x - qp.ub].max(),
        "dual_residual": abs(qp.Q @ x + qp.p + qp.A.T @ lam + z).max(),
        "duality_gap": abs(x @ (qp.Q @ x) + qp.p @ x + qp.b @ lam + lb @ np.minimum(z, 0) + ub @ np.maximum(z, 0)),
        "multiplier_sign": np.r_[-lam[50:], -z[np.isinf(qp.lb)], z[np.isinf(qp.ub)]].max(),
        "objective_error": abs(x @ (qp.Q @ x) / 2 + qp.p @ x - qp.claims["objective"]),
        "x_error": abs(x - qp.x).max(),
        "lambda_error": abs(np.r_[lam - qp.lam, z - qp.z]).max(),
    }
    report = grade(tmp_path, qp, x=x, lam=lam, z=z, ranks=ranks, status=1)
    assert {name: report[name]["absolute"] for name in expected} == pytest.approx(expected, rel=1e-8)
    assert report["x_error"]["where"] == f"variable {abs(x - qp.x).argmax()}"
    assert report["x_error"]["relative"] == pytest.approx(expected["x_error"] / abs(x).max())
    assert report["hints"] == []


@pytest.mark.parametrize("make", [planted.optimal, planted.infeasible, planted.unbounded])
def test_an_instance_is_its_own_perfect_answer(tmp_path, make):
    path = write(tmp_path / "a.h5", make())
    assert "passed at the absolute tolerance 0" in run("check", path, path, "--tolerance", "0").stdout


@pytest.mark.parametrize(
    ("options", "status"),
    [([], 1), (["--tolerance", "1e-3"], 0), (["--relative"], 0), (["--relative", "--tolerance", "1e-9"], 1)],
)
def test_the_status_follows_the_tolerance(tmp_path, options, status):
    qp = planted.optimal()
    z = qp.z - 5e-6 * (np.arange(40) == np.flatnonzero((qp.z < 0) & (qp.x == 0))[0])
    report = grade(tmp_path, qp, *options, x=qp.x, lam=qp.lam, z=z, status=status)
    assert report["failed"] == ["dual_residual"] * status


def test_errors_are_given_only_where_the_optimum_is_unique(tmp_path):
    qp = planted.optimal()
    qp.claims["primal_unique"] = 0
    report = grade(tmp_path, qp, x=qp.x, lam=qp.lam, z=qp.z, status=0)
    assert (report["x_error"], report["lambda_error"]) == (None, None)


def test_a_negative_multiplier_fails_though_the_three_measures_vanish(tmp_path):
    qp = planted.unsolved(sp.identity(1), [[1.0]])
    qp.b[0] = 1
    assert grade(tmp_path, qp, x=[1.0], lam=[-1.0], status=1)["failed"] == ["multiplier_sign"]


def test_x_alone_is_graded_by_feasibility_and_objective(tmp_path):
    qp = planted.optimal(m=0, equalities=0)
    assert grade(tmp_path, qp, x=qp.x, status=0)["dual_residual"] is None
    assert grade(tmp_path, qp, x=qp.x + (np.arange(40) == 4), status=1)["failed"] == ["objective_error"]


def test_a_missing_z_is_fitted(tmp_path):
    qp = planted.optimal()
    qp.ub[np.isinf(qp.ub)] = 1e20
    assert "fitted" in grade(tmp_path, qp, x=qp.x + 1e-12, lam=qp.lam, status=0)["hints"][0]


@pytest.mark.parametrize(
    ("of_equalities", "of_inequalities", "of_bounds", "words"),
    [(-1, -1, 1, "lambda"), (-1, -1, -1, "lambda and z"), (1, 1, -1, "z"), (-1, 1, 1, "the equalities' lambda")],
)
def test_other_sign_conventions_get_a_hint(tmp_path, of_equalities, of_inequalities, of_bounds, words):
    qp = planted.optimal()
    lam = qp.lam * np.where(np.arange(30) < qp.equalities, of_equalities, of_inequalities)
    assert f"with {words} negated" in grade(tmp_path, qp, x=qp.x, lam=lam, z=of_bounds * qp.z, status=1)["hints"][0]


def test_a_nan_fails(tmp_path):
    qp = planted.optimal()
    assert grade(tmp_path, qp, x=np.r_[qp.x[:-1], np.nan], status=1)["failed"] == ["finite"]


@pytest.mark.parametrize(
    ("make", "answer", "failed"),
    [
        (planted.optimal, {"claims": {"status": "infeasible"}}, ["status"]),
        (planted.infeasible, {"claims": {"status": "infeasible"}}, []),
        (planted.infeasible, {"claims": {"status": "infeasible"}, "ray": np.full(31, 1e-9)}, []),
        (planted.infeasible, {"claims": {"status": "infeasible"}, "ray": np.eye(31)[-1] * 1e-9}, ["certificate"]),
        (planted.infeasible, {"claims": {"status": "infeasible"}, "ray": np.zeros(31)}, ["certificate"]),
        (planted.infeasible, {"x": np.zeros(40)}, ["status", "primal_residual"]),
        (planted.unbounded, {"x": np.ones(30)}, ["status"]),
        (planted.unbounded, {"claims": {"status": "unbounded"}, "ray": np.arange(30.0)}, ["certificate"]),
        (lambda: planted.unsolved(np.eye(2)), {"claims": {"status": "unbounded"}}, ["status"]),
    ],
)
def test_verdicts_on_whether_there_is_an_optimum(tmp_path, make, answer, failed):
    assert grade(tmp_path, make(), **answer, status=1 if failed else 0)["failed"] == failed


def test_one_triangle_of_q_is_not_blamed_on_the_solver(tmp_path):
    qp = planted.optimal()
    qp.Q = sp.triu(qp.Q)
    assert "both triangles" in grade(tmp_path, qp, x=qp.x, status=2)["error"]
