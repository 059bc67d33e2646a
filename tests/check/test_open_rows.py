"""A right-hand side of +∞ means no limit, in every command and in the Python package."""

import dataclasses

import numpy as np
import pytest
import qpsolvers
import scipy.io
import scipy.sparse as sp

import qpforge
from formats import hand_made
from support.planted import failures_of
from support.program import run, run_json

pytestmark = pytest.mark.every_build


@pytest.fixture
def qp():
    """Minimise ½x² - 3x subject to x ≤ 1 and 2x ≤ ∞."""
    answer = qpforge.Solution(x=np.ones(1), lam=np.array([2.0, 0]), objective=-2.5, exact=True, dual_unique=True)
    Q, A = sp.csr_matrix([[1.0]]), sp.csr_matrix([[1.0], [2.0]])
    return qpforge.Instance(Q=Q, p=np.array([-3.0]), A=A, b=np.array([1, np.inf]), solution=answer)


def saved(path, content):
    qpforge.save(path, content, force=True)
    return path


@pytest.mark.sanitized
@pytest.mark.parametrize("ranks", [None, 2])
def test_the_optimum_is_verified_and_passes(tmp_path, qp, ranks):
    path = saved(tmp_path / "a.h5", qp)
    assert run_json("verify", path, "--deep", ranks=ranks)["passed"]
    report = run_json("check", path, path, ranks=ranks)
    assert report["objective"] == -2.5
    for measure in "primal_residual", "dual_residual", "duality_gap":
        assert (report[measure]["absolute"], report[measure]["relative"]) == (0, 0)


def test_the_other_commands_take_it(tmp_path, qp):
    path = saved(tmp_path / "a.h5", qp)
    assert run_json("info", path)["inequalities"] == {"active": 1, "weakly_active": 0, "inactive": 1}
    assert run_json("solve", path, "-o", tmp_path / "s.h5")["objective"] == -2.5
    assert qpforge.load_solution(tmp_path / "s.h5").x.tolist() == [1]
    run("check", path, tmp_path / "s.h5")
    run("export", path, "-o", tmp_path / "a.mat")
    assert scipy.io.loadmat(tmp_path / "a.mat")["u"][:2, 0].tolist() == [1, 1e20]
    run("export", path, "-o", tmp_path / "a", "--format", "mtx")
    assert scipy.io.mmread(tmp_path / "a/b.mtx").ravel().tolist() == [1, np.inf]


def test_it_goes_to_qpsolvers_and_back(tmp_path, qp):
    problem = qpforge.load(saved(tmp_path / "a.h5", qp)).to_qpsolvers()
    assert qpforge.load(saved(tmp_path / "b.h5", problem)).b.tolist() == [1, np.inf]
    found = qpsolvers.solve_problem(problem, solver="osqp", eps_abs=1e-9, eps_rel=0)
    assert run_json("check", tmp_path / "a.h5", saved(tmp_path / "s.h5", found))["objective"] == pytest.approx(-2.5)


def test_an_open_row_takes_no_multiplier(tmp_path, qp):
    qp.solution.lam[:] = 0, 1
    path = saved(tmp_path / "a.h5", qp)
    assert "multiplier_sign" in run_json("check", path, path, status=1)["failed"]
    assert "multiplier sign" in failures_of(path, status=1)


@pytest.mark.parametrize("limit", [np.inf, 1e20])
def test_an_open_row_hides_no_violation(tmp_path, qp, limit):
    qp.b[1], qp.solution.x[0], qp.solution.lam[0] = limit, 3, 0
    path = saved(tmp_path / "a.h5", dataclasses.replace(qp, solution=dataclasses.replace(qp.solution, exact=False)))
    assert "primal_residual" in run_json("check", path, path, "--relative", status=1)["failed"]
    assert "feasibility" in failures_of(path, status=1)


@pytest.mark.parametrize(("limit", "equalities"), [(np.inf, 2), (-np.inf, 0), (np.nan, 0)])
def test_no_other_infinity_is_a_limit(tmp_path, qp, limit, equalities):
    qp.b[1] = limit
    with pytest.raises(qpforge.InputError, match="b"):
        qpforge.save(tmp_path / "a.h5", dataclasses.replace(qp, equalities=equalities))
    free = np.full(1, np.inf)
    path = hand_made.save(tmp_path / "a.h5", hand_made.Problem(qp.Q, qp.A, qp.p, qp.b, -free, free, equalities))
    assert "/b" in failures_of(path, status=1)["structure"]["detail"]
    for name, *rest in (
        ("check", saved(tmp_path / "s.h5", qp.solution)),
        ("solve",),
        ("export", "-o", tmp_path / "a.qps"),
    ):
        assert "b" in run(name, path, *rest, status=2).stderr.replace(str(tmp_path), "")
