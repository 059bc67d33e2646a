"""Runs a solver in a process of its own, under limits on time and memory."""

import math
import multiprocessing
import os
import resource
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from .settings import Settings
from .solver import Answer, Claim
from .usage import Usage

SAMPLE_INTERVAL = 0.05
TAIL_BYTES = 1 << 16
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")


class Stopped(Exception):
    """A signal asked the campaign to stop."""


class Sandbox:
    """Processes are forked from a server that has imported `preload`, which saves a second a run."""

    def __init__(self, settings: Settings, stop: threading.Event, preload: list[str]) -> None:
        for name in THREAD_VARIABLES:
            os.environ.setdefault(name, "1")
        self.settings = settings
        self._stop = stop
        self._context = multiprocessing.get_context("forkserver")
        self._context.set_forkserver_preload(preload)
        self._lock = threading.Lock()  # Starting one process polls the others, and can steal an exit status.

    def run(self, work: Callable[[], Answer], log: Path) -> Answer:
        ours, theirs = self._context.Pipe()
        process = self._context.Process(target=confined, args=(work, theirs, log, self.settings))
        with ours, theirs:
            with self._lock:
                process.start()
            theirs.close()
            assert process.pid is not None
            usage = Usage(process.pid)
            try:
                answer = self._watch(ours, usage)
            finally:
                kill_all(process.pid, usage.processes())
                with self._lock:
                    process.join()
        answer = answer or Answer(Claim.CRASH, ending_of(process.exitcode or 0, tail_of(log)))
        # A scheduler signals every process of a job, and a solver may die of that before we hear of it.
        if self._stop.wait(0.2 if answer.claim is Claim.CRASH else 0):
            raise Stopped
        return answer

    def _watch(self, connection: Connection, usage: Usage) -> Answer | None:
        limits = self.settings
        while not connection.poll(SAMPLE_INTERVAL):
            if self._stop.is_set():
                raise Stopped
            usage.sample()
            if usage.memory > limits.memory_limit * 2**30:
                return Answer(Claim.CRASH, f"out of memory: more than {limits.memory_limit:g} GiB")
            if usage.seconds > limits.time_limit:
                return Answer(Claim.TIME_OUT, f"stopped after {limits.time_limit:g} s")
        try:
            answer: Answer = connection.recv()
        except EOFError:
            return None
        return answer


def confined(work: Callable[[], Answer], connection: Connection, log: Path, settings: Settings) -> None:
    os.setsid()
    with log.open("wb") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # If the campaign is killed, the watchdog ends this run; if a solver holds the GIL, the kernel does.
    with suppress(ValueError, OverflowError):
        resource.setrlimit(resource.RLIMIT_CPU, (2 * math.ceil(settings.time_limit) + 10,) * 2)
    watchdog = threading.Thread(target=die_with, args=(connection,), daemon=True)
    watchdog.start()
    try:
        answer = work()
    except BaseException as error:  # A panic in Rust is no Exception.
        answer = Answer(Claim.CRASH, traceback.format_exception_only(error)[-1].strip().partition("\n")[0])
    connection.send(answer)
    watchdog.join()  # Staying alive lets the campaign find whatever the solver left running.


def die_with(campaign: Connection) -> None:
    campaign.poll(None)
    os.killpg(0, signal.SIGKILL)


def kill_all(group: int, processes: list[psutil.Process]) -> None:
    for process in processes:  # Some, such as MPI ranks, leave the group.
        with suppress(psutil.Error):
            process.kill()
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)


def tail_of(log: Path) -> str:
    with suppress(FileNotFoundError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - TAIL_BYTES))
        return "\n".join(file.read().decode("utf-8-sig", errors="replace").splitlines())
    return ""


def ending_of(code: int, output: str) -> str:
    ending = f"killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit status {code}"
    last_line = output.strip().rpartition("\n")[2]
    return f"{ending}: {last_line[-200:]}" if last_line else ending
