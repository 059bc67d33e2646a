"""Stopping, killing and resuming."""

import filecmp
import os
import random
import re
import signal
import time

import pytest

from cluster.running import EARLIER, RECIPE, Running, stop_midway
from support.program import generate, run, run_json

SAME_RECIPE = RECIPE.split()


@pytest.mark.parametrize(
    ("number", "ranks", "ranks_later"), [(signal.SIGUSR1, 3, 2), (signal.SIGTERM, 4, None), (signal.SIGINT, None, 3)]
)
def test_a_signal_stops_all_ranks_and_others_go_on(path, unbroken, number, ranks, ranks_later):
    status, [message] = stop_midway(path, len(unbroken) // 3, ranks=ranks, number=number)
    assert status == 75
    assert "--resume" in message
    assert os.listdir(path.parent) == ["a.h5.partial"]

    report = run_json("generate", "-o", path, *SAME_RECIPE, "--resume", ranks=ranks_later)
    assert report["resumed_bytes"] > len(unbroken) // 8
    assert report["per_rank"]["bytes_written"]["min"] * report["ranks"] < len(unbroken) - report["resumed_bytes"]
    assert path.read_bytes() == unbroken
    assert os.listdir(path.parent) == ["a.h5"]


def test_a_partial_file_is_told_apart_and_protected(path, unbroken):
    stop_midway(path, len(unbroken) // 3)
    partial = path.with_suffix(".h5.partial")
    before = partial.read_bytes()
    for name in (path, partial):
        info = run("info", name, status=None)
        assert re.search(r"[1-9]\d% written", info.stdout + info.stderr)
        run("verify", name, status=2)

    def refusal(*options):
        return run("generate", "-o", path, *SAME_RECIPE, *options, status=2).stderr

    assert "--resume" in refusal()
    assert "seed is 1 there and 2 here" in refusal("--resume", "--seed", 2)
    assert "--wide-indices" in refusal("--resume", "--force", "--wide-indices")
    assert partial.read_bytes() == before
    generate(path, "-n 10 --force")
    assert os.listdir(path.parent) == ["a.h5"]


@pytest.mark.sanitized
def test_resuming_nothing_or_a_finished_file(path):
    assert not run_json("generate", "-n", 100, "-o", path, "--resume")["already_finished"]
    made = path.stat().st_mtime_ns
    assert run_json("generate", "-n", 100, "-o", path, "--resume", ranks=2)["already_finished"]
    assert "n is 100 there and 101 here" in run("generate", "-n", 101, "-o", path, "--resume", status=2).stderr
    assert path.stat().st_mtime_ns == made


def test_a_kill_just_before_the_rename_loses_nothing(path):
    generate(path, "-n 100").rename(path.with_suffix(".h5.partial"))
    assert run_json("generate", "-n", 100, "-o", path, "--resume")["already_finished"]
    assert filecmp.cmp(path, generate(path.with_suffix(".h5.again"), "-n 100"), shallow=False)


def test_damage_between_two_runs_never_reaches_the_final_name(taken_path, unbroken):
    stop_midway(taken_path, len(unbroken) // 3, "--force")
    with taken_path.with_suffix(".h5.partial").open("r+b") as partial:
        partial.seek(100_000)
        partial.write(b"damaged")
    assert (
        "failed verification" in run("generate", "-o", taken_path, *SAME_RECIPE, "--resume", "--force", status=1).stderr
    )
    assert taken_path.read_bytes() == EARLIER
    assert os.listdir(taken_path.parent) == ["a.h5"]


@pytest.mark.parametrize("ranks", [1, 3, 4])
def test_kills_at_random_moments(taken_path, unbroken, ranks):
    moments = random.Random(ranks)
    for latest in (0.01, 1, 2):  # This counts the bytes written and read back, in multiples of the file's size.
        moment = moments.uniform(0, latest * len(unbroken))
        with Running(taken_path, "--resume --force", ranks) as running:
            asked = running.asked_bytes
            running.pause_when(lambda _, asked=asked, moment=moment: asked["write"] + asked["read"] >= moment)
            running.send(signal.SIGKILL)
            status, _ = running.finish()
        assert taken_path.read_bytes() in ([unbroken] if status == 0 else [EARLIER, unbroken])
    generate(taken_path, f"{RECIPE} --resume --force", ranks=2)
    assert taken_path.read_bytes() == unbroken
    assert os.listdir(taken_path.parent) == ["a.h5"]


def test_a_killed_run_is_not_done_again_from_the_start(path, unbroken):
    start = time.monotonic()
    with Running(path) as running:
        running.pause_after(len(unbroken) // 4)
        time.sleep(0.3 + (time.monotonic() - start) / 3)  # This waits until a checkpoint is due.
        running.send(signal.SIGCONT)
        running.pause_after(len(unbroken) // 2)
    assert run_json("generate", "-o", path, *SAME_RECIPE, "--resume")["resumed_bytes"] >= len(unbroken) // 5
    assert path.read_bytes() == unbroken
