"""One recipe gives one file on any number of ranks, and the ranks share the work evenly."""

import shlex

import h5py
import numpy as np
import pytest

from support.program import generate, run, run_json

RECIPES = [
    "-n 30011 -m 20000 --rank 9000 --eig-max 1e6",
    "-n 9001 -m 12000 --method cholesky --bandwidth 7 --dense-rows 2 --bounds 3000 --optimum real",
    "-n 701 --preset infeasible --pairing independent --rotations 700",
    "-n 3 -m 2",
    "-n 9001 --bound-kind simplex --fixed-variables 9% --two-sided-rows 50% --free-rows 9% --least-squares --x-scale 9",
]


@pytest.mark.parametrize("recipe", RECIPES)
def test_same_bytes_on_any_number_of_ranks(tmp_path, recipe):
    alone = generate(tmp_path / "alone.h5", recipe).read_bytes()
    for ranks in (1, 2, 3, 7):
        assert generate(tmp_path / f"{ranks}.h5", recipe, ranks=ranks).read_bytes() == alone, f"{ranks} ranks"


@pytest.mark.sanitized
@pytest.mark.parametrize("recipe", ["-n 1 -m 0", "-n 2 -m 1 --dense-rows 1 --rank 1", "-n 300 --preset unbounded"])
def test_same_bytes_where_ranks_or_datasets_are_empty(tmp_path, recipe):
    assert generate(tmp_path / "a.h5", recipe, ranks=3).read_bytes() == generate(tmp_path / "b.h5", recipe).read_bytes()


@pytest.mark.sanitized
def test_wide_indices_change_the_type_and_nothing_else(tmp_path):
    generate(tmp_path / "narrow.h5", "-n 5001")
    generate(tmp_path / "wide.h5", "-n 5001 --wide-indices", ranks=2)
    run("verify", tmp_path / "wide.h5")
    with h5py.File(tmp_path / "narrow.h5") as narrow, h5py.File(tmp_path / "wide.h5") as wide:
        for matrix in "QA":
            assert (narrow[matrix]["indices"].dtype, wide[matrix]["indices"].dtype) == (np.int32, np.int64)
            for name in ("data", "indices", "indptr"):
                assert np.array_equal(narrow[matrix][name], wide[matrix][name])


def test_64_ranks_are_balanced_and_exchange_little(tmp_path):
    recipe = shlex.split("-n 200000 -m 150000 --rank 50000 --dense-rows 3 --no-verify")
    many = run_json("generate", "-o", tmp_path / "many.h5", *recipe, ranks=64)["per_rank"]
    few = run_json("generate", "-o", tmp_path / "few.h5", *recipe, ranks=2)["per_rank"]
    assert (tmp_path / "many.h5").read_bytes() == (tmp_path / "few.h5").read_bytes()
    for figure in ("rows", "nonzeros", "bytes_written"):
        assert 0 < many[figure]["max"] <= 1.05 * many[figure]["min"], figure
    assert 0 < many["bytes_exchanged"]["max"] <= few["bytes_exchanged"]["max"]
