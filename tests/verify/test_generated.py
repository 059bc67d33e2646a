"""Files from `generate`, which carry checksums."""

import re
import shutil

import h5py
import numpy as np
import pytest

from support.planted import failures_of
from support.program import ROOT, generate, run, run_json

DATASETS = [f"{matrix}/{part}" for matrix in "QA" for part in ("data", "indices", "indptr")]
DATASETS += ["p", "b", "lb", "ub", "eigenvalues", "solution/x", "solution/lambda", "solution/z"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("generated") / "a.h5", "-n 300 -m 150 --preset box")


@pytest.fixture
def copy(original, tmp_path):
    return shutil.copy(original, tmp_path / "a.h5")


@pytest.mark.parametrize("dataset", DATASETS)
def test_the_smallest_change_to_any_dataset_fails(copy, dataset):
    with h5py.File(copy, "r+") as file:
        values = file[dataset][:]
        k = np.random.default_rng(1).choice(np.flatnonzero(np.isfinite(values)))
        file[dataset][k] = np.nextafter(values[k], np.inf) if values.dtype.kind == "f" else values[k] + 1
    failures = failures_of(copy, status=1)
    assert "structure" in failures or failures["checksums"]["detail"].endswith(f": /{dataset}")


@pytest.mark.parametrize(
    ("owner", "name"), [("solution", "primal_unique"), ("solution", "exact"), ("A", "rank"), ("Q", "eigenvalue_shift")]
)
def test_a_changed_claim_fails(copy, owner, name):
    with h5py.File(copy, "r+") as file:
        file[owner].attrs[name] = 0 if file[owner].attrs[name] == 1 else 1
    assert "checksums" in failures_of(copy, status=1)


@pytest.mark.parametrize(("change", "status"), [(0, 0), (1e-15, 1)])
def test_a_dataset_may_be_stored_anew_but_not_changed(copy, change, status):
    with h5py.File(copy, "r+") as file:
        values = file["eigenvalues"][:]
        del file["eigenvalues"]
        file.create_dataset("eigenvalues", data=values * (1 + change), compression="gzip")
    run("verify", copy, status=status)


@pytest.mark.parametrize("dataset", ["lb", "eigenvalues", "solution/z"])
def test_a_lost_optional_dataset_is_noticed(copy, dataset):
    with h5py.File(copy, "r+") as file:
        del file[dataset]
    assert f"/{dataset} is missing" in run("info", copy, status=2).stderr


@pytest.mark.sanitized
@pytest.mark.parametrize(
    "recipe",
    [
        "--preset " + name
        for name in ("degenerate", "singular", "badly-scaled", "near-parallel", "infeasible", "unbounded")
    ]
    + ["--method cholesky --rank 20", "--no-exact --optimum real --coefficients real --rank 20", "--wide-indices"],
)
def test_generated_claims_survive_deep_verification(tmp_path, recipe):
    assert not failures_of(generate(tmp_path / "a.h5", f"-n 100 {recipe}"), "--deep", status=0)


def test_memory_stays_within_its_bound(tmp_path):
    n, m = 400_000, 200_000
    path = generate(tmp_path / "a.h5", f"-n {n} -m {m} --no-verify")
    small = run_json("verify", generate(tmp_path / "b.h5", "-n 10"))["per_rank"]["peak_memory_bytes"]["max"]
    assert 0 < run_json("verify", path)["per_rank"]["peak_memory_bytes"]["max"] - small <= 48 * (n + m)


def test_the_documented_checksum_and_example_hold(original, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "file-format.md").read_text(), re.DOTALL):
        exec(example, names)
    assert not failures_of("own.h5", status=0)
    with h5py.File(original) as file:
        assert all(names["checksum"](file[name][:]) == file[name].attrs["checksum"] for name in DATASETS)
