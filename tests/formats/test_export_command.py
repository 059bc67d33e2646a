"""What `export` refuses and warns of, and how it treats its output."""

import resource

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from formats import hand_made
from support.program import generate, run, run_json

OUTPUTS = [["-o", "a.qps"], ["-o", "a.qps.gz"], ["-o", "a.mat"], ["-o", "a", "--format", "mtx"]]


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "needs an output"),
        (["-o", "a.lp"], "cannot tell the format"),
        (["-o", "a", "--format", "mtz"], "did you mean 'mtx'"),
        (["-o", "a.mat", "--format", "qps"], "contradicts"),
        (["-o", "a.gz", "--format", "mat"], "only QPS"),
        (["-o", "a.mat.zst"], "only QPS"),
        (["-o", "a.mps", "--format", "mps.gz"], "contradicts"),
        (["-o", "a.mps.gz", "--format", "mps.zst"], "contradicts"),
        (["-o", "-"], "needs --format mps"),
        (["-o", "-", "--format", "mtx"], "needs --format mps"),
        (["-o", "-", "--format", "mps", "--json"], "cannot both have standard output"),
        (["-o", "awkward.h5", "--format", "qps", "--force"], "would overwrite the input"),
    ],
)
def test_bad_options_are_refused(awkward_file, tmp_path, arguments, message):
    path = awkward_file()
    before = contents(tmp_path)
    assert message in run("export", path, *arguments, cwd=tmp_path, status=2).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Q": sp.triu(hand_made.awkward().Q, format="csr")}, "Q is not symmetric"),
        ({"p": np.full(7, np.nan)}, "/p[0] is nan"),
        ({"lb": np.full(7, np.inf)}, "/lb[0] is inf"),
        ({"equalities": 5}, "/b[4] is inf"),
    ],
)
def test_a_problem_that_no_format_holds_is_refused(awkward_file, tmp_path, changes, message):
    path = awkward_file(**changes)
    assert message in run("export", path, "--format", "mtx", "-o", tmp_path / "a", status=2).stderr
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("output", OUTPUTS, ids=lambda output: output[1])
def test_an_earlier_output_survives_a_refusal_and_a_failed_write(awkward_file, tmp_path, output):
    run("export", awkward_file(), *output, cwd=tmp_path)
    larger = generate(tmp_path / "larger.h5", "-n 500")
    before = contents(tmp_path)
    assert "--force" in run("export", larger, *output, cwd=tmp_path, status=2).stderr

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

    failed = run("export", larger, *output, "--force", cwd=tmp_path, status=3, preexec_fn=limit_file_size)
    assert "File too large" in failed.stderr
    assert contents(tmp_path) == before


def test_a_changed_instance_gets_a_warning(tmp_path):
    path = generate(tmp_path / "a.h5", "-n 20")
    assert run_json("export", path, "-o", tmp_path / "a.qps")["warnings"] == []
    with h5py.File(path, "a") as file:
        file["A/data"][3] += 1
    (warning,) = run_json("export", path, "-o", tmp_path / "b.qps")["warnings"]
    assert warning.startswith("/A/data has changed")


def test_several_ranks_write_the_file_of_one(awkward_file, tmp_path):
    path = awkward_file()
    run("export", path, "-o", tmp_path / "one.mat")
    assert run_json("export", path, "-o", tmp_path / "three.mat", ranks=3)["format"] == "mat"
    assert (tmp_path / "one.mat").read_bytes() == (tmp_path / "three.mat").read_bytes()
