"""Runs a solver in a process of its own, under limits on time and memory."""

import math
import multiprocessing
import os
import resource
import signal
import threading
import traceback
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path

import psutil

from qpforge_command.usage import Usage, cpu_seconds

from .settings import Settings
from .solver import Answer, Claim, Work
from .stopping import Stopped

SAMPLE_INTERVAL = 0.05
TAIL_BYTES = 1 << 16
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")


def default_to_one_thread() -> None:
    for name in THREAD_VARIABLES:
        os.environ.setdefault(name, "1")


class Sandbox:
    """Processes are forked from a server that has imported `preload`, which saves a second a run."""

    def __init__(self, settings: Settings, stop: threading.Event, preload: list[str]) -> None:
        default_to_one_thread()
        self.settings = settings
        self.stop = stop
        self.context = multiprocessing.get_context("forkserver")
        self.context.set_forkserver_preload(preload)

    def run(self, work: Work, log: Path, least_time_limit: float = 0.0) -> Answer:
        """In a new process."""
        with closing(Worker(self, log)) as worker:
            answer = worker.run(work, max(self.settings.time_limit, least_time_limit))
        self.raise_if_stopped(answer)
        return answer

    def raise_if_stopped(self, answer: Answer) -> None:
        """A scheduler signals every process of a job, and a solver may die of that before we hear of it."""
        if self.stop.wait(0.2 if answer.claim is Claim.CRASH else 0):
            raise Stopped


class Worker:
    """Takes one run after another in the same process, and starts another after a crash or a time-out."""

    _lock = threading.Lock()  # Starting one process polls the others, and can steal an exit status.

    def __init__(self, sandbox: Sandbox, log: Path) -> None:
        self._sandbox, self._log = sandbox, log
        self._process: BaseProcess | None = None

    def run(self, work: Work, time_limit: float) -> Answer:
        if self._sandbox.stop.is_set():
            raise Stopped
        process = self._process or self._start()
        assert process.pid is not None
        try:
            self._connection.send((work, time_limit))
            answer = self._watch(Usage(process.pid, self._cpu_used), time_limit)
        except (EOFError, ConnectionError):
            self.close()
            return Answer(Claim.CRASH, ending_of(process.exitcode or 0, tail_of(self._log)))
        if answer.claim in (Claim.CRASH, Claim.TIME_OUT):
            self.close()
        return answer

    def close(self) -> None:
        if process := self._process:
            assert process.pid is not None
            kill_all(process.pid, Usage(process.pid).processes())
            with self._lock:
                process.join()
            self._connection.close()
            self._lifeline.close()
            self._process = None

    def _start(self) -> BaseProcess:
        context = self._sandbox.context
        (self._connection, connection), (lifeline, self._lifeline) = context.Pipe(), context.Pipe(duplex=False)
        process = context.Process(target=serve, args=(connection, lifeline, self._log))
        with connection, lifeline, self._lock:
            process.start()
        self._process, self._cpu_used = process, 0.0
        return process

    def _watch(self, usage: Usage, time_limit: float) -> Answer:
        memory_limit = self._sandbox.settings.memory_limit
        while not self._connection.poll(SAMPLE_INTERVAL):
            if self._sandbox.stop.is_set():
                raise Stopped
            usage.sample()
            if usage.memory > memory_limit * 2**30:
                return Answer(Claim.CRASH, f"out of memory: more than {memory_limit:g} GiB")
            if usage.seconds > time_limit:
                return Answer(Claim.TIME_OUT, f"stopped after {time_limit:g} s")
        reply: tuple[Answer, float] = self._connection.recv()
        answer, self._cpu_used = reply
        return answer


def serve(connection: Connection, lifeline: Connection, log: Path) -> None:
    """Staying alive after a run lets the campaign find whatever the solver left running."""
    os.setsid()
    with log.open("ab") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # If the campaign is killed, the watchdog ends this run; if a solver holds the GIL, the kernel does.
    threading.Thread(target=die_with, args=(lifeline,), daemon=True).start()
    hard_limit = resource.getrlimit(resource.RLIMIT_CPU)[1]
    while True:
        work, time_limit = connection.recv()
        os.ftruncate(1, 0)
        with suppress(ValueError, OverflowError):
            resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(cpu_seconds() + 2 * time_limit) + 10, hard_limit))
        try:
            answer = work()
        except BaseException as error:  # A panic in Rust is no Exception.
            answer = Answer(Claim.CRASH, traceback.format_exception_only(error)[-1].strip().partition("\n")[0])
        connection.send((answer, cpu_seconds() + cpu_seconds(resource.RUSAGE_CHILDREN)))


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
