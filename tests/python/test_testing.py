"""qpforge.testing, as a solver's author meets it."""

import re
import shlex
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import qpsolvers

import qpforge
from qpforge.testing import assert_solved, cases
from support.program import run

SUITE = """
import pytest
import qpforge

@pytest.mark.parametrize("case", qpforge.testing.cases(presets=["plain", "box"], sizes=[12], seeds=[4]))
def test_solver(case):
    qp = case.generate()
    qpforge.testing.assert_solved(qp, qp.solution.x + (qp.m == 0) * 0.25)
"""


def test_a_failure_in_a_users_suite_shows_its_name_the_residuals_and_a_command_that_works(tmp_path):
    (tmp_path / "test_mine.py").write_text(SUITE)
    output = subprocess.run(
        [sys.executable, "-m", "pytest", "-v"], cwd=tmp_path, capture_output=True, text=True, timeout=200
    ).stdout
    assert "test_solver[plain-n12-seed4] PASSED" in output and "test_solver[box-n12-seed4] FAILED" in output
    assert re.search(r"FAILED +primal residual +2\.50e-01", output)
    run(*shlex.split(re.search(r"To remake the instance: qpforge (.*)", output)[1]), cwd=tmp_path)
    assert np.array_equal(qpforge.load(tmp_path / "instance.h5").p, qpforge.generate(n=12, preset="box", seed=4).p)


def test_the_ready_cases_have_distinct_names_and_cover_all_with_an_optimum():
    names = [case.name for case in cases()]
    kinds = {"plain", *qpforge.PRESETS, *(f"{name}-difficulty3" for name in qpforge.FAMILIES)} - {
        "infeasible",
        "unbounded",
        *("overflow-factor", "overflow-row", "overflow-column"),
    }
    assert sorted(names) == sorted(f"{kind}-n{n}-seed1" for kind in kinds for n in (10, 100))


@pytest.mark.parametrize(
    "case", cases(presets=["plain", *qpforge.PRESETS], families=qpforge.FAMILIES, difficulties=[1, 5])
)
def test_the_planted_answer_passes(case):
    qp = case.generate()
    assert qpforge.verify(qp) and assert_solved(qp, qp.solution, tolerance=1e-7).notes == []


def test_strictly_convex_cases_suit_a_solver_that_needs_them():
    kept = cases(strictly_convex=True, sizes=30)
    assert 10 < len(kept) < len(cases(sizes=30))
    for case in kept:
        np.linalg.cholesky(case.generate().Q.toarray())


def test_options_reach_every_case_and_a_large_one_gets_a_window():
    (small, large) = cases(presets="degenerate", sizes=[1e3, 10], method="cholesky")
    assert small.options == {"n": 10, "preset": "degenerate", "seed": 1, "method": "cholesky"}
    assert large.options["window"] == 32
    for options, message in (
        ({"presets": "boks"}, "boks-n10-seed1: .*did you mean 'box'"),
        ({"n": 5}, "sets n itself"),
    ):
        with pytest.raises(qpforge.InputError, match=message):
            cases(**options)


def test_no_answer_fails_with_the_command():
    qp = qpforge.generate(n=10, preset="infeasible")
    for answer in (None, qpsolvers.solve_problem(qp.to_qpsolvers(dense=True), "quadprog"), qpforge.Solution()):
        with pytest.raises(AssertionError, match="--preset infeasible"):
            assert_solved(qp, answer)
    assert assert_solved(qp, qpforge.Solution(status="infeasible"))


def test_no_command_is_offered_for_an_instance_that_was_changed(small):
    qp, in_place = qpforge.generate(n=10), qpforge.generate(n=10)
    in_place.A.data[0] += 1
    for instance in (small, replace(qp, p=qp.p + 1), in_place):
        with pytest.raises(AssertionError, match="No recipe gives"):
            assert_solved(instance, np.full(instance.n, 9))
    with pytest.raises(AssertionError, match="too long for a command"):
        assert_solved(qpforge.generate(x=np.linspace(0, 1, 500)), np.full(500, 9))


def test_an_instance_needs_no_known_answer():
    qp = qpforge.generate(n=10, m=0)
    assert assert_solved(replace(qp, solution=None), qp.solution.x)
    with pytest.raises(AssertionError, match="FAILED"):
        assert_solved(replace(qp, solution=None, lb=np.full(10, -9.0)), qp.solution.x + 1)


def test_what_would_test_nothing_is_refused():
    with pytest.raises(qpforge.InputError, match="no case is left"):
        cases(presets="singular", strictly_convex=True)
