"""What `generate` does with its output's name, what it refuses, and what it prints."""

import contextlib
import os
import pty
import re
import select
import signal
import subprocess

import h5py
import pytest

from cluster.gate import Gate
from support.program import command, environment, generate, run, run_json


@pytest.mark.sanitized
def test_overwrites_only_with_force(tmp_path):
    path = tmp_path / "a.h5"
    path.write_text("precious")
    assert "--force" in run("generate", "-n", 10, "-o", path, status=2).stderr
    assert "--force" in run("generate", "-n", 10, "-o", path, "--resume", status=2).stderr
    assert path.read_text() == "precious"
    generate(path, "-n 10 --force")
    run("verify", path)
    assert os.listdir(tmp_path) == ["a.h5"]


def test_never_overwrites_an_input_a_folder_or_a_pipe(tmp_path):
    config = tmp_path / "recipe.cfg"
    config.write_text("n = 10\n")
    os.mkfifo(tmp_path / "pipe")
    for output, cause in ((config, "the input"), (tmp_path, "a folder"), (tmp_path / "pipe", "a pipe")):
        assert cause in run("generate", "--config", config, "-o", output, "--force", status=2).stderr
    assert config.read_text() == "n = 10\n"
    assert "No such file" in run("generate", "-n", 10, "-o", tmp_path / "missing" / "a.h5", status=3).stderr
    assert "-o FILE.h5" in run("generate", "-n", 10, status=2).stderr


def test_writes_behind_a_symbolic_link(tmp_path):
    (tmp_path / "scratch").mkdir()
    (tmp_path / "a.h5").symlink_to("scratch/real.h5")
    generate("a.h5", "-n 10", cwd=tmp_path)
    assert (tmp_path / "a.h5").is_symlink()
    assert os.listdir(tmp_path / "scratch") == ["real.h5"]


@pytest.mark.parametrize("recipe", ["-n 1e14", "-n 1e8 --rotations 1e10", "-n 1e14 --resume"])
def test_refuses_what_cannot_fit_with_the_figures(tmp_path, recipe):
    message = run("generate", "-o", tmp_path / "a.h5", *recipe.split(), status=3, timeout=30).stderr
    assert re.search(r"needs [\d.e+]+ .iB of (disk space|memory a rank), but only [\d.]+ .iB", message)
    assert "nonzeros" in message
    assert os.listdir(tmp_path) == []


def test_json_and_summary_tell_of_the_file(tmp_path):
    path = tmp_path / "a.h5"
    report = run_json("generate", "-n", 2000, "-o", path)
    with h5py.File(path) as file:
        assert (report["nnz_q"], report["nnz_a"]) == (len(file["Q/data"]), len(file["A/data"]))
        assert report["objective"] == file["solution"].attrs["objective"]
    assert report["file_bytes"] == path.stat().st_size
    assert report["per_rank"]["nonzeros"]["max"] == report["nnz_q"] + report["nnz_a"]
    assert report["verified"]
    summary = run("generate", "-n", 2000, "-o", path, "--force", "--no-verify").stdout
    assert f"{report['nnz_q']:,} in Q" in summary
    assert "not verified" in summary


def test_a_warning_is_printed_once(tmp_path):
    recipe = ["-n", 1000, "--method", "cholesky", "--alpha", 1, "--no-verify"]
    assert run("generate", "-o", tmp_path / "a.h5", *recipe, ranks=3).stderr.count("numerically singular") == 1


def test_a_terminal_gets_a_bar_that_is_wiped_before_a_message(tmp_path):
    ours, theirs = pty.openpty()
    line = command("generate", "-n", "1e6", "-m", 0, "--no-verify", "-o", tmp_path / "a.h5")
    gate = Gate(tmp_path)
    with (
        subprocess.Popen(line, stderr=theirs, env=environment(gate.environment | {"TERM": "xterm"})) as process,
        open(ours, "rb", 0) as tty,
        contextlib.closing(gate),
    ):
        os.close(theirs)
        # Each call is held for a while, so the run lasts until the bar is due.
        gate.hold_first(lambda _: select.select([tty], [], [], 0.1)[0])
        shown = b""
        while b"left" not in shown:
            shown += tty.read(4096)
        process.send_signal(signal.SIGINT)
        gate.close()
        while not shown.endswith(b"\n"):
            shown += tty.read(4096)
    (tmp_path / "a.h5.partial").unlink()
    assert process.returncode == 75
    assert re.match(rb"\r\w+ +\[[#.]+\] +\d+% of .+/s, .+ left", shown)
    assert b"\r\x1b[Kqpforge: stopped" in shown
