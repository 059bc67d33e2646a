"""The KKT conditions prove an optimum only of a convex problem."""

import numpy as np
import pytest
import scipy.sparse as sp

import qpforge
from support import planted
from support.planted import failures_of, write
from support.program import generate, run, run_json


def saddle_point(folder, Q):
    """Write a problem with this Q on the box from -1 to 1, whose stored answer x = 0 is stationary."""
    qp = planted.at_origin(sp.csr_matrix(Q))
    qp.z, qp.lb, qp.ub = qp.x, qp.x - 1, qp.x + 1
    return write(folder / "a.h5", qp)


def path_laplacian(n, lowered, scattered=False):
    differences = sp.diags([1.0, -1.0], [0, 1], (n - 1, n))
    Q = (differences.T @ differences - lowered * sp.identity(n)).tocsr()
    order = np.random.default_rng(1).permutation(n) if scattered else np.arange(n)
    return Q[order][:, order]


def ring_laplacian(n, diagonal):
    return sp.diags([-1.0, -1, diagonal, -1, -1], [1 - n, -1, 0, 1, n - 1], (n, n))


NOT_CONVEX = {
    "a ring": lambda: ring_laplacian(5000, 1.9999),
    "a zero diagonal beside a tiny entry": lambda: [[1.0, 1e-200], [1e-200, 0]],
    "one variable": lambda: [[-1.0]],
    "a zero diagonal": lambda: [[0.0, 1], [1, 0]],
    "a positive diagonal": lambda: [[1.0, 2], [2, 1]],
    "barely": lambda: [[1.0, 1 + 1e-10], [1 + 1e-10, 1]],
    "beside a large entry": lambda: [[1e20, 0, 0], [0, 1, 2], [0, 2, 1]],
    "a long band": lambda: path_laplacian(100_000, 1e-6),
    "scattered": lambda: path_laplacian(500, 1e-6, scattered=True),
    "scattered and large": lambda: path_laplacian(20_000, 0.1, scattered=True),
}


@pytest.mark.sanitized
@pytest.mark.parametrize("case", NOT_CONVEX)
def test_a_stationary_point_of_a_nonconvex_problem_fails(tmp_path, case):
    path = saddle_point(tmp_path, NOT_CONVEX[case]())
    report = run_json("check", path, path, status=1, ranks=2 if "large" in case else None)
    assert (report["failed"], report["convexity"]) == (["convexity"], "refuted")
    assert report["hints"][0].startswith("Q is not convex")
    for depth in [], ["--deep"]:
        assert "convexity" in failures_of(path, *depth, status=1)


def gram_matrix(rows, columns, scale=1.0):
    factor = np.random.default_rng(rows).integers(-9, 10, (rows, columns)) * scale
    return np.triu(factor.T @ factor) + np.triu(factor.T @ factor, 1).T


def squared(matrix):
    return matrix @ matrix


CONVEX = {
    "of rank one": lambda: gram_matrix(1, 50),
    "dense and singular": lambda: gram_matrix(80, 150),
    "singular and badly scaled": lambda: gram_matrix(5, 9, 2.0 ** np.arange(-400, 500, 100)),
    "definite by its last digit": lambda: [[956722026041.0, 1548008755920], [1548008755920, 2504730781961]],
    "a singular ring": lambda: ring_laplacian(5000, 2),
    "scattered and singular": lambda: squared(path_laplacian(20_000, 0, scattered=True)),
}


@pytest.mark.parametrize("case", CONVEX)
def test_a_semidefinite_q_is_proven_so(tmp_path, case):
    path = saddle_point(tmp_path, CONVEX[case]())
    report = run_json("check", path, path, ranks=2 if "scattered" in case else None)
    assert (report["convexity"], report["notes"]) == ("proven", [])


FIBONACCI = [[832040.0, 1346269], [1346269, 2178309]]  # Its determinant is -1.


@pytest.mark.sanitized
@pytest.mark.parametrize("Q", [FIBONACCI, gram_matrix(40, 100, 0.1)], ids=["fibonacci", "rounded"])
def test_a_q_that_is_semidefinite_only_up_to_rounding_is_undecided(tmp_path, Q):
    path = saddle_point(tmp_path, Q)
    report = run_json("check", path, path, status=4)
    assert (report["convexity"], report["undecided"]) == ("undecided", ["convexity"])
    for depth in [], ["--deep"]:
        assert failures_of(path, *depth, status=4)["convexity"]["outcome"] == "undecided"
    twin = tmp_path / "twin.h5"
    assert "not proven optimal" in run("plant", path, "-o", twin).stderr
    assert run_json("check", twin, twin, status=4)["convexity"] == "undecided"
    assert "may have made Q slightly indefinite" in run("verify", twin).stdout
    run("plant", path, "-o", twin, "--round", "--force")
    assert run_json("check", twin, twin)["convexity"] == "proven"


def test_only_a_q_that_is_too_costly_to_factorise_is_assumed(tmp_path):
    generated = generate(tmp_path / "g.h5", "-n 2e4")
    qpforge.save(tmp_path / "own.h5", qpforge.load(generated))
    for path in generated, tmp_path / "own.h5":
        assert "was assumed to be convex" in run("check", path, path).stdout
        assert run_json("check", path, path)["convexity"] == "assumed"
    for depth in [], ["--deep"]:
        report = run_json("verify", tmp_path / "own.h5", *depth)
        assert any("was assumed to be convex" in note for note in report["notes"])
        assert "convexity" not in [check["name"] for check in report["checks"]]


def test_a_generated_q_that_rounding_made_indefinite_does_not_pass(tmp_path):
    recipe = "-n 51 --seed 9501 --rotations 84 --angle 0.785 --spectrum clustered --eig-min 1e-9 --eig-max 1e9"
    path = generate(tmp_path / "g.h5", recipe)
    assert run_json("check", path, path, status=1)["convexity"] == "refuted"
    assert "may have made Q slightly indefinite" in run("verify", path).stdout
    assert "indefinite" not in run("verify", generate(tmp_path / "plain.h5", "-n 51")).stdout
