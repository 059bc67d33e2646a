"""Reading and writing files with qpforge.load and qpforge.save."""

import gzip
import subprocess
import sys
from dataclasses import replace

import h5py
import numpy as np
import pytest
import qpsolvers
import scipy.sparse as sp
from numpy.testing import assert_array_equal

import qpforge
from support.program import ROOT, generate, run, run_json


@pytest.fixture
def path(small, tmp_path):
    qpforge.save(tmp_path / "small.h5", small)
    return tmp_path / "small.h5"


def assert_same_problem(loaded, given):
    for name in ("Q", "A"):
        assert_array_equal(getattr(loaded, name).toarray(), getattr(given, name).toarray())
    for name in ("p", "b", "lb", "ub", "equalities"):
        assert_array_equal(getattr(loaded, name), getattr(given, name))


def test_what_is_saved_loads_back_and_the_program_verifies_it(small, path):
    loaded = qpforge.load(path)
    assert_same_problem(loaded, small)
    for name in ("x", "lam", "z", "status", "exact", "primal_unique", "dual_unique"):
        assert_array_equal(getattr(loaded.solution, name), getattr(small.solution, name))
    assert loaded.solution.objective == -22.25 / 2 + 3 + 0.75  # -xᵀQx/2 - bᵀλ - xᵀz
    run("verify", path)


def test_a_qpsolvers_problem_and_its_solution_can_be_saved_and_graded(small, path, tmp_path):
    qpforge.save(tmp_path / "problem.h5", small.to_qpsolvers(dense=True))
    assert_same_problem(qpforge.load(tmp_path / "problem.h5"), small)
    qpforge.save(tmp_path / "answer.h5", qpsolvers.solve_problem(small.to_qpsolvers(), "piqp"))
    assert run_json("check", path, tmp_path / "answer.h5")["lambda_error"]["absolute"] < 1e-6
    with pytest.raises(qpforge.InputError, match="load_solution"):
        qpforge.load(tmp_path / "answer.h5")


def test_dense_integer_and_unsorted_input_is_normalised(tmp_path):
    unsorted = sp.csr_matrix(([1, 2, 3], [1, 0, 1], [0, 3]), shape=(1, 2))
    qpforge.save(tmp_path / "a.h5", qpforge.Instance(Q=[[2, 0], [0, 2]], p=[[1], [1]], A=unsorted, b=5))
    loaded = qpforge.load(tmp_path / "a.h5")
    assert (loaded.A.indices.tolist(), loaded.A.data.tolist(), loaded.solution) == ([0, 1], [2.0, 4.0], None)
    assert unsorted.indices.tolist() == [1, 0, 1]
    assert run_json("solve", tmp_path / "a.h5")["objective"] == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Q": np.triu(np.ones((4, 4)))}, r"not symmetric: Q\[0, 1\] is 1, but Q\[1, 0\] is 0; store both"),
        ({"Q": np.eye(3)}, "Q is 3 × 3"),
        ({"p": np.array([0, np.nan, 0, 0])}, r"p\[1\] is nan"),
        ({"A": np.full((3, 4), np.inf)}, "row 0 of A holds inf"),
        ({"b": np.full(3, np.inf), "equalities": 1}, r"b\[0\] is inf, but must be finite on an equality"),
        ({"eigenvalues": np.full(4, np.nan)}, r"eigenvalues\[0\] is nan"),
        ({"p": np.ones(4) * 1j}, "complex"),
        ({"b": np.ones(2)}, "b has 2 entries, not 3"),
        ({"lb": np.full(4, np.inf)}, r"lb\[0\] is inf"),
        ({"equalities": 4}, "from 0 to 3"),
        ({"solution": qpforge.Solution()}, "needs x"),
    ],
)
def test_a_bad_problem_is_refused_and_the_old_file_survives(small, path, change, message):
    before = path.read_bytes()
    with pytest.raises(qpforge.InputError, match=message):
        qpforge.save(path, replace(small, **change), force=True)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_overwriting_needs_force(small, path):
    with pytest.raises(qpforge.InputError, match="force=True"):
        qpforge.save(path, small.solution)
    qpforge.save(path, qpforge.Solution(status="infeasible"), force=True)
    assert qpforge.load_solution(path).status == "infeasible"


def test_a_range_of_rows_is_that_part_of_the_whole(tmp_path):
    path = generate(tmp_path / "a.h5", "-n 60 -m 30 --equalities 12 --bounds 50%")
    whole, part = qpforge.load(path), qpforge.load(path, rows=range(10, 45))
    assert (whole.Q[10:45] != part.Q).nnz == (whole.A[10:] != part.A).nnz == 0
    assert_array_equal(part.lb, whole.lb[10:45])
    assert_array_equal(part.solution.x, whole.solution.x[10:45])
    assert_array_equal(part.solution.lam, whole.solution.lam[10:])
    assert (part.equalities, part.n, part.m) == (2, 60, 20)
    assert qpforge.load(path, rows=slice(-5, None), constraints=range(0)).A.shape == (0, 60)
    with pytest.raises(qpforge.InputError, match="not a whole problem"):
        part.to_qpsolvers()


