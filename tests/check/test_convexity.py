"""The KKT conditions prove an optimum only of a convex problem."""

import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.planted import failures_of, write
from support.program import generate, run, run_json


def saddle_point(folder, Q):
    """x = 0 is stationary on the box from -1 to 1."""
    qp = planted.at_origin(sp.csr_matrix(Q))
    qp.z, qp.lb, qp.ub = qp.x, qp.x - 1, qp.x + 1
    return write(folder / "a.h5", qp)


def path_laplacian(n, lowered, scattered=False):
    differences = sp.diags([1.0, -1.0], [0, 1], (n - 1, n))
    Q = (differences.T @ differences - lowered * sp.identity(n)).tocsr()
    order = np.random.default_rng(1).permutation(n) if scattered else np.arange(n)
    return Q[order][:, order]


NOT_CONVEX = {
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


@pytest.mark.parametrize("seed", range(5))
def test_a_semidefinite_q_passes_in_spite_of_rounding(tmp_path, seed):
    random = np.random.default_rng(seed)
    factor = random.normal(size=(40 * seed + 1, 300)) * 10 ** random.uniform(-6, 6, 300)
    Q = factor.T @ factor
    path = saddle_point(tmp_path, (Q + Q.T) / 2)
    report = run_json("check", path, path)
    assert (report["convexity"], report["notes"]) == ("proven", [])


def test_the_report_says_where_convexity_was_assumed(tmp_path):
    for path in (
        saddle_point(tmp_path, path_laplacian(20_000, 0, scattered=True)),
        generate(tmp_path / "g.h5", "-n 2e4"),
    ):
        assert "was assumed to be convex" in run("check", path, path).stdout
        assert run_json("check", path, path)["convexity"] == "assumed"
    assert "was assumed to be convex" in run("verify", tmp_path / "a.h5").stdout


def test_a_generated_q_that_rounding_made_indefinite_is_never_called_proven(tmp_path):
    recipe = "-n 51 --seed 9501 --rotations 84 --angle 0.785 --spectrum clustered --eig-min 1e-9 --eig-max 1e9"
    path = generate(tmp_path / "g.h5", recipe)
    report = run_json("check", path, path)
    assert report["convexity"] == "assumed" and "only up to its rounding" in report["notes"][0]
    assert "may have made Q slightly indefinite" in run("verify", path).stdout
    assert "indefinite" not in run("verify", generate(tmp_path / "plain.h5", "-n 51")).stdout
