"""The watcher that an MPI launcher starts in place of each rank of a solver, on that rank's node.

Usage: rank.py FOLDER SECONDS BYTES COMMAND...

It runs COMMAND, enforces the limits on time and memory, and records in FOLDER what the rank used. A child's peak memory
is at least its parent's at the start, so this module must not import qpforge, and with it NumPy.
"""

import json
import os
import resource
import signal
import sys
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil

from qpforge_command.usage import Usage

PASSED_ON = {signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR1}
TIME, MEMORY = "time", "memory"


@dataclass
class RankUse:
    """The time and memory that one rank used, and how it ended."""

    node: str
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_bytes: int = 0
    exceeded: str = ""  # The limit that the rank exceeded, if any: TIME or MEMORY.
    code: int | None = None  # The exit status, negative for a signal. None unless the rank ended by itself.

    def save(self, folder: Path) -> None:
        path = folder / f"{self.node}-{os.getpid()}.json"
        path.with_suffix(".partial").write_text(json.dumps(asdict(self)))
        path.with_suffix(".partial").replace(path)


def start(command: list[str]) -> int:
    """Start the command, and return its process id.

    It inherits the launcher's file descriptors, and is the first that the kernel kills if memory runs out.
    """
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGCHLD, *PASSED_ON})
    child = os.posix_spawnp(command[0], command, os.environ, setsigmask=(), setsigdef=(signal.SIGPIPE, signal.SIGXFSZ))
    with suppress(OSError):
        Path(f"/proc/{child}/oom_score_adj").write_text("1000")
    return child


def watch(command: list[str], folder: Path, time_limit: float, memory_limit: float) -> int:
    """Run the command under the limits, save its RankUse in `folder`, and return its exit status as a shell would."""
    use = RankUse(os.uname().nodename)
    use.save(folder)
    began, next_save, was_signalled = time.monotonic(), 0.0, False
    usage = Usage(child := start(command))
    while True:
        # Sampling costs time, and saving burdens a shared file system, so both become rarer as the run goes on.
        received = signal.sigtimedwait({signal.SIGCHLD, *PASSED_ON}, min(0.05 + use.seconds / 20, 1.0))
        use.seconds = time.monotonic() - began
        ended, status, total = os.wait4(child, os.WNOHANG)
        if ended:
            break
        usage.sample()
        use.cpu_seconds, use.peak_bytes = usage.cpu, max(use.peak_bytes, usage.memory)
        if not use.exceeded:
            use.exceeded = MEMORY if 0 < memory_limit < usage.memory else TIME if usage.seconds > time_limit else ""
        passed_on = received.si_signo if received and received.si_signo in PASSED_ON else 0
        if use.exceeded or passed_on or use.seconds > next_save:  # The launcher may kill this process at any time.
            use.save(folder)
            next_save = min(2 * use.seconds, use.seconds + 30)
        if use.exceeded or passed_on:
            was_signalled = True
            for process in usage.processes():
                with suppress(psutil.Error):
                    process.send_signal(signal.SIGKILL if use.exceeded else passed_on)
    code = os.waitstatus_to_exitcode(status)
    use.cpu_seconds = max(use.cpu_seconds, total.ru_utime + total.ru_stime)
    use.peak_bytes = max(use.peak_bytes, 1024 * total.ru_maxrss)
    if 0 < memory_limit < use.peak_bytes:
        use.exceeded = MEMORY
    if code == -signal.SIGKILL:  # The launcher may be cleaning up after another rank, and kill this process next.
        use.save(folder)
        time.sleep(0.2)
    use.code = None if was_signalled or (received and received.si_signo in PASSED_ON) else code
    use.save(folder)
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    try:
        sys.exit(watch(sys.argv[4:], Path(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])))
    except OSError as error:
        sys.exit(f"qpforge-ladder: on {os.uname().nodename}: {error}")
