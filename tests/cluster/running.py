"""A run of `generate` that a test watches, signals and kills."""

import contextlib
import os
import shlex
import signal
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

from cluster.gate import Gate
from support.program import LAUNCHER, PROGRAM, environment

RECIPE = "-n 100000"  # 32 MiB: enough for several rounds.
EARLIER = b"an earlier file"


def wait_until(condition, seconds=120, pause=0.002):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(pause)


def messages(stderr):
    """Returns the program's own lines, without the launcher's or those that show progress."""
    return [line for line in stderr.splitlines() if line.startswith("qpforge:") and not line.endswith(" left")]


class Running:
    """`wrapper` is a command that runs each rank. Without `ranks` there is no launcher.

    The ranks get past the gate only during `pause_when` and from `finish` on, so no machine is too fast for a test.
    """

    def __init__(self, path, options="", ranks=None, wrapper=(), command=f"generate {RECIPE}"):
        self._ranks = ranks or 1
        self._folder = tempfile.TemporaryDirectory()
        self._notes = Path(self._folder.name, "ids")
        self._notes.mkdir()
        self._gate = Gate(Path(self._folder.name))
        self._held = None
        self.asked_bytes = Counter()  # The bytes asked for so far, by the name of the call.
        note_own_id = ["sh", "-c", ': > "$0/$$"; exec "$@"', self._notes]
        gated = ["env", *(f"{name}={value}" for name, value in self._gate.environment.items()), PROGRAM]
        launcher = [*LAUNCHER, "-n", str(ranks)] if ranks else []
        self.process = subprocess.Popen(
            [*launcher, *note_own_id, *wrapper, *gated, *shlex.split(f"{command} {options}"), "-o", path],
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
        self._gate.close()
        self._folder.cleanup()

    def ids(self):
        wait_until(lambda: len(os.listdir(self._notes)) == self._ranks)
        return sorted(map(int, os.listdir(self._notes)))

    def send(self, number, ids=None):
        for process in ids or self.ids():
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, number)

    def pause_when(self, condition):
        """Stops all ranks before the first call for which condition(call) holds. They go on at SIGCONT.

        Returns False if the run ended first.
        """

        def counts_and_meets(call):
            self.asked_bytes[call.name] += call.size
            return condition(call)

        if self._held:
            self._held.answer()
        self._held = self._gate.hold_first(counts_and_meets, lambda: self.process.poll() is not None)
        if self._held:
            self.send(signal.SIGSTOP)
        return self._held is not None

    def pause_after(self, written):
        """Pauses before the write that would take the ranks past that many bytes."""
        assert self.pause_when(lambda call: call.name == "write" and self.asked_bytes["write"] > written), self.finish()

    def finish(self):
        """Returns the exit status and our messages. A hang is a failure."""
        self._gate.close()
        _, stderr = self.process.communicate(timeout=60)
        return self.process.returncode, messages(stderr)


def stop_midway(path, written, options="", ranks=None, number=signal.SIGUSR1, **command):
    with Running(path, options, ranks, **command) as running:
        running.pause_after(written)
        running.send(number, running.ids()[-1:])  # One rank is enough.
        running.send(signal.SIGCONT)
        return running.finish()
