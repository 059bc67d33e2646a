"""The proof behind each finding accepts true answers and no others."""

from dataclasses import replace

import numpy as np
import pytest

import qpforge
from qpforge.families import FAMILIES
from qpforge.fuzz import exact_proof
from qpforge.fuzz.planted import Planted
from qpforge.fuzz.rational import definiteness


def is_proven(qp):
    return exact_proof.is_proven(Planted.from_instance(qp))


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


@pytest.mark.parametrize(
    ("corner", "expected"), [(1 + 2**-52, "definite"), (1, "semidefinite"), (1 - 2**-53, "unproven")]
)
@pytest.mark.parametrize("padding", [0, 200])
def test_one_bit_decides_definiteness(corner, expected, padding):
    Q = np.eye(3 + padding)
    Q[:3, :3] = [[1, 1, 1], [1, 2, 1], [1, 1, corner]]
    assert definiteness(Q) == expected


def test_a_file_says_exact_only_if_doubles_need_no_rounding():
    def claims(big):
        x, Q = np.ones(3), np.diag([1.0, 2, 3])
        qp = qpforge.Instance(Q=Q, p=-Q @ x, A=np.array([[big, 1, -big]]), b=np.ones(1), equalities=1)
        qp.solution = qpforge.Solution(x=x, lam=np.zeros(1))
        assert is_proven(qp)
        return exact_proof.with_proven_claims(Planted.from_instance(qp)).solution

    assert claims(2.0**40).exact and claims(2.0**40).primal_unique
    assert not claims(2.0**60).exact
