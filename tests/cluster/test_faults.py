"""Each fault ends all ranks soon, with one message, and leaves an earlier file as it was."""

import contextlib
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest

from cluster.running import EARLIER, RECIPE, Running
from support.program import generate

pytestmark = pytest.mark.parametrize("ranks", [1, 3, 4])


@pytest.fixture
def small_disk(tmp_path, unbroken):
    """A file system with room for one instance, mounted where only this test sees it."""
    mount = f'mount -t tmpfs -o size={len(unbroken) + (1 << 20)} none "$0" && echo mounted && exec cat'
    line = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else []), "sh", "-c", mount, tmp_path]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        if holder.stdout.readline() != "mounted\n":
            pytest.skip("this machine does not allow a private mount, which the full-disk tests need")
        folder = Path(f"/proc/{holder.pid}/root{tmp_path}")
        (folder / "a.h5").write_bytes(EARLIER)
        yield folder


def fill(folder):
    with (folder / "filler").open("wb", buffering=0) as filler, contextlib.suppress(OSError):
        while True:
            filler.write(bytes(1 << 20))


def assert_failed_write(running, path, cause):
    status, [message] = running.finish()
    assert status == 3
    assert cause in message
    assert path.read_bytes() == EARLIER


def test_a_disk_that_is_too_small(small_disk, ranks):
    with Running(small_disk / "a.h5", "--force --wide-indices", ranks) as running:
        assert_failed_write(running, small_disk / "a.h5", "of disk space, but only")
    assert os.listdir(small_disk) == ["a.h5"]


def test_a_disk_that_fills_up_midway(small_disk, unbroken, ranks):
    path = small_disk / "a.h5"
    with Running(path, "--force", ranks) as running:
        running.pause_after(len(unbroken) // 10)
        # Give up the reservation of the last vector's end, as if the file system could make none.
        hole = ["--offset", str(len(unbroken) - 100_000), "--length", "50000"]
        subprocess.run(["fallocate", "--punch-hole", *hole, f"{path}.partial"], check=True)
        fill(small_disk)
        running.send(signal.SIGCONT)
        assert_failed_write(running, path, "No space left on device")
    (small_disk / "filler").unlink()
    assert generate(path, f"{RECIPE} --force --resume").read_bytes() == unbroken


def test_the_room_is_reserved_on_a_memory_file_system_too(small_disk, unbroken, ranks):
    with Running(small_disk / "a.h5", "--force", ranks, ["env", "QPFORGE_STRIPE_SIZE="]) as running:
        running.pause_after(len(unbroken) // 10)
        fill(small_disk)
        running.send(signal.SIGCONT)
        assert running.finish() == (0, [])
    assert (small_disk / "a.h5").read_bytes() == unbroken


def test_a_file_size_limit(taken_path, unbroken, ranks):
    with Running(taken_path, "--force", ranks, ["prlimit", f"--fsize={len(unbroken) // 2}"]) as running:
        assert_failed_write(running, taken_path, "file-size limit")
    assert os.listdir(taken_path.parent) == ["a.h5"]


def test_writes_that_fail_on_one_rank_midway(taken_path, unbroken, ranks):
    with Running(taken_path, "--force", ranks) as running:
        running.pause_after(len(unbroken) // 10)
        resource.prlimit(running.ids()[-1], resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
        running.send(signal.SIGCONT)
        assert_failed_write(running, taken_path, "File too large")


def test_a_folder_that_cannot_be_written(taken_path, ranks):
    bound_by_permissions = [] if os.geteuid() else ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"]
    taken_path.parent.chmod(0o555)
    try:
        with Running(taken_path, "--force", ranks, bound_by_permissions) as running:
            assert_failed_write(running, taken_path, "Permission denied")
    finally:
        taken_path.parent.chmod(0o755)


def test_one_rank_killed(taken_path, unbroken, ranks):
    with Running(taken_path, "--force", ranks) as running:
        running.pause_after(len(unbroken) // 10)
        running.send(signal.SIGKILL, running.ids()[-1:])
        running.send(signal.SIGCONT)
        status, _ = running.finish()
    assert status != 0
    assert taken_path.read_bytes() == EARLIER
