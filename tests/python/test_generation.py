"""qpforge.generate, and finding the program."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import qpforge
from qpforge import program
from qpforge.families import FAMILIES, RANDOM
from qpforge.stress.cases import PRESETS
from support.program import PROGRAM, ROOT, generate, run


def test_keywords_give_the_same_bytes_as_options(tmp_path):
    qpforge.generate(path=tmp_path / "a.h5", n=1e2, preset="box", eig_max=np.float64(1e4), shuffle=True, rank=None)
    generate(tmp_path / "b.h5", "-n 100 --preset box --eig-max 1e4 --shuffle")
    assert (tmp_path / "a.h5").read_bytes() == (tmp_path / "b.h5").read_bytes()
    with pytest.raises(qpforge.InputError, match="exists"):
        qpforge.generate(path=tmp_path / "a.h5", n=5)


def test_arrays_become_the_optimum_and_the_spectrum():
    qp = qpforge.generate(n=4, m=2, x=[0.5, -1, 2, 0], lam=np.array([3, 0]), eigenvalues=range(1, 5))
    assert_array_equal(qp.solution.x, [0.5, -1, 2, 0])
    assert_array_equal(qp.solution.lam, [3, 0])
    assert_allclose(np.linalg.eigvalsh(qp.Q.toarray()), [1, 2, 3, 4])
    assert_allclose(qp.Q @ qp.solution.x + qp.p + qp.A.T @ qp.solution.lam, 0, atol=1e-14)


def test_the_programs_errors_and_warnings_reach_the_caller():
    with pytest.raises(qpforge.InputError, match="--eig-max"):
        qpforge.generate(n=10, eigmax=5)
    with pytest.warns(UserWarning, match="alpha"):
        qpforge.generate(n=1000, method="cholesky", alpha=1)


def test_the_program_runs_alone_inside_an_mpi_job(monkeypatch):
    monkeypatch.setenv("PMI_SIZE", "4")
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "4")
    assert qpforge.generate(n=6).n == 6


def test_the_program_is_found_by_variable_then_path_then_checkout(monkeypatch, tmp_path):
    for place in ("bin", "build"):
        (tmp_path / place).mkdir()
        (tmp_path / place / "qpforge").symlink_to(PROGRAM.resolve())
    monkeypatch.setattr(program, "__file__", str(tmp_path / "tools/python/src/qpforge/program.py"))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    assert program.find_program() == str(PROGRAM.absolute())
    monkeypatch.delenv("QPFORGE_PROGRAM")
    for place in ("bin", "build"):
        assert program.find_program() == str(tmp_path / place / "qpforge")
        (tmp_path / place / "qpforge").unlink()
    with pytest.raises(qpforge.ProgramNotFound, match=r"tools/setup\.sh"):
        qpforge.generate(n=5)


def test_the_readme_example_finds_the_checkout_that_pip_installed_from(tmp_path):
    checkout, site = tmp_path / "a checkout", tmp_path / "site-packages"
    (checkout / "build").mkdir(parents=True)
    (checkout / "build/qpforge").symlink_to(PROGRAM.resolve())
    shutil.copytree(ROOT / "tools/python/src/qpforge", site / "qpforge")
    record = site / "qpforge-0.1.0.dist-info/direct_url.json"
    record.parent.mkdir()
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)

    def errors_from(origin):
        record.write_text(json.dumps({"url": origin, "dir_info": {}}))
        line, variables = [sys.executable, "-W", "ignore", "-c", example], {"PYTHONPATH": str(site), "PATH": ""}
        return subprocess.run(line, env=variables, capture_output=True, text=True, timeout=120).stderr

    assert errors_from((checkout / "tools/python").as_uri()) == ""
    assert "ProgramNotFound" in errors_from((tmp_path / "elsewhere/tools/python").as_uri())


def test_the_package_keeps_up_with_the_program():
    sections = run("generate", "--help").stdout.split("\n\n")
    for heading, names in (("Hard instances", PRESETS), ("Families", (RANDOM, *FAMILIES))):
        (listed,) = (section for section in sections if section.startswith(heading))
        assert re.findall(r"^  ([a-z-]+) ", listed, re.MULTILINE) == list(names)
    version = run("--version").stdout.split()[-1]
    assert f'version = "{version}"' in (ROOT / "tools/python/pyproject.toml").read_text()
