"""The package's own command, which has no MPI, and QPFORGE_PROGRAM."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

import qpforge
from qpforge.program import environment_without_launcher
from support.program import LAUNCHER, PROGRAM, environment, generate

COMMAND = Path(sys.executable).with_name("qpforge")


def call(*line, **variables):
    return subprocess.run(
        line, env=environment(variables), stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120
    )


@pytest.mark.parametrize("recipe", ["-n 20000 --preset dense-row", "-n 3000 --family control"])
def test_it_writes_the_bytes_of_the_mpi_build(tmp_path, recipe):
    assert call(COMMAND, "generate", *recipe.split(), "-o", tmp_path / "a.h5").returncode == 0
    assert (tmp_path / "a.h5").read_bytes() == generate(tmp_path / "b.h5", recipe, ranks=3).read_bytes()


def test_on_several_ranks_it_refuses_and_says_where_the_mpi_one_is(tmp_path):
    line = [COMMAND, "generate", "-n", "10", "-o", tmp_path / "a.h5"]
    for done in (call(*LAUNCHER, "-n", "2", *line), call(*line, SLURM_STEP_NUM_TASKS="4")):
        assert done.returncode == 2 and "without MPI" in done.stderr and "tools/setup.sh" in done.stderr
    assert not list(tmp_path.iterdir())
    assert call(*LAUNCHER, "-n", "1", *line).returncode == 0
    assert call(*line, "--force", PMI_SIZE="4", QPFORGE_ALONE="1").returncode == 0


@pytest.mark.parametrize("program", ["", str(PROGRAM)])
def test_generate_works_alone_inside_an_mpi_job(monkeypatch, tmp_path, program):
    for name, value in {"PMI_SIZE": "4", "SLURM_STEP_NUM_TASKS": "4", "QPFORGE_PROGRAM": program}.items():
        monkeypatch.setenv(name, value)
    assert qpforge.generate(n=6, path=tmp_path / "a.h5").n == 6


def test_programs_that_python_starts_keep_the_users_mpi_settings(monkeypatch):
    settings = {"PMIX_MCA_psec": "native", "PMIX_MCA_gds": "hash", "PMI_TIME": "4000"}
    for name, value in (settings | {"PMIX_RANK": "0", "PMI_SIZE": "4"}).items():
        monkeypatch.setenv(name, value)
    assert {name: value for name, value in environment_without_launcher().items() if name.startswith("PMI")} == settings


def test_the_variable_names_the_program_that_generates(monkeypatch, tmp_path):
    wrapper = tmp_path / "a wrapper"
    wrapper.write_text(f'#!/bin/sh\nexec {shlex.quote(str(PROGRAM))} "$@" --seed 9\n')
    wrapper.chmod(0o755)
    expected = qpforge.generate(n=4, x=[1, 2, 3, 4], shuffle=True, seed=9)
    monkeypatch.setenv("QPFORGE_PROGRAM", str(wrapper))
    assert_array_equal(qpforge.generate(n=4, x=[1, 2, 3, 4], shuffle=True).p, expected.p)
    with pytest.warns(UserWarning, match="alpha"):
        qpforge.generate(n=1000, method="cholesky", alpha=1)
    with pytest.raises(qpforge.InputError, match="--rank"):
        qpforge.generate(n=4, rank=9)
    wrapper.unlink()
    with pytest.raises(qpforge.ProgramNotFound, match="a wrapper"):
        qpforge.generate(n=5)
