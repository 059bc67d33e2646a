"""The class Launcher, which starts MPI programs, and ends them when the ladder must stop."""

import json
import math
import signal
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qpforge_command.usage import Usage

from ...errors import Error, InputError
from ...harness.sandbox import SAMPLE_INTERVAL, kill_all
from ...harness.stopping import Stopped
from ...program import environment_without_launcher, find_program, named_program
from ...solvers.ending import describe_exit, read_tail

GRACE_SECONDS = 30.0  # The time that a launcher gets to end its ranks before it is killed.


@dataclass(frozen=True)
class Launcher:
    words: Sequence[str]  # The launcher's command, such as mpirun with its options.
    own_ranks: int  # The number of ranks on which `qpforge generate` and `qpforge check` run.
    stop: threading.Event

    def line(self, ranks: int, *command: object) -> list[str]:
        return [*self.words, "-n", str(ranks), *map(str, command)]

    def run(
        self, line: list[str], output: Path, errors: Path, ending: signal.Signals, wall_limit: float = math.inf
    ) -> int | None:
        """Run the command line, and return its exit status, or None if it takes more than `wall_limit` seconds.

        At that limit, and when the ladder is stopped, the process is sent the signal `ending`.
        """
        if self.stop.is_set():
            raise Stopped
        deadline = time.monotonic() + wall_limit
        with output.open("ab") as stdout, errors.open("ab") as stderr:
            process = subprocess.Popen(
                line, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, env=environment_without_launcher()
            )
        try:
            while process.poll() is None and time.monotonic() < deadline and not self.stop.wait(SAMPLE_INTERVAL):
                pass
            code = process.poll()
        finally:
            end_launcher(process, ending)
        # A scheduler signals every process of a job, and the ranks may die before the signal reaches this one.
        if code != 0 and self.stop.wait(0.5):
            raise Stopped
        return code

    def run_qpforge(self, folder: Path, *arguments: object) -> dict[str, Any]:
        """Run a command of `qpforge` with --json, and return what it prints.

        A program that QPFORGE_PROGRAM names is run under the launcher. The package's own has no MPI, and so runs alone.
        """
        line = [find_program(), *map(str, arguments), "--json"]
        output, errors = folder / "qpforge.json", folder / "qpforge.log"
        for path in output, errors:
            path.write_bytes(b"")
        code = self.run(self.line(self.own_ranks, *line) if named_program() else line, output, errors, signal.SIGUSR1)
        text = output.read_text(encoding="utf-8", errors="replace")
        failure = InputError if code == InputError.exit_status else Error
        try:  # A launcher may add lines of its own.
            printed: dict[str, Any] = json.JSONDecoder().raw_decode(text, text.index("{"))[0]
        except ValueError:
            ending = describe_exit(code or 0)
            raise failure(f"'qpforge {arguments[0]}' failed ({ending}):\n{read_tail(errors)[-2000:]}") from None
        if "error" in printed:
            raise failure(printed["error"])
        return printed


def end_launcher(process: "subprocess.Popen[bytes]", ending: signal.Signals) -> None:
    """End the launcher if it still runs.

    Only it can end ranks on other nodes, so it gets the signal `ending` before anything is killed.
    """
    if process.poll() is None:
        processes = Usage(process.pid).processes()
        process.send_signal(ending)
        with suppress(subprocess.TimeoutExpired):
            process.wait(GRACE_SECONDS)
        kill_all(process.pid, processes)
        process.wait()
