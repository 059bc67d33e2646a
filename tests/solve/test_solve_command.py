"""The command `qpforge solve`: its trace, its files and its refusals."""

import resource

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from formats import hand_made
from solve.problems import problem, solve, solve_file
from support.program import run, run_json


@pytest.fixture
def instance(tmp_path):
    """The nearest point to (0, 0) with x + y ≥ 4, y ≥ 2.5 and x ≥ 2.5: the row comes in first and must leave again."""
    return hand_made.save(tmp_path / "a.h5", problem(np.eye(2), [0, 0], [[-1, -1]], [-4], lb=[2.5, 2.5]))


def plant(path, x):
    with h5py.File(path, "a") as file:
        file["solution/x"], file["solution/lambda"], file["solution/z"] = x, [0.0], [-2.5, -2.5]
        file["solution"].attrs.update({"status": "optimal", "objective": 6.25, "dual_unique": 1})


@pytest.mark.sanitized
def test_the_trace_shows_each_step(instance):
    steps = ["start", "add row 0", "add lower bound 0", "drop row 0", "add lower bound 1"]
    lines = [line.split() for line in run("solve", instance, "--trace").stdout.splitlines()]
    assert [" ".join(words[1:-1]) for words in lines[1:6]] == steps
    assert [float(words[-1]) for words in lines[1:6]] == [0, 4, 4.25, 4.25, 6.25]
    report = run_json("solve", instance, "--trace")
    assert (report["iterations"], report["drops"], report["objective"]) == (4, 1, 6.25)
    assert [step["iteration"] for step in report["trace"]] == [1, 2, 3, 4, 4]
    drop = {"iteration": 4, "action": "drop", "constraint": "row", "index": 0, "objective": pytest.approx(4.25)}
    assert report["trace"][3] == drop


def test_a_planted_answer_is_compared_and_never_used(instance):
    assert "planted" not in run_json("solve", instance)
    plant(instance, [2.5, 9.5])
    answer = solve_file(instance)
    assert answer.x.tolist() == [2.5, 2.5]
    assert answer.report["planted"] == {"status": "optimal", "distance": {"x": 7, "lambda": 0, "z": 0, "objective": 0}}
    assert "7.0e+00 in x" in run("solve", instance).stdout


def test_check_accepts_the_solution_file_and_the_certificate(instance, tmp_path):
    run("solve", instance, "-o", tmp_path / "answer.h5")
    run("check", instance, tmp_path / "answer.h5", "--tolerance", "1e-12")
    hand_made.save(instance, problem(np.eye(2), [0, 0], [[1, 1]], [4], lb=[2.5, 2.5]))
    assert "1 row and 2 bounds reads 0 <= -1" in run("solve", instance, "-o", tmp_path / "proof.h5").stdout
    run("check", instance, tmp_path / "proof.h5")


def test_no_file_is_lost(instance, tmp_path):
    before, output = instance.read_bytes(), tmp_path / "answer.h5"
    output.write_text("mine")
    assert "--force" in run("solve", instance, "-o", output, status=2).stderr
    run("solve", instance, "-o", instance, "--force", status=2)
    assert instance.read_bytes() == before
    hand_made.save(instance, problem([[-1]], [0]))
    run("solve", instance, "-o", output, "--force", status=2)
    assert output.read_text() == "mine" and sorted(tmp_path.iterdir()) == [instance, output]


def test_under_mpi_one_rank_answers(instance):
    assert run_json("solve", instance, ranks=2)["objective"] == 6.25


def test_compressed_files_with_narrow_types(instance):
    with h5py.File(instance, "a") as file:
        for name, dtype in {"Q/data": "f4", "Q/indices": "u1", "A/indptr": ">i2", "b": "i4"}.items():
            file.create_dataset(name, data=file.pop(name)[:], dtype=dtype, compression="gzip")
    assert run_json("solve", instance)["objective"] == 6.25


def singular_with_rounding():
    factor = np.random.default_rng(3).normal(size=(39, 40))
    return factor.T @ factor


BAD = {
    "Q is not symmetric: Q[0, 1] is 1, but Q[1, 0] is 0.5": problem([[2, 1], [0.5, 2]], [0, 0]),
    "store both triangles": problem([[2, 0], [1, 2]], [0, 0]),
    "not positive definite: its Cholesky pivot in row 1 is -3": problem([[1, 2], [2, 1]], [0, 0]),
    "not positive definite: its Cholesky pivot in row 0 is 0": problem([[0]], [1]),
    "not positive definite: it is singular": problem([[2, 2], [2, 2]], [0, 0]),
    "singular to working precision": problem(singular_with_rounding(), np.ones(40)),
    "Q is singular: variable 1 does not appear in it": problem(np.diag([1, 0, 1]), [0, 0, 0]),
    "that row depends on earlier ones": problem([[1, 1], [1, 1]], [0, 0]),
    "Q is indefinite, so the problem is not convex": problem([[0, 1], [1, 0]], [0, 0]),
    "p[1] is nan": problem(np.eye(2), [0, np.nan]),
    "b[0] is inf": problem([[1]], [0], [[1]], [np.inf], equalities=1),
    "lb[0] is inf": problem([[1]], [0], lb=[np.inf]),
    "lb[0] is 2, but ub[0] is 1": problem([[1]], [0], lb=[2], ub=[1]),
}


@pytest.mark.sanitized
@pytest.mark.parametrize("message", BAD)
def test_a_bad_problem_is_named(tmp_path, message):
    assert message in run("solve", hand_made.save(tmp_path / "a.h5", BAD[message]), status=2).stderr


def test_q_may_be_asymmetric_in_its_last_digit(tmp_path):
    qp = problem([[2, 1], [np.nextafter(1, 2), 2]], [-3, -3])
    assert solve(tmp_path, qp).x == pytest.approx([1, 1], rel=1e-15)


def test_an_answer_that_overflows_is_not_called_optimal(tmp_path):
    done = run("solve", hand_made.save(tmp_path / "a.h5", problem([[1e-200]], [1e200])), status=1)
    assert "double precision" in done.stderr and done.stdout == ""


def test_too_large_a_problem_is_refused_with_the_memory_it_needs(tmp_path):
    n = 32768 - 32
    free = np.full(n, np.inf)
    qp = hand_made.Problem(sp.eye_array(n, format="csr"), sp.csr_array((0, n)), np.ones(n), np.ones(0), -free, free)
    path = hand_made.save(tmp_path / "a.h5", qp)
    done = run("solve", path, status=3, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)))
    assert "too large" in done.stderr and "need 12.0 GiB of memory" in done.stderr
