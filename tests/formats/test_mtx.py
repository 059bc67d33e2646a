"""The export to Matrix Market folders, as SciPy reads them."""

import json

import h5py
import numpy as np
import scipy.io

from support.program import generate, run, run_json


def same_bits(left, right):
    return left.dtype == right.dtype == np.float64 and left.tobytes() == right.tobytes()


def test_scipy_reads_every_dataset_back_bit_for_bit(instance, tmp_path):
    path, problem = instance
    report = run_json("export", path, "--format", "mtx", "-o", tmp_path / "out")
    expected = {"Q.mtx", "A.mtx", "problem.json"}
    for name, stored in ("Q", problem.Q), ("A", problem.A):
        matrix = scipy.io.mmread(tmp_path / "out" / f"{name}.mtx").tocsr()
        assert matrix.shape == stored.shape and same_bits(matrix.data, stored.data)
        assert np.array_equal(matrix.indices, stored.indices) and np.array_equal(matrix.indptr, stored.indptr)
    facts = json.loads((tmp_path / "out" / "problem.json").read_text())
    assert (facts["m"], facts["n"], facts["equalities"]) == (*problem.A.shape, problem.equalities)
    assert facts.get("objective_constant", 0) == problem.constant
    with h5py.File(path) as file:
        assert facts.get("objective") == (problem.objective if "solution" in file else None)
        for name, dataset in [*file.items(), *file.get("solution", {}).items()]:
            if isinstance(dataset, h5py.Dataset) and dataset.size:
                expected.add(f"{name}.mtx")
                assert same_bits(scipy.io.mmread(tmp_path / "out" / f"{name}.mtx"), dataset[:])
    assert {file.name for file in (tmp_path / "out").iterdir()} == expected
    assert report["bytes"] == sum(file.stat().st_size for file in (tmp_path / "out").iterdir())


def test_force_replaces_an_earlier_export_and_keeps_other_files(awkward_file, tmp_path):
    run("export", awkward_file(), "--format", "mtx", "-o", tmp_path)
    (tmp_path / "notes.mtx").write_text("mine")
    unbounded = generate(tmp_path / "b.h5", "-n 12 --preset unbounded")
    assert "--force" in run("export", unbounded, "--format", "mtx", "-o", tmp_path, status=2).stderr
    assert (tmp_path / "lb.mtx").exists()
    run("export", unbounded, "--format", "mtx", "-o", tmp_path, "--force")
    assert not (tmp_path / "lb.mtx").exists() and (tmp_path / "ray.mtx").exists()
    assert (tmp_path / "notes.mtx").read_text() == "mine"
    facts = json.loads((tmp_path / "problem.json").read_text())
    assert (facts["status"], facts["objective"]) == ("unbounded", None)
