"""Neither two jobs nor the pieces of a split launch ever write one file."""

import fcntl
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from cluster.running import RECIPE, Running, wait_until
from support.program import command, environment, generate, run

SHORT_LEASE = {"QPFORGE_LOCK_SECONDS": "3"}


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


def test_only_a_command_typed_into_slurms_shell_runs_alone(path):
    shell = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PTY_PORT": "40000", "SLURM_PROCID": "0", "SLURM_TASK_PID": "1"}
    run("info", generate(path, "-n 10", env=shell), env=shell)
    assert "on 2 ranks" in run("generate", "-n", 10, "-o", path, "--force", ranks=2, env=shell).stdout
    assert "4 separate" in run("info", path, env=shell | {"SLURM_PROCID": "1"}, status=2).stderr


def test_a_second_job_is_turned_away(path, unbroken):
    with Running(path) as first:
        first.pause_after(len(unbroken) // 10)
        second = run("generate", "-o", path, *RECIPE.split(), "--resume", "--force", status=3)
        assert f"being written by process {first.ids()[0]}" in second.stderr
        first.send(signal.SIGCONT)
        assert first.finish() == (0, [])
    assert path.read_bytes() == unbroken


@pytest.mark.parametrize("skew", [-3600, 3600])
def test_a_writer_on_another_node_is_respected_whatever_its_clock_says(path, skew):
    """Only the lock file shows the writer, as on a file system whose kernel locks bind one node only."""
    lock = path.with_suffix(".h5.partial.lock")
    lock.write_text("process 7 on another-node\n")
    with subprocess.Popen(command("generate", "-n", 10, "-o", path), stderr=subprocess.PIPE, text=True) as second:
        while second.poll() is None:
            os.utime(lock, (time.time() + skew,) * 2)
            time.sleep(0.1)
        assert second.returncode == 3
        assert "process 7 on another-node" in second.stderr.read()


def test_one_of_many_replaces_a_dead_node_that_left_a_kernel_lock(path, unbroken):
    line = command("generate", *RECIPE.split(), "-o", path)
    with path.with_suffix(".h5.partial.lock").open("w") as lock:
        print("process 7 on another-node", file=lock, flush=True)
        fcntl.lockf(lock, fcntl.LOCK_EX)
        runs = [
            subprocess.Popen(line, env=environment(SHORT_LEASE), stderr=subprocess.PIPE, text=True) for _ in range(5)
        ]
        messages = [process.communicate(timeout=60)[1] for process in runs]
    assert [process.returncode for process in runs].count(0) == 1, messages
    assert sum("is being written by" in message or "exists already" in message for message in messages) == 4, messages
    assert path.read_bytes() == unbroken
    assert os.listdir(path.parent) == ["a.h5"]


def test_resuming_succeeds_if_the_holder_finishes_meanwhile(path):
    finished = generate(path.with_suffix(".h5.other"), "-n 10")
    lock = path.with_suffix(".h5.partial.lock")
    lock.write_text("process 7 on another-node\n")
    with Running(path, command="generate -n 10 --resume") as second:
        wait_until(lambda: "nanosleep" in Path(f"/proc/{second.ids()[0]}/wchan").read_text())
        finished.rename(path)
        lock.unlink()
        assert second.finish()[0] == 0


def in_job(job, restarts):
    return ["env", f"SLURM_JOB_ID={job}", f"SLURM_RESTART_COUNT={restarts}"]


def test_only_a_later_run_of_the_same_job_takes_over_from_a_living_one(path, unbroken):
    with Running(path, wrapper=in_job(5, 1)) as first:
        first.pause_after(len(unbroken) // 10)
        for job, restarts, status in (5, 1, 3), (6, 2, 3), (5, 2, 0):
            with Running(path, "--resume", wrapper=in_job(job, restarts)) as second:
                assert second.finish()[0] == status
        first.send(signal.SIGCONT)
        status, [message] = first.finish()
    assert status == 3
    assert "lost its lock" in message
    assert path.read_bytes() == unbroken


def test_a_writer_that_lost_its_lock_leaves_the_next_ones_file_alone(path, unbroken):
    other = "--force --seed 2"
    with Running(path, wrapper=in_job(5, 0)) as first:
        first.pause_after(len(unbroken) // 10)
        with Running(path, other, wrapper=in_job(5, 1)) as second:
            second.pause_after(len(unbroken) // 10)
            first.send(signal.SIGCONT)
            status, [message] = first.finish()
            assert (status, path.exists()) == (3, False)
            assert f"process {second.ids()[0]} on" in message
            second.send(signal.SIGCONT)
            assert second.finish() == (0, [])
    assert path.read_bytes() == generate(path.with_suffix(".h5.other"), f"{RECIPE} {other}").read_bytes()
