"""The baselines must build right instances, or beating them would mean nothing. Nothing here is timed."""

import ctypes.util
import json
import runpy
import subprocess
import sys

import h5py
import numpy as np
import pytest
import scipy.linalg

import qpforge
from formats import hand_made
from support.program import LAUNCHER, PROGRAM, ROOT, environment, run

BENCHMARK = ROOT / "tools" / "benchmark"


@pytest.mark.parametrize(("method", "n"), [("jacobi", 400), ("jacobi", 401), ("cholesky", 400)])
def test_scipy_baselines_build_what_qpforge_does(tmp_path, method, n):
    path = tmp_path / "a.h5"
    nonzeros = runpy.run_path(str(BENCHMARK / "scipy_baseline.py"))["write_instance"](method, n, path)
    run("verify", path)
    problem = hand_made.load(path)
    assert nonzeros == problem.Q.nnz + problem.A.nnz and problem.A.nnz == 5 * (n // 2)
    eigenvalues = np.linalg.eigvalsh(problem.Q.toarray())
    if method == "jacobi":
        assert eigenvalues == pytest.approx(np.linspace(1, 10, n), abs=1e-12)
        assert np.median(np.diff(problem.Q.indptr)) == 22
    else:
        assert scipy.linalg.bandwidth(problem.Q.toarray()) == (10, 10) and eigenvalues[0] > 1
    with h5py.File(path) as file:
        assert 0.3 < file["solution/lambda"][:].mean() < 0.7


@pytest.mark.parametrize("family", ["control", "portfolio", "lasso"])
def test_scipy_families_have_the_shape_of_ours(tmp_path, family):
    runpy.run_path(str(BENCHMARK / "scipy_baseline.py"))["write_instance"](family, 4000, tmp_path / "a.h5")
    theirs = qpforge.load(tmp_path / "a.h5")
    ours = qpforge.generate(family=family, n=4000)
    assert theirs.A.has_canonical_format and theirs.A.data.all() and theirs.Q.data.all()
    sizes = [[*qp.A.shape, qp.equalities, qp.Q.nnz, qp.A.nnz] for qp in (theirs, ours)]
    assert sizes[0] == pytest.approx(sizes[1], rel=0.02)


@pytest.mark.skipif(not ctypes.util.find_library("tmglib"), reason="LAPACK's libtmglib is not installed")
def test_dlatms_builds_the_spectrum_that_is_asked():
    band = np.array(runpy.run_path(str(BENCHMARK / "dlatms_baseline.py"))["lower_band"](60)).reshape(60, -1).T
    assert np.count_nonzero(band[10]) == 50
    assert scipy.linalg.eigvals_banded(band, lower=True) == pytest.approx(np.linspace(1, 10, 60), abs=1e-12)


def benchmark(tmp_path, *arguments):
    folders = ["--memory-dir", tmp_path, "--disk-dir", tmp_path, "-o", tmp_path / "out"]
    line = [sys.executable, BENCHMARK / "run.py", "--quick", "--program", PROGRAM, "--launcher", " ".join(LAUNCHER)]
    done = subprocess.run([*line, *folders, *arguments], env=environment(), capture_output=True, text=True, timeout=250)
    assert [path.name for path in tmp_path.iterdir()] == ["out"], done.stderr
    return done, json.loads((tmp_path / "out" / "results.json").read_text())


def test_the_benchmark_reports_and_leaves_no_files(tmp_path):
    sections = ["paths", "scipy", "generator", "python", "requests", "two-ranks", "exports", "imports"]
    done, results = benchmark(tmp_path, "-n", "2e4", "--scipy-n", "1e3", *sections)
    assert done.returncode == 0, done.stderr
    assert list(results["sections"]) == sections
    figures = {figure["name"]: figure for section in results["sections"].values() for figure in section}
    ratio = figures["jacobi: SciPy + h5py"]["value"] / figures["jacobi: qpforge"]["value"]
    assert figures["jacobi: faster than SciPy"]["value"] == pytest.approx(ratio)
    plan = figures["copies: plan against generate"]
    assert plan["met"] == (1 / 1.5 <= plan["value"] <= 1.5)
    assert "| scipy | lasso: faster than SciPy |" in done.stdout and "\n| window 32 |" in done.stdout
    assert (tmp_path / "out" / "results.png").read_bytes().startswith(b"\x89PNG")


def test_a_section_that_cannot_fit_is_reported_and_not_run(tmp_path):
    done, results = benchmark(tmp_path, "-n", "1e14", "disk")
    assert done.returncode == 1 and "are free" in results["not_measured"]["disk"]
