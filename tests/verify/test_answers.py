"""Each condition on the planted answer is broken alone, in files that have no checksums to give the change away."""

import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import checks_of, failures_of, write
from support.program import run


@pytest.mark.sanitized
@pytest.mark.parametrize("make", [planted.optimal, planted.infeasible, planted.unbounded])
def test_true_answers_pass_with_zero_residuals(tmp_path, make):
    checks = checks_of(write(tmp_path / "a.h5", make()), "--deep", status=0)
    assert {check["absolute"] for name, check in checks.items() if name != "convexity"} == {None, 0}


def test_stationarity_names_the_worst_variable(tmp_path):
    qp = planted.optimal()
    j, k = np.flatnonzero(qp.x == 0)[:2]
    qp.p[[j, k]] += [0.25, -0.5]
    failures = failures_of(write(tmp_path / "a.h5", qp), status=1)
    size = abs(qp.Q) @ abs(qp.x) + abs(qp.p) + abs(qp.A.T) @ abs(qp.lam) + abs(qp.z)
    assert list(failures) == ["stationarity"]
    assert failures["stationarity"]["absolute"] == 0.5
    assert failures["stationarity"]["relative"] == 0.5 / size.max()
    assert f"worst at variable {k}\n" in run("verify", tmp_path / "a.h5", status=1).stdout


@pytest.mark.parametrize(
    ("vector", "index", "change", "check", "place"),
    [
        ("b", 1, 0.5, "feasibility", "row 1"),  # An equality with room to spare.
        ("b", 7, -0.5, "feasibility", "row 7"),
        ("b", 6, 0.5, "complementarity", "row 6"),
        ("lb", 2, 0.5, "feasibility", "variable 2"),
        ("ub", 3, -2.5, "feasibility", "variable 3"),
        ("lb", 0, -0.5, "complementarity", "variable 0"),
        ("lb", 0, -np.inf, "multiplier sign", "variable 0"),
        ("ub", 1, np.inf, "multiplier sign", "variable 1"),
    ],
)
def test_a_moved_limit_fails_its_own_check(tmp_path, vector, index, change, check, place):
    qp = planted.optimal()
    getattr(qp, vector)[index] += change
    failures = failures_of(write(tmp_path / "a.h5", qp), status=1)
    assert {name: failure["detail"] for name, failure in failures.items()} == {check: f"worst at {place}"}


def test_a_negative_multiplier_fails_only_on_an_inequality(tmp_path):
    qp = planted.optimal()
    qp.equalities -= 1
    assert list(failures_of(write(tmp_path / "a.h5", qp))) == ["multiplier sign"]


def test_an_exact_instance_gets_no_allowance_for_rounding(tmp_path):
    qp = planted.optimal()
    qp.p[5] += 2.0**-44
    assert "claims to be exact" in failures_of(write(tmp_path / "a.h5", qp))["stationarity"]["detail"]
    qp.claims["exact"] = 0
    assert not failures_of(write(tmp_path / "a.h5", qp))


def test_overflow_is_a_failure(tmp_path):
    qp = planted.at_origin(sp.csr_matrix([[1e200, -1e200], [-1e200, 1e200]]), objective=0.0)
    qp.x[:] = 1e200
    assert set(failures_of(write(tmp_path / "a.h5", qp))) == {"stationarity", "objective"}


COUNTS = {"active_inequalities": 8, "weakly_active_inequalities": 9, "inactive_inequalities": 9}
COUNTS |= {"active_bounds": 16, "weakly_active_bounds": 8, "inactive_bounds": 8}


@pytest.mark.parametrize(
    ("claims", "failed"),
    [
        ({}, []),
        ({"objective": 1e-3}, ["objective"]),
        ({"weakly_active_inequalities": 10, "inactive_inequalities": 8}, ["inequality counts"]),
        ({"active_inequalities": 9}, ["inequality counts"]),
        ({"weakly_active_bounds": 7}, ["bound counts"]),
        ({"status": "unbounded"}, ["solution"]),
    ],
)
def test_claims_are_held_against_the_numbers(tmp_path, claims, failed):
    qp = planted.optimal()
    qp.claims |= COUNTS | claims
    assert list(failures_of(write(tmp_path / "a.h5", qp))) == failed


@pytest.mark.parametrize(
    ("make", "vector", "index", "value", "check"),
    [
        (planted.infeasible, "ray", 9, 2, "ray cancellation"),
        (planted.infeasible, "ray", slice(None), 0, "ray margin"),
        (planted.infeasible, "ray", slice(None), -1, "ray sign"),
        (planted.infeasible, "b", 3, 100, "ray margin"),
        (planted.unbounded, "ray", 20, 2, "ray curvature"),
        (planted.unbounded, "ray", slice(None), 0, "ray descent"),
        (planted.unbounded, "p", 3, 29, "ray descent"),
        (planted.unbounded, "ub", 20, 1e20, "ray feasibility"),
        (planted.unbounded, "x", 20, -1, "feasibility"),
        (planted.unbounded, "b", 2, 1, "feasibility"),
    ],
)
def test_damaged_certificates_fail(tmp_path, make, vector, index, value, check):
    qp = make()
    getattr(qp, vector)[index] = value
    assert check in failures_of(write(tmp_path / "a.h5", qp), status=1)


def test_a_ray_may_not_leave_an_equality(tmp_path):
    qp = planted.unbounded()
    qp.equalities += 1
    assert list(failures_of(write(tmp_path / "a.h5", qp))) == ["ray feasibility"]


@pytest.mark.parametrize(("limit", "failed"), [(1.0, []), (2.0, ["ray margin"])])
def test_a_farkas_certificate_may_use_bounds(tmp_path, limit, failed):
    qp = planted.unsolved(sp.identity(2), [[1.0, 1.0]])
    qp.b[0], qp.lb, qp.ray, qp.z, qp.claims = limit, np.ones(2), np.ones(1), -np.ones(2), {"status": "infeasible"}
    assert list(failures_of(write(tmp_path / "a.h5", qp))) == failed
