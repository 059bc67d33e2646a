"""A writer stalls in one call, as on NFS when its node is cut off, and the call lands after another has taken over."""

import contextlib
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from cluster.running import wait_until
from support.program import command, environment, generate, run

FIRST = "-n 20 --no-verify --resume"
OTHER = "-n 20 --no-verify --force --seed 2"


def traced(path, recipe, restarts, *options):
    """A later run of one SLURM job takes the lock over at once."""
    watched = [f"--trace-path={path}.partial{ending}" for ending in ("", ".done")]
    log = path.with_suffix(f".log{restarts}")
    log.write_text("")
    line = [
        "strace",
        "-D",
        "-qq",
        "-s0",
        "-o",
        log,
        *watched,
        *options,
        *command("generate", *recipe.split(), "-o", path),
    ]
    job = {"SLURM_JOB_ID": "5", "SLURM_RESTART_COUNT": str(restarts)}
    return subprocess.Popen(line, env=environment(job), stdout=subprocess.DEVNULL), log


@contextlib.contextmanager
def stalled(path, recipe, restarts, call, count):
    """Holds a run as it enters that call for the count-th time. At the end it goes on, until it exits."""
    process, log = traced(path, recipe, restarts, f"--trace={call}", f"--inject={call}:delay_enter=200s:when={count}")
    try:
        wait_until(lambda: log.read_text().count(f"{call}(") == count)
        yield
    finally:
        tracer = int(re.search(r"TracerPid:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])
        if tracer:
            os.kill(tracer, signal.SIGKILL)
        assert process.wait(timeout=60) in (0, 2, 3)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    """Returns each recipe's bytes, and the calls that change the file, other than those that write data."""
    folder = tmp_path_factory.mktemp("late")
    process, log = traced(folder / "a.h5", FIRST, 0, "--trace=pwrite64,fallocate,ftruncate,unlink,rename")
    assert process.wait(timeout=60) == 0
    lines = re.findall(r"^(\w+)\((.*)\) += ", log.read_text(), re.MULTILINE)
    calls = [
        (call, [name for name, _ in lines[: k + 1]].count(call))
        for k, (call, arguments) in enumerate(lines)
        if call != "pwrite64" or int(arguments.split(", ")[2]) >= 8192
    ]
    assert len(calls) >= 9
    return {FIRST: (folder / "a.h5").read_bytes(), OTHER: generate(folder / "b.h5", OTHER).read_bytes()}, calls


@pytest.mark.parametrize("recipe", [FIRST, OTHER])
def test_a_late_call_leaves_a_finished_file_right(tmp_path, reference, recipe):
    expected, calls = reference
    for k, call in enumerate(calls):
        path = tmp_path / f"{k}.h5"
        with stalled(path, FIRST, 0, *call):
            assert traced(path, recipe, 1)[0].wait(timeout=60) == 0
        assert path.read_bytes() == expected[recipe], call


def test_a_late_call_gives_no_unfinished_file_the_final_name(tmp_path, reference):
    expected, calls = reference
    for k, call in enumerate(calls):
        path = tmp_path / f"{k}.h5"
        with contextlib.ExitStack() as second:
            with stalled(path, FIRST, 0, *call):
                second.enter_context(stalled(path, OTHER, 1, "pwrite64", 4))
            assert not path.exists(), call
        assert not path.exists() or path.read_bytes() == expected[OTHER], call
        assert path.exists() or call[0] == "unlink", call  # A late unlink removes the second run's file.


def test_a_kill_between_the_two_renamings_loses_nothing(path):
    made = generate(path, "-n 100").rename(path.with_suffix(".h5.partial.done")).stat()
    run("generate", "-n", 100, "-o", path, "--resume")
    assert os.path.samestat(path.stat(), made)