def test_rows_of_a_file_too_large_for_memory_can_be_read(tmp_path):
    n = 10**12
    with h5py.File(tmp_path / "huge.h5", "w") as file:  # Chunks that are never written take no space.
        file.attrs["format"] = "qpforge"
        for name, rows in (("Q", n), ("A", 0)):
            group = file.create_group(name)
            group.attrs["shape"] = (rows, n)
            group["data"], group["indices"] = np.full(min(rows, 1), 7.0), np.full(min(rows, 1), n - 1)
            group.create_dataset("indptr", (rows + 1,), "i8", chunks=True)[rows] = min(rows, 1)
        file.create_dataset("p", (n,), "f8", chunks=True)
        file["b"] = np.empty(0)
    assert qpforge.load(tmp_path / "huge.h5", rows=range(n - 2, n)).Q[1, n - 1] == 7
    with pytest.raises(qpforge.Error, match="rows=range"):
        qpforge.load(tmp_path / "huge.h5")


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("p", None, "/p is missing"),
        ("p", [1.0], "the length of /p calls for 2"),
        ("p", [b"a"] * 4, "must hold real numbers"),
        ("b", h5py.ExternalLink("other.h5", "b"), "/b is a link"),
        ("A/indices", [0, 1, 1, 2, 0, 4], "column outside"),
        ("A/indptr", [0, 5, 4, 6], "does not ascend"),
        ("@format_version", 3, "newer qpforge"),
        ("@format", "other", "not a qpforge instance"),
        ("@equalities", 9, "A has 3 rows"),
    ],
)
def test_a_damaged_file_gets_a_message(path, name, value, message):
    with h5py.File(path, "r+") as file:
        owner = file.attrs if name.startswith("@") else file
        del owner[name.lstrip("@")]
        if value is not None:
            owner[name.lstrip("@")] = value
    with pytest.raises(qpforge.InputError, match=rf"small\.h5: .*{message}"):
        qpforge.load(path)


def test_a_cut_or_unfinished_file_gets_a_message(path):
    whole = path.read_bytes()
    for content, message in (
        (whole[:900], "damaged"),
        (b"", "not an HDF5"),
        (whole + b"qpforge partial\n", "--resume"),
    ):
        path.write_bytes(content)
        with pytest.raises(qpforge.InputError, match=message):
            qpforge.load(path)


def test_a_file_that_lost_its_bounds_is_not_taken_for_another_problem(tmp_path):
    qpforge.generate(n=10, preset="box", path=tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        del file["lb"]
    with pytest.raises(qpforge.InputError, match="/lb is missing"):
        qpforge.load(tmp_path / "a.h5")


def test_a_file_that_is_not_there_raises_pythons_own_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        qpforge.load(tmp_path / "none.h5")


def test_unsorted_columns_and_a_foreign_recipe_load_as_they_are(path):
    with h5py.File(path, "r+") as file:
        file["A/indices"][:2] = [1, 0]
        file.attrs["recipe"] = np.bytes_(b"made by hand, caf\xe9")
    loaded = qpforge.load(path)
    assert (loaded.A.indices[:2].tolist(), loaded.recipe) == ([1, 0], None)


def test_an_error_leaves_no_file_open(path):
    """While a file stays open, HDF5 goes on showing its old contents."""
    with pytest.raises(qpforge.InputError) as first:
        qpforge.load(path, rows=range(0, 4, 2))
    with pytest.raises(qpforge.InputError) as second:
        qpforge.check(path, [1])
    with h5py.File(path, "r+") as file:
        file.attrs["equalities"] = 0
    assert qpforge.load(path).equalities == 0 and first.tb and second.tb


def test_what_is_saved_has_checksums_but_no_claims_about_matrices_that_may_have_changed(tmp_path):
    qp = qpforge.generate(n=10)
    qpforge.save(tmp_path / "a.h5", qp)
    loaded = qpforge.load(tmp_path / "a.h5")
    assert (qp.claims.rank, loaded.claims, loaded.recipe) == (5, qpforge.Claims(), None)
    assert {check.name: check.passed for check in qpforge.verify(tmp_path / "a.h5").checks}["checksums"]


def test_random_damage_gives_our_error_and_a_quiet_exit(path):
    script = """if True:
        import sys, numpy, qpforge
        sound, rng, refused = numpy.fromfile(sys.argv[1], numpy.uint8), numpy.random.default_rng(0), 0
        for _ in range(200):
            data = sound.copy()
            data[rng.choice(numpy.flatnonzero(sound), 3)] = rng.choice([0, 32, 255], 3)
            data.tofile(name := f"{sys.argv[1]}.{_}")
            try:
                qpforge.load(name)
            except qpforge.Error:
                refused += 1
        print(refused)"""
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stderr) == (0, "") and int(done.stdout) > 100


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.longdouble, ">f8", np.int8])
def test_any_type_of_number_loads(path, kind):
    with h5py.File(path, "r+") as file:
        del file["p"]
        file["p"] = np.array([1, -2, 0, 100], dtype=kind)
    assert qpforge.load(path).p.tolist() == [1, -2, 0, 100]


def test_saving_spares_an_unfinished_run_of_generate(small, tmp_path):
    run_so_far = gzip.decompress((ROOT / "tests/store/release-1/stopped.h5.partial.gz").read_bytes())
    (tmp_path / "a.h5.partial").write_bytes(run_so_far)
    with pytest.raises(qpforge.InputError, match="unfinished run"):
        qpforge.save(tmp_path / "a.h5", small)
    assert (tmp_path / "a.h5.partial").read_bytes() == run_so_far
    qpforge.save(tmp_path / "a.h5", small, force=True)


def test_a_failed_write_is_an_os_error(small, tmp_path):
    with pytest.raises(OSError, match="too long"):
        qpforge.save(tmp_path / ("a" * 250), small)


def test_an_instance_that_release_1_pickled_has_the_newer_fields(small, tmp_path):
    for name in ("b_lower", "objective_constant", "blocks", "claims", "recipe"):
        del vars(small)[name]
    qpforge.save(tmp_path / "a.h5", small)
    assert qpforge.verify(small)
