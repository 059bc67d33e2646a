"""A run of `generate` that a test watches, signals and kills."""

import contextlib
import os
import shlex
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from support.program import LAUNCHER, PROGRAM, environment

# Much arithmetic for its size, so that a test has time to strike while it is being written.
RECIPE = "-n 180000 --angle random --window 2 --rotations 540000"
EARLIER = b"an earlier file"


def wait_until(condition, seconds=120, pause=0.002):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(pause)


def bytes_written_by(process_folder):
    return int((process_folder / "io").read_text().split()[3])


def messages(stderr):
    """Our own lines, without the launcher's or those of progress."""
    return [line for line in stderr.splitlines() if line.startswith("qpforge:") and not line.endswith(" left")]


class Running:
    """`wrapper` is a command that runs each rank. Without `ranks` there is no launcher."""

    def __init__(self, path, options="", ranks=None, wrapper=(), command=f"generate {RECIPE}"):
        self._ranks = ranks or 1
        self._lock = Path(f"{path}.partial.lock")
        self._written_at_start = None
        self._notes = tempfile.TemporaryDirectory()
        note_own_id = ["sh", "-c", ': > "$0/$$"; exec "$@"', self._notes.name]
        launcher = [*LAUNCHER, "-n", str(ranks)] if ranks else []
        self.process = subprocess.Popen(
            [*launcher, *note_own_id, *wrapper, PROGRAM, *shlex.split(f"{command} {options}"), "-o", path],
            env=environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.send(signal.SIGKILL)
            self.finish()
        self._notes.cleanup()

    def ids(self):
        wait_until(lambda: len(os.listdir(self._notes.name)) == self._ranks)
        return sorted(map(int, os.listdir(self._notes.name)))

    def send(self, number, ids=None):
        for process in ids or self.ids():
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, number)

    def pause_after(self, written):
        """Stops all ranks once they have written that many bytes. They go on at SIGCONT."""
        folders = [Path(f"/proc/{process}") for process in self.ids()]
        if self._written_at_start is None:  # MPICH writes megabytes to set up its shared memory.
            wait_until(self._lock.exists)
            self._written_at_start = sum(map(bytes_written_by, folders))
        wait_until(lambda: sum(map(bytes_written_by, folders)) >= self._written_at_start + written)
        self.send(signal.SIGSTOP)

    def finish(self):
        """The exit status and our messages. A hang is a failure."""
        _, stderr = self.process.communicate(timeout=60)
        return self.process.returncode, messages(stderr)


def stop_midway(path, written, options="", ranks=None, number=signal.SIGUSR1, **command):
    with Running(path, options, ranks, **command) as running:
        running.pause_after(written)
        running.send(number, running.ids()[-1:])  # One rank is enough.
        running.send(signal.SIGCONT)
        return running.finish()
