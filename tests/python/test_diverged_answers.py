"""An answer with NaN or infinity is saved as it is, and graded as not finite."""

import shlex
import sys
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import qpforge
from support.program import run_json
from support.stress import campaign, table_of

DIVERGES = """
import sys, numpy, qpforge
qpforge.save(sys.argv[2], qpforge.Solution(x=numpy.full(qpforge.info(sys.argv[1]).n, numpy.nan)))
"""


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("name", ["x", "lam", "z"])
def test_a_diverged_answer_is_saved_and_fails_as_not_finite(small, tmp_path, name, value):
    diverged = getattr(small.solution, name).copy()
    diverged[1] = value
    qpforge.save(tmp_path / "problem.h5", small)
    qpforge.save(tmp_path / "answer.h5", replace(small.solution, **{name: diverged}))
    assert_array_equal(getattr(qpforge.load_solution(tmp_path / "answer.h5"), name), diverged)
    assert list(qpforge.check(small, tmp_path / "answer.h5").failed) == ["finite"]
    assert "finite" in run_json("check", tmp_path / "problem.h5", tmp_path / "answer.h5", status=1)["failed"]


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_certificate_is_saved_beside_a_point_of_nan(tmp_path, status):
    qp = qpforge.generate(n=30, preset=status)
    answer = qpforge.Solution(status=status, x=np.full(qp.n, np.nan), lam=np.full(qp.m, np.nan), ray=qp.solution.ray)
    qpforge.save(tmp_path / "answer.h5", answer)
    loaded = qpforge.load_solution(tmp_path / "answer.h5")
    for name in ("status", "x", "lam", "ray"):
        assert_array_equal(getattr(loaded, name), getattr(answer, name))


@pytest.mark.filterwarnings("error")
def test_an_instance_keeps_a_diverged_answer_which_verify_rejects(small, tmp_path):
    x = np.array([np.inf, -np.inf, 0, np.nan])
    qpforge.save(tmp_path / "a.h5", replace(small, solution=qpforge.Solution(x=x)))
    assert_array_equal(qpforge.load(tmp_path / "a.h5").solution.x, x)
    assert "/solution/x" in qpforge.verify(tmp_path / "a.h5").failures


def test_a_campaign_calls_a_diverged_answer_wrong_and_no_crash(tmp_path):
    solver = shlex.join([sys.executable, "-c", DIVERGES, "{instance}", "{solution}"])
    campaign("-o", tmp_path, "--presets", "plain", "--sizes", 4, "--seeds", 1, "--command", f"diverges={solver}")
    assert [(row["verdict"], "finite" in row["detail"]) for row in table_of(tmp_path)] == [("wrong", True)]
