"""Format version 2: rows with a lower side, and a constant in the objective."""

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import checks_of, failures_of, two_sided, write
from support.program import run_json

# Rows of two_sided(optimal()), which have both sides, or only the lower one.
ACTIVE_BELOW, ACTIVE_ABOVE, SLACK, ONLY_LOWER = 9, 12, 5, 15


def add_checksums(path, *names):
    with h5py.File(path, "r+") as file:
        for name in names:
            words = file[name][:].view(np.uint64)
            h = words + np.arange(1, words.size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
            h = (h ^ h >> np.uint64(32)) * np.uint64(0xD6E8FEB86659FD93)
            file[name].attrs["checksum"] = (h ^ h >> np.uint64(32)).sum()
    return path


@pytest.mark.sanitized
@pytest.mark.parametrize("ranks", [None, 3])
@pytest.mark.parametrize("make", [planted.optimal, planted.infeasible, planted.unbounded])
def test_a_true_answer_passes(tmp_path, make, ranks):
    report = run_json("verify", write(tmp_path / "a.h5", two_sided(make(), 7.5)), ranks=ranks)
    assert all(check["absolute"] in (0, None) for check in report["checks"])


@pytest.mark.parametrize(
    ("vector", "row", "change", "failed"),
    [
        ("b_lower", ACTIVE_BELOW, 0.5, ["feasibility", "complementarity"]),
        ("b_lower", ACTIVE_BELOW, -0.5, ["complementarity"]),
        ("b_lower", ACTIVE_BELOW, -np.inf, ["multiplier sign", "complementarity"]),
        ("b_lower", ONLY_LOWER, -np.inf, ["multiplier sign"]),
        ("b_lower", SLACK, 100, ["feasibility"]),  # The sides cross.
        ("b_lower", ACTIVE_ABOVE, 5, []),  # An equality.
        ("b", ACTIVE_BELOW, -5, []),
        ("b_lower", SLACK, np.inf, ["structure"]),
        ("b_lower", SLACK, np.nan, ["structure"]),
    ],
)
def test_a_moved_side(tmp_path, vector, row, change, failed):
    qp = two_sided(planted.optimal())
    getattr(qp, vector)[row] += change
    failures = failures_of(write(tmp_path / "a.h5", qp), ranks=3 if change == 0.5 else None)
    assert list(failures) == failed
    assert all(f" {row}" in check["detail"] for check in failures.values())


def test_a_multiplier_must_press_on_the_side_that_is_tight(tmp_path):
    qp = two_sided(planted.optimal())
    qp.b_lower[ACTIVE_BELOW] -= 5
    qp.b[ACTIVE_BELOW] -= 5
    assert list(failures_of(write(tmp_path / "a.h5", qp))) == ["complementarity"]


def test_the_objective_includes_the_constant(tmp_path):
    qp = two_sided(planted.optimal(), 0.25)
    qp.claims["objective"] -= 0.25
    assert failures_of(write(tmp_path / "a.h5", qp))["objective"]["absolute"] == 0.25
    assert not failures_of(write(tmp_path / "a.h5", two_sided(planted.optimal(), 1e20 / 3)))


def test_rows_are_counted_at_either_side(tmp_path):
    qp = two_sided(planted.optimal())
    qp.b_lower[SLACK], qp.b[SLACK] = -np.inf, np.inf
    qp.b[ACTIVE_BELOW] = qp.b_lower[ACTIVE_BELOW]
    qp.claims |= {"active_inequalities": 8, "weakly_active_inequalities": 9, "inactive_inequalities": 9}
    assert checks_of(write(tmp_path / "a.h5", qp), ranks=3)["inequality counts"]["passed"]


def test_a_farkas_ray_presses_on_lower_sides_and_bounds(tmp_path):
    qp = planted.unsolved(sp.identity(2), [[1.0, 1.0]])
    qp.b_lower, qp.b, qp.ub, qp.ray, qp.z = [3.0], [4.0], np.ones(2), [-1.0], np.ones(2)
    qp.claims = {"status": "infeasible", "exact": 1}
    assert checks_of(write(tmp_path / "a.h5", qp), status=0)["ray proof"]["passed"]
    qp.b_lower = [2.0]
    assert list(failures_of(write(tmp_path / "a.h5", qp))) == ["ray margin"]
    qp.b_lower = [-np.inf]
    assert "ray sign" in failures_of(write(tmp_path / "a.h5", qp))


def test_a_direction_must_not_leave_a_lower_side(tmp_path):
    qp = planted.unbounded()
    qp.b_lower = np.r_[np.full(9, -np.inf), -1e6]
    assert list(failures_of(write(tmp_path / "a.h5", qp))) == ["ray feasibility"]


def test_the_lower_sides_have_a_checksum(tmp_path):
    path = add_checksums(write(tmp_path / "a.h5", two_sided(planted.optimal())), "b_lower")
    assert checks_of(path, ranks=3)["checksums"]["passed"]
    with h5py.File(path, "r+") as file:
        file["b_lower"][SLACK] -= 1
    assert failures_of(path)["checksums"]["detail"].endswith("/b_lower")


def test_the_shortcut_for_large_exact_instances(tmp_path):
    qp = two_sided(planted.optimal(n=100_000, m=3000), 0.5)
    report = run_json("verify", add_checksums(write(tmp_path / "a.h5", qp), "Q/data"), ranks=3)
    without = run_json("verify", write(tmp_path / "b.h5", qp), ranks=3)
    assert report["per_rank"]["bytes_exchanged"]["max"] < without["per_rank"]["bytes_exchanged"]["max"]
    qp.b_lower[ACTIVE_BELOW] -= 1
    assert list(failures_of(add_checksums(write(tmp_path / "a.h5", qp), "Q/data"))) == ["complementarity"]
