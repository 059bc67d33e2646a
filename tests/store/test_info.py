"""What `qpforge info` says of a file."""

import filecmp

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from support import planted
from support.program import generate, run, run_json


def test_the_counts_of_a_generated_file_are_those_of_its_numbers(tmp_path):
    path = generate(tmp_path / "a.h5", "-n 200 -m 150 --equalities 10 --weakly-active 0.3")
    with h5py.File(path) as file:
        A = sp.csr_matrix(tuple(file["A"][part][:] for part in ("data", "indices", "indptr")), (150, 200))
        tight, pressed = (A @ file["solution/x"][:] == file["b"][:])[10:], file["solution/lambda"][10:] > 0
    counts = {"active": pressed.sum(), "weakly_active": (tight & ~pressed).sum(), "inactive": (~tight).sum()}
    info = run_json("info", path)
    assert (info["n"], info["m"], info["equalities"], info["nnz_a"]) == (200, 150, 10, A.nnz)
    assert info["inequalities"] == counts
    assert (
        "{active} active, {weakly_active} weakly active, {inactive} inactive".format(**counts)
        in run("info", path).stdout
    )


def test_a_file_from_h5py_is_counted(tmp_path):
    path = planted.write(tmp_path / "a.h5", planted.optimal())
    info = run_json("info", path, ranks=2)
    assert info["inequalities"] == {"active": 8, "weakly_active": 9, "inactive": 9}
    assert info["bounds"] == {"active": 16, "weakly_active": 8, "inactive": 8}
    assert "no recipe" in run("info", path, "--recipe", status=2).stderr


def test_version_2_and_its_blocks_are_shown(tmp_path):
    path = planted.write(tmp_path / "a.h5", planted.two_sided(planted.optimal(n=4010), -2.5))
    with h5py.File(path, "r+") as file:
        file.attrs.update(variable_blocks="states 0 stage=1000 state=4\nu 4000 input=10\n", recipe="n = 4010\n")
    info = run_json("info", path)
    assert (info["format_version"], info["objective_constant"], info["has_b_lower"]) == (2, -2.5, True)
    states = {"name": "states", "first": 0, "axes": [{"name": "stage", "size": 1000}, {"name": "state", "size": 4}]}
    inputs = {"name": "u", "first": 4000, "axes": [{"name": "input", "size": 10}]}
    assert info["blocks"] == {"variables": [states, inputs], "rows": []}
    assert info["inequalities"] == {"active": 8, "weakly_active": 9, "inactive": 9}
    text = run("info", path).stdout
    for words in "version 2", "two-sided", "-2.5", "states  1,000 stage x 4 state, from 0", "10 input, from 4,000":
        assert words in text


def test_bounds_are_counted_where_there_are_no_rows(tmp_path):
    qp = planted.optimal(m=0, equalities=0)
    del qp.lam
    info = run_json("info", planted.write(tmp_path / "a.h5", qp))
    assert info["bounds"] == {"active": 16, "weakly_active": 8, "inactive": 8}
    assert (info["format_version"], info["objective_constant"], info["has_b_lower"]) == (1, 0, False)


def test_a_file_with_no_solution(tmp_path):
    assert run_json("info", planted.write(tmp_path / "a.h5", planted.unsolved(np.eye(2))))["status"] is None


@pytest.mark.sanitized
@pytest.mark.parametrize(
    "recipe",
    ["--preset badly-scaled --seed 5", "--method cholesky", "-m 20 --x own.txt --lambda own.txt --eigenvalues own.txt"],
)
def test_the_recipe_gives_the_same_file(tmp_path, recipe):
    np.savetxt(tmp_path / "own.txt", np.random.default_rng(0).uniform(1, 2, 20))
    first = generate(tmp_path / "a.h5", f"-n 20 {recipe}", cwd=tmp_path)
    (tmp_path / "own.txt").unlink()
    (tmp_path / "a.cfg").write_text(run("info", first, "--recipe").stdout)
    assert filecmp.cmp(first, generate(tmp_path / "b.h5", "--config a.cfg", cwd=tmp_path), shallow=False)


def test_text_in_a_file_cannot_drive_the_terminal(tmp_path):
    path = planted.write(tmp_path / "a.h5", planted.optimal())
    with h5py.File(path, "r+") as file:
        file.attrs["recipe"] = "n = \x1b[2J"
    assert "n = ?[2J" in run("info", path).stdout
