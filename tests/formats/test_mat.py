"""The export to .mat files, as SciPy reads them."""

import h5py
import numpy as np
import scipy.io
import scipy.sparse as sp

from formats import hand_made
from support.program import run, run_json


def test_scipy_loads_the_layout_of_qpbenchmark(instance, tmp_path):
    path, problem = instance
    run("export", path, "-o", tmp_path / "a.mat")
    assert scipy.io.matlab.matfile_version(tmp_path / "a.mat") == (1, 0)
    mat = scipy.io.loadmat(tmp_path / "a.mat")
    rows, n = problem.A.shape
    assert (mat["n"].item(), mat["m"].item(), mat["r"].item()) == (n, rows + n, problem.constant)
    for name, dense in ("P", problem.Q.toarray()), ("A", np.vstack([problem.A.toarray(), np.eye(n)])):
        assert np.array_equal(mat[name].toarray(), dense)
        assert mat[name].tocsc().has_canonical_format and mat[name].nnz == np.count_nonzero(dense)
    row_lower = problem.lower_sides()
    for name, parts in ("q", [problem.p]), ("l", [row_lower, problem.lb]), ("u", [problem.b, problem.ub]):
        assert np.array_equal(mat[name], np.concatenate(parts).clip(-1e20, 1e20)[:, None])


def test_a_matrix_too_large_to_sort_in_memory_keeps_its_entries(tmp_path):
    m, n = 300_000, 8
    dense = np.random.default_rng(1).integers(0, 30, (m, n)).astype(float)
    assert np.count_nonzero(dense) > 2 * 2**20
    free = np.full(n, np.inf)
    problem = hand_made.Problem(sp.eye_array(n, format="csr"), sp.csr_array(dense), np.ones(n), np.ones(m), -free, free)
    run("export", hand_made.save(tmp_path / "a.h5", problem), "-o", tmp_path / "a.mat")
    A = scipy.io.loadmat(tmp_path / "a.mat")["A"]
    assert A.tocsc().has_canonical_format and np.array_equal(A.toarray()[:m], dense)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.h5", "a.mat"]


def test_past_the_limit_of_the_format_is_refused_at_once(tmp_path):
    n, entries = 14_000, 180_000_000
    free = np.full(n, np.inf)
    problem = hand_made.Problem(sp.csr_array((n, n)), sp.csr_array((0, n)), np.ones(n), np.ones(0), -free, free)
    with h5py.File(hand_made.save(tmp_path / "a.h5", problem), "a") as file:
        file["Q/indptr"][:] = np.linspace(0, entries, n + 1)
        for name, dtype in ("Q/data", "f8"), ("Q/indices", "i4"):
            del file[name]
            # One write to the end leaves a hole on the disk.
            file.create_dataset(name, (entries,), dtype, fill_time="never")[-1] = 0
    error = run("export", tmp_path / "a.h5", "-o", tmp_path / "a.mat", status=2).stderr
    assert "2.00 GiB a variable, and P would take 2.01 GiB" in error
    assert [path.name for path in tmp_path.iterdir()] == ["a.h5"]


def test_a_finite_bound_that_will_pass_for_infinite_gets_a_warning(awkward_file, tmp_path):
    (warning,) = run_json("export", awkward_file(ub=np.full(7, 1e20)), "-o", tmp_path / "a.mat")["warnings"]
    assert ": 7; qpbenchmark takes these for infinite" in warning
