"""What `plan` says that a recipe crosses is true of the file."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import splu

import qpforge
from support.program import generate, run, run_json

LEAST_FILL = Path(__file__).parents[2] / "tools/python/scripts/least_fill.py"


def overflows(recipe):
    return {one.pop("matrix"): one for one in run_json("plan", *recipe.split())["overflows"]}


def least_fill(path):
    said = subprocess.run([sys.executable, LEAST_FILL, path], capture_output=True, text=True, check=True).stdout
    return int(re.search(r"factor, at least: (\S+)", said)[1].replace(",", ""))


@pytest.mark.parametrize(
    ("recipe", "crossed"),
    [
        ("--preset overflow-factor", "factor"),
        ("--preset overflow-row", "AtA"),
        ("--preset overflow-column", "AAt"),
        ("--preset overflow-factor -n 1000", ""),
        ("--preset overflow-factor --window 32", ""),
        ("-n 46340 --dense-rows 1", ""),
        ("-n 46341 --dense-rows 1", "AtA"),
        ("-n 1e6", "factor"),
        ("-n 1e6 -m 0", "factor"),
        ("-n 1e7 -m 0 --rotations 1e7", ""),  # Two sweeps only make cycles.
        ("-n 1e6 --window 50", ""),
        ("-n 3e8 --method cholesky --window 9", "Q KKT factor"),
        ("-n 1e8 --preset lp --window 200 --a-nnz-per-row 50", "A KKT factor"),
        ("-n 1e10 --family obstacle", "Q KKT factor"),
    ],
)
def test_the_resolved_recipe_decides_what_is_crossed(recipe, crossed):
    found = overflows(recipe)
    assert list(found) == crossed.split()
    assert all(one["entries"] >= 2**31 and one["proven"] == (name in ("AtA", "AAt")) for name, one in found.items())


def test_the_library_lists_the_same():
    assert qpforge.plan(preset="overflow-row").overflows == (qpforge.Overflow(matrix="AtA", entries=1e10, proven=True),)


def test_the_text_tells_a_bound_from_an_estimate():
    assert "AtA     at least 10,000,000,000 " in run("plan", "--preset", "overflow-row").stdout
    assert "factor  an estimated 2.6e+09 " in run("plan", "--preset", "overflow-factor").stdout
    assert "2^31" not in run("plan", "-n", 1000).stdout


@pytest.mark.parametrize(
    ("recipe", "product"),
    [
        ("--preset overflow-row", "AtA"),
        ("--preset overflow-column", "AAt"),
        ("--preset overflow-column --status unbounded --shuffle", "AAt"),
        ("-n 10 -m 3e5 --rank 5 --empty-rows 10% --dense-rows 2", "AAt"),
        ("-n 5e4 --family portfolio --difficulty 1", "AtA"),
        ("-n 3e5 --family energy --linear", "AtA"),
        ("-n 8e4 --family svm --difficulty 1", "AAt"),
        ("-n 10 -m 3e5 --single-point --near-parallel 2", ""),
        ("-n 2e5 --status infeasible --cause-size 6e4 --window 4 --near-parallel 50%", "AtA"),
    ],
)
def test_a_proven_count_is_backed_by_a_row_or_column_of_the_file(tmp_path, recipe, product):
    A = qpforge.load(generate(tmp_path / "long.h5", recipe)).A
    longest = {"AtA": int(np.diff(A.indptr).max()), "AAt": int(np.bincount(A.indices).max())}
    proven = {name: one["entries"] for name, one in overflows(recipe).items() if one["proven"]}
    assert list(proven) == product.split()
    assert all(entries <= longest[name] ** 2 for name, entries in proven.items())


@pytest.mark.parametrize("preset", ["overflow-factor", "overflow-row", "overflow-column"])
def test_an_overflow_preset_is_exact_and_small_on_disk(tmp_path, preset):
    path = generate(tmp_path / "preset.h5", f"--preset {preset}")
    assert qpforge.load(path).solution.exact
    assert path.stat().st_size < 40 << 20


def test_every_ordering_overflows_on_overflow_factor(tmp_path):
    bound = least_fill(generate(tmp_path / "factor.h5", "--preset overflow-factor"))
    assert bound > 2**31
    assert overflows("--preset overflow-factor")["factor"]["entries"] == pytest.approx(bound, rel=0.05)


@pytest.mark.parametrize("recipe", ["--preset overflow-factor", "--preset overflow-column", "-m 0", "--window 8"])
def test_a_real_factor_has_no_fewer_entries_than_the_bound(tmp_path, recipe):
    path = generate(tmp_path / "small.h5", f"-n 1200 {recipe}")
    qp = qpforge.load(path)
    kkt = sp.bmat([[qp.Q, qp.A.T], [qp.A, -sp.eye(qp.m)]], format="csc")
    factor = splu(kkt, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).L
    assert least_fill(path) <= factor.nnz
