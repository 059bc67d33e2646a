"""The proof behind docs/findings.md accepts true answers and no others."""

import runpy
from dataclasses import replace

import numpy as np
import pytest

import qpforge
from qpforge.families import FAMILIES
from support.program import ROOT

is_proven = runpy.run_path(str(ROOT / "tools/python/scripts/exact.py"))["is_proven"]


@pytest.mark.parametrize(
    ("preset", "part"), [("box", "z"), ("singular", "x"), ("infeasible", "ray"), ("unbounded", "ray")]
)
def test_one_changed_bit_breaks_the_proof(preset, part):
    qp = qpforge.generate(n=12, preset=preset)
    assert is_proven(qp)
    values = getattr(qp.solution, part)
    place = np.flatnonzero(values)[-1]
    values[place] = np.nextafter(values[place], np.inf)
    assert not is_proven(qp)


def test_a_saddle_point_is_no_optimum(small):
    assert is_proven(small)
    assert not is_proven(replace(small, Q=-small.Q, p=small.p + 2 * small.Q @ small.solution.x))


def test_a_multiplier_must_press_on_the_side_that_is_tight(two_sided):
    assert is_proven(two_sided)
    lam = two_sided.solution.lam * [1, -1, 1, 1, 1]
    p = -(two_sided.Q @ two_sided.solution.x + two_sided.A.T @ lam)
    assert not is_proven(replace(two_sided, p=p, solution=replace(two_sided.solution, lam=lam)))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("status", ["optimal", "infeasible"])
def test_each_family_is_proven(family, status):
    assert is_proven(qpforge.generate(family=family, n=30, status=status))
