"""Whether a file is an instance of the suite."""

import h5py
import numpy as np
import pytest

from support.program import generate, run, run_json

NAME = "tiny-portfolio"
RECIPE = "--family portfolio --difficulty 4 -n 100"


def suite_check(path, name, status, **options):
    checks = run_json("verify", path, "--instance", name, status=status, **options)["checks"]
    return next(check for check in checks if check["name"] == "suite")


@pytest.mark.parametrize("options", ["", "--wide-indices"])
@pytest.mark.parametrize("ranks", [None, 2])
def test_a_file_is_recognised_however_it_is_stored(options, ranks, tmp_path):
    path = generate(tmp_path / "a.h5", f"--instance {NAME} {options}")
    assert f"it is {NAME} of qpforge-1" in run("verify", path, ranks=ranks).stdout
    assert suite_check(path, NAME, 0, ranks=ranks)["passed"]


@pytest.mark.parametrize("export", ["a.mps", "a.mat"])
def test_so_is_an_export_that_drops_the_stored_zeros(export, tmp_path):
    path = generate(tmp_path / "a.h5", "--instance tiny-cholesky")
    with h5py.File(path) as file:
        assert 0 in file["Q/data"][:]
    run("export", path, "-o", tmp_path / export)
    assert suite_check(tmp_path / export, "tiny-cholesky", 0, ranks=2)["passed"]


@pytest.mark.parametrize("dataset", ["Q/data", "A/data", "A/indices", "b", "lb", "ub"])
def test_every_part_of_the_problem_counts(dataset, tmp_path):
    path = generate(tmp_path / "a.h5", "--instance tiny-cholesky")
    with h5py.File(path, "r+") as file:
        last = np.flatnonzero(np.isfinite(file[dataset][:]))[-1]
        file[dataset][last] -= 1
    assert "its checksum is" in suite_check(path, "tiny-cholesky", 1)["detail"]


def test_another_file_is_not(tmp_path):
    path = generate(tmp_path / "a.h5", f"{RECIPE} --seed 12")
    assert not run_json("verify", path).get("instance")
    assert "its checksum is" in suite_check(path, NAME, 1)["detail"]
    assert "which has n = 5000" in suite_check(path, "small-portfolio", 1)["detail"]


def test_a_file_with_the_recipe_but_one_other_number_is_not(tmp_path):
    path = generate(tmp_path / "a.h5", f"--instance {NAME}")
    with h5py.File(path, "r+") as file:
        file["p"][3] += 1
    assert f"it is not {NAME}" in run("verify", path, status=1).stdout
