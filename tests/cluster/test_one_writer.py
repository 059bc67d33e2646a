"""Neither two jobs nor the pieces of a split launch ever write one file."""

import os
import signal
import subprocess
import time

import pytest

from cluster.running import RECIPE, Running
from support.program import command, generate, run


@pytest.mark.parametrize("variable", ["SLURM_STEP_NUM_TASKS", "PMI_SIZE"])
def test_a_split_launch_is_refused_with_its_remedy(path, variable):
    if (
        variable == "PMI_SIZE"
        and "Open MPI" not in run("verify", path, env={"SLURM_STEP_NUM_TASKS": "2"}, status=2).stderr
    ):
        pytest.skip("only Open MPI starts alone under MPICH's launcher")
    message = run("generate", "-n", 10, "-o", path, env={variable: "4"}, status=2).stderr
    assert "4 separate one-rank programs" in message
    assert "--mpi=pmix" in message
    assert not path.exists()
    generate(path, "-n 10", env={variable: "4", "QPFORGE_ALONE": "1"})


def test_one_rank_under_mpirun_inside_a_larger_job_is_no_split_launch(path):
    assert generate(path, "-n 10", ranks=1, env={"SLURM_STEP_NUM_TASKS": "4"}).exists()


def test_a_second_job_is_turned_away(path, unbroken):
    with Running(path) as first:
        first.pause_after(len(unbroken) // 10)
        second = run("generate", "-o", path, *RECIPE.split(), "--resume", "--force", status=3)
        assert f"being written by process {first.ids()[0]}" in second.stderr
        first.send(signal.SIGCONT)
        assert first.finish() == (0, [])
    assert path.read_bytes() == unbroken


def test_a_writer_on_another_node_is_respected_while_it_lives(path):
    """As on a file system whose kernel locks bind one node only."""
    lock = path.with_suffix(".h5.partial.lock")
    lock.write_text("process 7 on another-node\n")
    with subprocess.Popen(command("generate", "-n", 10, "-o", path), stderr=subprocess.PIPE, text=True) as second:
        while second.poll() is None:
            lock.touch()
            time.sleep(0.1)
        assert second.returncode == 3
        assert "process 7 on another-node" in second.stderr.read()
    os.utime(lock, (0, 0))
    generate(path, "-n 10")
    assert os.listdir(path.parent) == ["a.h5"]
