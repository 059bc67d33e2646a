"""Two-sided rows, the objective's constant and blocks."""

from dataclasses import replace

import h5py
import numpy as np
import pytest
import qpsolvers
from numpy.testing import assert_array_equal

import qpforge
from qpforge import Block, Blocks
from support.program import run, run_json


@pytest.fixture
def path(two_sided, tmp_path):
    qpforge.save(tmp_path / "qp.h5", two_sided)
    return tmp_path / "qp.h5"


def test_what_is_saved_loads_back(two_sided, path):
    loaded = qpforge.load(path)
    assert_array_equal(loaded.b_lower, two_sided.b_lower)
    assert (loaded.objective_constant, loaded.blocks) == (7.5, two_sided.blocks)
    x = two_sided.solution.x
    assert loaded.solution.objective == x @ two_sided.Q @ x / 2 + two_sided.p @ x + 7.5
    assert_array_equal(qpforge.load(path, rows=range(2, 4)).b_lower, two_sided.b_lower[2:4])


def test_the_program_verifies_it_and_grades_a_solvers_answer(two_sided, path, tmp_path):
    run("verify", path)
    qpforge.save(tmp_path / "answer.h5", qpsolvers.solve_problem(two_sided.to_qpsolvers(), "piqp"))
    report = run_json("check", path, tmp_path / "answer.h5")
    assert report["lambda_error"]["absolute"] < 1e-6
    assert report["objective"] == pytest.approx(qpforge.load_solution(path).objective)


@pytest.mark.parametrize(
    ("change", "version"),
    [({"b_lower": None}, 2), ({"objective_constant": 0}, 2), ({"b_lower": None, "objective_constant": 0}, 1)],
)
def test_a_file_has_the_oldest_version_that_holds_it(two_sided, tmp_path, change, version):
    qpforge.save(tmp_path / "qp.h5", replace(two_sided, **change))
    with h5py.File(tmp_path / "qp.h5") as file:
        assert file.attrs["format_version"] == version
    assert run_json("info", tmp_path / "qp.h5")["format_version"] == version


def test_qpsolvers_gets_equalities_then_upper_sides_then_lower_sides(two_sided):
    problem, A = two_sided.to_qpsolvers(dense=True), two_sided.A.toarray()
    assert_array_equal(problem.A, A[[0, 2]])
    assert_array_equal(problem.b, two_sided.b[[0, 2]])
    assert_array_equal(problem.G, np.vstack([A[[1, 3]], -A[[1, 3, 4]]]))
    assert_array_equal(problem.h, np.r_[two_sided.b[[1, 3]], -two_sided.b_lower[[1, 3, 4]]])


def test_a_split_problem_is_saved_with_its_rows_joined(two_sided, tmp_path):
    problem = two_sided.to_qpsolvers(dense=True)
    qpforge.save(tmp_path / "qp.h5", problem)
    loaded = qpforge.load(tmp_path / "qp.h5")
    assert (loaded.A != two_sided.A).nnz == 0
    assert_array_equal(loaded.row_sides(), two_sided.row_sides())
    problem.G[0, 0] = 5
    with pytest.raises(qpforge.InputError, match="two halves"):
        qpforge.save(tmp_path / "changed.h5", problem)


def test_a_problem_that_gained_a_row_keeps_the_solvers_order(two_sided):
    problem = two_sided.to_qpsolvers(dense=True)
    problem.G, problem.h = np.vstack([problem.G, np.ones(6)]), np.r_[problem.h, 100]
    found = qpsolvers.solve_problem(problem, "quadprog")
    assert_array_equal(qpforge.Solution.from_qpsolvers(found).lam, np.r_[found.y, found.z])


def test_anything_may_stand_below_a_leading_equality(two_sided, tmp_path):
    two_sided.b_lower[0] = np.nan
    qpforge.save(tmp_path / "qp.h5", two_sided)
    assert_array_equal(qpforge.load(tmp_path / "qp.h5").row_sides(), two_sided.row_sides())
    assert np.isnan(two_sided.b_lower[0])


def test_vectors_are_viewed_by_block(two_sided, small, path):
    x = two_sided.solution.x
    parts = two_sided.view_variables(x)
    assert {name: part.tolist() for name, part in parts.items()} == {"states": [[1, 2], [-1, 0.5]], "inputs": [3, -2]}
    assert np.shares_memory(parts["states"], x)
    assert_array_equal(two_sided.view_rows(two_sided.b)["links"], two_sided.b)
    for instance, message in (
        (two_sided, "6 variables"),
        (small, "no blocks"),
        (qpforge.load(path, rows=range(4)), "whole"),
    ):
        with pytest.raises(qpforge.InputError, match=message):
            instance.view_variables(x[:4])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"b_lower": np.zeros(4)}, "b_lower has 4 entries, not 5"),
        ({"b_lower": np.full(5, np.inf)}, r"b_lower\[1\] is inf"),
        ({"objective_constant": np.nan}, "objective_constant is nan, but must be finite"),
        ({"objective_constant": "1"}, "not a real number"),
        ({"blocks": Blocks((Block("few", 0, ("i",), (5,)),))}, "covers 5 of 6"),
        ({"blocks": Blocks((Block("two words", 0, ("i",), (6,)),))}, "two words"),
        ({"blocks": Blocks(rows=(Block("rows", 0, ("i", "j"), (5,)),))}, "but the shape"),
    ],
)
def test_a_bad_problem_is_refused(two_sided, tmp_path, change, message):
    with pytest.raises(qpforge.InputError, match=message):
        qpforge.save(tmp_path / "qp.h5", replace(two_sided, **change))


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("objective_constant", np.inf, "must be finite"),
        ("variable_blocks", "a 0 i=2\nb 3 i=3\n", "'b 3 i=3' where a block such as 'name 2 axis=4'"),
        ("row_blocks", "a 0 i=3\n", "covers 3 of 5"),
        ("row_blocks", 5, "not a string"),
    ],
)
def test_a_damaged_attribute_gets_a_message(path, name, value, message):
    with h5py.File(path, "r+") as file:
        file.attrs[name] = value
    with pytest.raises(qpforge.InputError, match=message):
        qpforge.load(path)
