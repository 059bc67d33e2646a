"""Problems whose answers can be worked out on paper."""

import numpy as np
import pytest

from formats import hand_made
from solve.problems import assert_infeasible, assert_optimal, problem, solve
from support.program import run

pytestmark = pytest.mark.sanitized
inf = np.inf


def nearest_to_3_4(**constraints):
    return problem(np.eye(2), [-3, -4], **constraints)


FEASIBLE = {
    "no constraints": ({}, [3, 4]),
    "one row": ({"A": [[1, 1]], "b": [1]}, [0, 1]),
    "an equality from below": ({"A": [[1, 1]], "b": [9], "equalities": 1}, [4, 5]),
    "repeated rows": ({"A": [[1, 1], [1, 1], [2, 2]], "b": [1, 1, 2]}, [0, 1]),
    "dependent equalities": ({"A": [[1, 0], [0, 1], [1, 1], [1, 0]], "b": [5, 1, 6, 5], "equalities": 4}, [5, 1]),
    "an inequality parallel to an equality": ({"A": [[1, 1], [-3, -3]], "b": [1, -3], "equalities": 1}, [0, 1]),
    "empty rows": ({"A": [[0, 0], [0, 0], [0, 0], [0, 1]], "b": [0, 0, 1, 2], "equalities": 1}, [3, 2]),
    "four rows through one vertex": ({"A": [[1, 0], [0, 1], [1, 1], [1, 2]], "b": [1, 1, 2, 3]}, [1, 1]),
    "one feasible point": ({"A": [[-1, 0], [0, -1], [1, 1]], "b": [-1, -2, 3]}, [1, 2]),
    "the tip of a cone": ({"A": [[3, 1], [1, 3], [1, 1]], "b": [0, 0, 0]}, [0, 0]),
    "both kinds of bound": ({"lb": [5, -inf], "ub": [inf, 0.1]}, [5, 0.1]),
    "a fixed variable": ({"lb": [7, -inf], "ub": [7, inf], "A": [[1, 1]], "b": [8]}, [7, 1]),
    "stand-ins for infinity": ({"lb": [-1e20] * 2, "ub": [1e20, 1], "A": [[1, 1], [1, 0]], "b": [1e20, inf]}, [3, 1]),
    "rows 30 decades apart": ({"A": [[1e-15, 0], [0, 1e15]], "b": [1e-15, 2e15]}, [1, 2]),
}

INFEASIBLE = {
    "opposite rows": {"A": [[1, 1], [-1, -1]], "b": [1, -2]},
    "a margin of 1e-9": {"A": [[1, 1], [-1, -1]], "b": [1, -1 - 1e-9]},
    "three rows, any two of which agree": {"A": [[-1, 0], [0, -1], [1, 1]], "b": [-1, -1, 1]},
    "equalities": {"A": [[1, 0], [0, 1], [1, 1]], "b": [1, 1, 3], "equalities": 3},
    "an empty row": {"A": [[1, 0], [0, 0]], "b": [0, -1]},
    "an empty equality": {"A": [[0, 0]], "b": [1], "equalities": 1},
    "a row and bounds": {"A": [[1, -1]], "b": [-5], "lb": [0, 0], "ub": [1, 1]},
    "a row and a fixed variable": {"A": [[1, 0]], "b": [4], "lb": [5, -inf], "ub": [5, inf]},
}


@pytest.mark.parametrize("case", FEASIBLE)
def test_the_optimum(tmp_path, case):
    constraints, x = FEASIBLE[case]
    qp = nearest_to_3_4(**constraints)
    answer = solve(tmp_path, qp)
    assert_optimal(qp, answer, 1e-15)
    assert answer.x == pytest.approx(x, rel=1e-15, abs=0)


@pytest.mark.parametrize("case", INFEASIBLE)
def test_the_certificate(tmp_path, case):
    qp = nearest_to_3_4(**INFEASIBLE[case])
    assert_infeasible(qp, solve(tmp_path, qp))


def test_equalities_that_agree_only_to_rounding_are_feasible(tmp_path):
    qp = nearest_to_3_4(A=[[1, 0], [1, 1e-3], [0, 1]], b=[0.1, 0.1 + 0.7e-3, 0.7], equalities=3)
    qp.b[1] = np.nextafter(qp.b[1], 1)
    answer = solve(tmp_path, qp)
    assert_optimal(qp, answer)
    assert answer.x == pytest.approx([0.1, 0.7], rel=1e-11)


def thin_wedge(angle, room):
    """Two rows meet at x_2 = 1 / angle and allow nothing nearer. The third allows `room` times that."""
    return problem(np.eye(2), [0, 0], A=[[1, -1], [-1, 1 - angle], [0, 1]], b=[-1, 0, room / angle])


@pytest.mark.parametrize("bits", [20, 30, 35, 37, 39, 41])
def test_the_far_tip_of_a_thin_wedge_is_found(tmp_path, bits):
    answer = solve(tmp_path, thin_wedge(2.0**-bits, room=2))
    assert answer.x == pytest.approx([2**bits - 1, 2**bits], rel=1e-12)


@pytest.mark.parametrize("bits", [35, 37, 39, 41])
def test_a_wedge_that_only_its_residuals_make_feasible_is_refused(tmp_path, bits):
    path = hand_made.save(tmp_path / "wedge.h5", thin_wedge(2.0**-bits, room=0.9))
    assert "may be infeasible" in run("solve", path, "-o", tmp_path / "answer.h5", status=1).stderr
    assert not (tmp_path / "answer.h5").exists()


@pytest.mark.parametrize("cost", [1e-100, 1e-12, 1e12, 1e100])
def test_the_scale_of_the_cost_does_not_matter(tmp_path, cost):
    qp = problem(cost * np.array([[2, 1], [1, 2]]), [-5 * cost, -6 * cost], A=[[1, 1], [1, 0]], b=[1, 4])
    assert solve(tmp_path, qp).x == pytest.approx([0, 1], abs=1e-15)
