"""A tier as files for other programs."""

import csv
import importlib.util
import sys
from types import SimpleNamespace

import highspy
import numpy as np
import pytest
import qpsolvers
import scipy.io

from support.commands import call
from support.program import run, run_json


def index_of(folder):
    with (folder / "index.csv").open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    run("suite", "--tier", "tiny", "-o", folder := tmp_path_factory.mktemp("suite") / "new folder")
    return folder


def test_highs_finds_the_listed_values_in_the_mps_files(written):
    rows = index_of(written)
    assert {file.name for file in written.iterdir()} == {"index.csv", *(row["name"] + ".mps" for row in rows)}
    assert len(rows) == len(run_json("suite", "--tier", "tiny"))
    for row in rows:
        (solver := highspy.Highs()).setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)  # HiGHS refuses a second count in one process, and other tests use this.
        assert solver.readModel(str(written / f"{row['name']}.mps")) == highspy.HighsStatus.kOk
        assert (solver.getNumCol(), solver.getNumRow()) == (int(row["n"]), int(row["m"]))
        if row["name"].endswith(("-lp", "-control", "-portfolio")):
            solver.run()
            assert solver.getObjectiveValue() == pytest.approx(float(row["objective"]), rel=1e-6)


def test_each_mps_file_is_its_instance(written):
    for row in index_of(written):
        assert run_json("verify", written / f"{row['name']}.mps")["instance"] == row["name"]


def test_two_ranks_write_the_same_files(written, tmp_path):
    run("suite", "--tier", "tiny", "-o", tmp_path, ranks=2)
    assert all((tmp_path / file.name).read_bytes() == file.read_bytes() for file in written.iterdir())


@pytest.mark.parametrize("format", ["mps", "h5"])
def test_files_are_replaced_or_kept_only_on_request(format, tmp_path):
    line = ["suite", "--tier", "tiny", "-o", tmp_path, "--format", format]
    run(*line)
    kept, lost = tmp_path / f"tiny-pde.{format}", tmp_path / f"tiny-svm.{format}"
    before, content = kept.stat().st_mtime_ns, lost.read_bytes()
    lost.unlink()
    assert "--force" in run(*line, status=2).stderr and not lost.exists()
    run(*line, "--resume")
    assert kept.stat().st_mtime_ns == before and lost.read_bytes() == content
    run(*line, "--force")
    assert kept.stat().st_mtime_ns > before


def test_the_test_set_for_qpbenchmark_has_the_listed_values(tmp_path, monkeypatch):
    """qpbenchmark's Problem is that of qpsolvers with a name."""
    run("suite", "--tier", "tiny", "-o", tmp_path, "--format", "qpbenchmark")
    stand_in = SimpleNamespace(TestSet=object, Problem=lambda *parts, name: (name, qpsolvers.Problem(*parts)))
    monkeypatch.setitem(sys.modules, "qpbenchmark", stand_in)
    spec = importlib.util.spec_from_file_location("qpforge_tiny", tmp_path / "qpforge_tiny.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    problems, rows = dict(module.QpforgeTiny()), index_of(tmp_path)
    assert list(problems) == [row["name"] for row in rows] and {row["status"] for row in rows} == {"optimal"}
    for row in rows:
        problem = problems[row["name"]]
        x = qpsolvers.solve_problem(problem, "clarabel").x
        value = (
            np.dot(x, 0.5 * problem.P @ x + problem.q) + scipy.io.loadmat(tmp_path / f"{row['name']}.mat")["r"].item()
        )
        assert value == pytest.approx(float(row["objective"]), rel=1e-5), row["name"]


@pytest.mark.release
def test_the_real_qpbenchmark_runs_the_test_set(tmp_path):
    run("suite", "--tier", "tiny", "-o", folder := tmp_path / "set", "--format", "qpbenchmark")
    call(sys.executable, "-m", "venv", tmp_path / "venv")
    call(python := tmp_path / "venv/bin/python", "-m", "pip", "install", "--quiet", "qpbenchmark~=2.7.1", "clarabel")
    call(python, "set/qpforge_tiny.py", "run", "--author", "me", cwd=tmp_path)
    with (folder / "qpforge_tiny.csv").open(newline="") as file:
        runs = [row for row in csv.DictReader(file) if row["settings"] == "mid_accuracy"]
    assert {row["problem"] for row in runs if row["found"] == "True"} == {row["name"] for row in index_of(folder)}
    assert "qpforge-1, tiny" in (folder / "qpforge_tiny.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--tier smal", "small"),
        ("-o out", "needs --tier or --instance"),
        ("--tier tiny --format h5", "needs -o"),
        ("--tier tiny -o out --format lp", "must be mps, h5 or qpbenchmark"),
        ("--tier tiny --instance tiny-pde", "not both"),
    ],
)
def test_bad_options_are_refused(options, cause, tmp_path):
    assert cause in run("suite", *options.split(), status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())
