"""Format version 2: rows with a lower side, and a constant in the objective."""

import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import two_sided, write, write_solution
from support.program import run_json


def grade(folder, qp, *options, claims=None, ranks=None, **vectors):
    answer = write_solution(folder / "answer.h5", claims=claims, **vectors)
    return run_json("check", write(folder / "a.h5", qp), answer, *options, ranks=ranks, status=None)


@pytest.mark.parametrize("ranks", [None, 3])
def test_the_measures_are_those_of_numpy(tmp_path, ranks):
    qp, rng = two_sided(planted.optimal(bounds=False), -3.25), np.random.default_rng(1)
    x, lam = qp.x + rng.normal(size=qp.x.size), qp.lam * rng.uniform(0.5, 2, qp.lam.size)
    low = np.r_[qp.b[:4], qp.b_lower[4:]]
    report = grade(tmp_path, qp, ranks=ranks, x=x, lam=lam)
    objective = x @ (qp.Q @ x) / 2 + qp.p @ x - 3.25
    expected = {
        "primal_residual": np.r_[qp.A @ x - qp.b, low - qp.A @ x].max(),
        "duality_gap": abs(x @ (qp.Q @ x + qp.p) + lam[lam < 0] @ low[lam < 0] + lam[lam > 0] @ qp.b[lam > 0]),
        "multiplier_sign": 0,
        "objective_error": abs(objective - qp.claims["objective"]),
    }
    assert {name: report[name]["absolute"] for name in expected} == pytest.approx(expected, rel=1e-12)
    assert report["objective"] == pytest.approx(objective, rel=1e-12)


@pytest.mark.parametrize("options", [(), ("--relative",)])
@pytest.mark.parametrize("constant", [1e13 / 3, -1e30])
def test_a_large_constant_neither_hides_an_error_nor_makes_one(tmp_path, constant, options):
    qp = planted.at_origin(sp.identity(1), [[1.0]], status="optimal", objective=0.05 - 0.1)
    qp.x, qp.p, qp.b = np.array([0.1**0.5]), np.array([-(0.1**0.5)]), np.ones(1)
    qp = two_sided(qp, constant)
    assert grade(tmp_path, qp, *options, x=qp.x)["passed"]
    wrong = grade(tmp_path, qp, *options, x=qp.x + 0.01)
    assert wrong["failed"] == ["objective_error"]
    assert wrong["objective_error"]["absolute"] == pytest.approx(5e-5)


def test_the_opposite_sign_convention_gets_a_hint(tmp_path):
    qp = two_sided(planted.optimal(bounds=False))
    (hint,) = grade(tmp_path, qp, x=qp.x, lam=-qp.lam)["hints"]
    assert "with lambda negated" in hint and "lambda <= 0 at its lower side" in hint


@pytest.mark.parametrize(("lower", "passed"), [(2.0, True), (1.0, False)])
def test_a_noisy_ray_is_refined_against_lower_sides(tmp_path, lower, passed):
    qp = planted.unsolved(sp.identity(2), [[1.0, 3.0], [1.0, 3.0]])
    qp.b_lower, qp.b = [lower, 0.0], [5.0, 1.0]
    assert grade(tmp_path, qp, claims={"status": "infeasible"}, ray=[-1.0, 1 - 1e-5])["passed"] == passed


@pytest.mark.parametrize(("lower", "failed"), [([0.0, 0.0], []), ([2.0, 0.0], ["status"]), ([0.0, 2.0], ["status"])])
def test_unbounded_needs_a_point_between_the_sides(tmp_path, lower, failed):
    qp = planted.unsolved(sp.diags([0.0, 1.0]), [[0.0, 1.0], [0.0, 1.0]])
    qp.p, qp.b_lower, qp.b = [-1.0, 0.0], lower, [3.0, 1.0]
    assert grade(tmp_path, qp, claims={"status": "unbounded"}, ray=[1.0, 0.0])["failed"] == failed
