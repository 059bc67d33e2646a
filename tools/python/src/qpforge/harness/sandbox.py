"""Runs a function in a process of its own, and holds the solver's part of it to limits on time and memory."""

import copy
import ctypes
import math
import multiprocessing
import multiprocessing.util
import os
import resource
import signal
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, Literal, TypeVar

import psutil

from qpforge_command.usage import Usage, cpu_seconds, cpu_seconds_with_children

from ..errors import Error, ResourceError
from ..solvers.ending import answer_from_exit, describe_exit, read_tail
from ..solvers.protocol import Answer, Claim, StopRequest
from ..solvers.settings import Settings
from .stopping import Stopped

SAMPLE_INTERVAL = 0.05  # The seconds between two measurements of a solver's time and memory.
SIGNAL_DELAY = 0.2  # The seconds by which a signal to the whole job may reach us later than a solver.
STOP_REQUESTS = (signal.SIGINT, signal.SIGTERM)
LEAST_GRACE = 1.0  # The least seconds that a solver gets to obey a request to stop.
LONGEST_SOCKET_FOLDER = 60  # The most bytes in the path of the folder for the fork server's socket.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")
Value = TypeVar("Value")

_parent: Connection  # A worker's process sends its messages here. Other processes leave this unset.


class ProcessEnded(Exception):
    """A worker's process died or passed a limit after the solver had begun, so the solver is to blame."""

    def __init__(self, answer: Answer) -> None:
        super().__init__(answer.status)
        self.answer = answer


@dataclass(frozen=True)
class TimeBudget:
    """A solver's time limit.

    A solver that can be asked to stop gets SIGINT at the limit, then SIGTERM, and is then killed.
    """

    limit: float
    request: StopRequest = ""

    @property
    def grace(self) -> float:
        """The seconds from one request to stop to the next, or to the kill."""
        return max(LEAST_GRACE, self.limit / 10) if self.request else 0.0

    @property
    def total(self) -> float:
        """The seconds after which the solver is killed."""
        return self.limit + len(STOP_REQUESTS) * self.grace


class Sandbox:
    """What all workers share: the settings, the event that stops them, and the server that forks their processes.

    The server has imported qpforge, which saves a second a run, but it has imported no solver.
    """

    def __init__(self, settings: Settings, command: str = f"{__package__}.selection") -> None:
        """Let the server import `command`, the running command's module, which each process would else import again."""
        for name in THREAD_VARIABLES:
            os.environ.setdefault(name, "1")
        self.settings, self.stop = settings, threading.Event()
        place_the_servers_socket()
        self.context = multiprocessing.get_context("forkserver")
        self.context.set_forkserver_preload([command])

    def with_tolerance(self, tolerance: float) -> "Sandbox":
        """Return a sandbox for another tolerance, which shares this one's server and stops with it."""
        other = copy.copy(self)
        other.settings = replace(self.settings, tolerance=tolerance)
        return other


def place_the_servers_socket() -> None:
    """Put the fork server's socket into /tmp if TMPDIR is long, since a socket's path holds only about 100 bytes."""
    if len(os.fsencode(folder := tempfile.gettempdir())) > LONGEST_SOCKET_FOLDER:
        tempfile.tempdir = "/tmp"
        try:
            multiprocessing.util.get_temp_dir()  # multiprocessing remembers the folder that this call makes.
        finally:
            tempfile.tempdir = folder


class Worker:
    """Makes one call after another in the same child process, and starts another process when that one has ended."""

    _lock = threading.Lock()  # Starting one process polls the others, and can steal an exit status.

    def __init__(self, sandbox: Sandbox, log: Path, signal_delay: float = SIGNAL_DELAY) -> None:
        self._sandbox, self._log, self._signal_delay = sandbox, log, signal_delay
        self._process: BaseProcess | None = None
        self.cpu_seconds, self.peak_bytes = 0.0, 0  # The usage of the last process, as far as it is known.
        self._has_begun = False  # Whether the current call has reached the solver.
        # The longest time between two starts of the clock in the last call, or from a start to the block's end: first
        # as the time limit counts it, and then by the wall clock.
        self.seconds, self.wall_seconds = 0.0, 0.0
        self.is_late = False  # Whether the last call has passed its time limit.

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(self, function: Callable[[], Value]) -> Value:
        """Call the function in the child process, and return what it returns.

        Its block `with limited()` is the solver's: a death or a passed limit from there on raises ProcessEnded. Any
        other failure is ours or the machine's, and is raised as an Error.
        """
        if self._sandbox.stop.is_set():
            raise Stopped
        is_new, self._has_begun = not self._process, False
        self.seconds, self.wall_seconds, self.is_late = 0.0, 0.0, False
        process = self._process or self._start()
        try:
            self._connection.send(function)
            value: Value = self._watch(process)
            if self._sandbox.stop.is_set():  # The signal may have cut the solver short.
                raise Stopped
            return value
        except (EOFError, ConnectionError):
            self.close()
        except BaseException:
            self.close()
            raise
        self.raise_if_signalled()
        code, output = process.exitcode or 0, read_tail(self._log)
        if self._has_begun:
            raise ProcessEnded(answer_from_exit(code, output))
        if is_new:
            raise ResourceError(f"a process ended before its solver was called: {describe_exit(code, output)}")
        return self.call(function)  # An earlier run may have damaged the process.

    def raise_if_signalled(self) -> None:
        """Wait briefly for a signal to the whole job, and raise Stopped if one comes.

        A scheduler signals every process of a job, and a solver may die of that before we get the signal.
        """
        if self._sandbox.stop.wait(self._signal_delay):
            raise Stopped

    def close(self) -> None:
        """Kill the child process and all that it has started. The next call starts a new one."""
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
        self._log.touch()
        process = context.Process(target=serve, args=(connection, lifeline, self._log))
        with connection, lifeline, self._lock:
            process.start()
        self._process, self.cpu_seconds, self.peak_bytes = process, 0.0, 0
        return process

    def _watch(self, process: BaseProcess) -> Any:
        """Return the value that the child process sends, and meanwhile enforce the limits on time and memory."""
        assert process.pid is not None
        usage, memory_limit = None, self._sandbox.settings.memory_limit
        budget, requests, began_cpu, began = TimeBudget(math.inf), 0, 0.0, 0.0
        while True:
            if self._connection.poll(SAMPLE_INTERVAL):
                kind, content, cpu, peak, now = self._connection.recv()
                self.cpu_seconds, self.peak_bytes = cpu, max(self.peak_bytes, peak)
                if kind == "value":
                    return content
                if kind == "error":
                    raise content
                if usage:
                    usage.cpu = max(usage.cpu, cpu - began_cpu)
                    self.seconds, self.wall_seconds = (
                        max(self.seconds, usage.seconds),
                        max(self.wall_seconds, now - began),
                    )
                if kind == "begin":
                    usage, budget, self._has_begun = Usage(process.pid, cpu), content, True
                    began_cpu, began = cpu, now
                else:
                    usage = None
            elif self._sandbox.stop.is_set():
                raise Stopped
            elif usage:
                usage.sample()
                self.cpu_seconds, self.peak_bytes = cpu + usage.cpu, max(self.peak_bytes, usage.memory)
                if 0 < memory_limit * 2**30 < usage.memory:
                    raise ProcessEnded(Answer(Claim.OUT_OF_MEMORY, f"more than {memory_limit:g} GiB"))
                self.is_late = self.is_late or usage.seconds > budget.limit
                if usage.seconds > budget.total:
                    raise ProcessEnded(time_out_answer(budget.limit))
                if usage.seconds > budget.limit + requests * budget.grace and requests < len(STOP_REQUESTS):
                    ask_to_stop(usage.processes(), budget.request, STOP_REQUESTS[requests])
                    requests += 1


def time_out_answer(limit: float) -> Answer:
    return Answer(Claim.TIME_OUT, f"stopped after {limit:g} s")


def ask_to_stop(processes: list[psutil.Process], request: StopRequest, number: int) -> None:
    """Send a signal to those of the processes that `request` names. The first process is the worker's.

    A solver that has its own time limit gets no signal.
    """
    for process in {"signal": processes, "signal children": processes[1:]}.get(request, []):
        with suppress(psutil.Error):
            process.send_signal(number)


@contextmanager
def limited(budget: TimeBudget) -> Iterator[None]:
    """Mark the solver's part of a function that a Worker calls. Only that part is timed and held to the limits."""
    start_clock(budget)
    yield
    send("end", None)
    hard_limit = resource.getrlimit(resource.RLIMIT_CPU)[1]
    resource.setrlimit(resource.RLIMIT_CPU, (hard_limit, hard_limit))


def start_clock(budget: TimeBudget) -> None:
    """Tell the parent process that the solver's time begins, or begins again."""
    hard_limit = resource.getrlimit(resource.RLIMIT_CPU)[1]
    # If the campaign is killed while a solver holds the GIL, `die_with_parent` cannot end the run, but the kernel does.
    with suppress(ValueError, OverflowError):
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(cpu_seconds() + 2 * budget.total) + 10, hard_limit))
    send("begin", budget)


def release_freed_memory() -> None:
    """Return freed memory to the system. glibc keeps arrays of up to 32 MiB, which would count against the solver."""
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


def send(kind: Literal["begin", "end", "value", "error"], content: object) -> None:
    """Send a message to the parent process, with this process's CPU time, its peak memory and the time."""
    peak_bytes = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    _parent.send((kind, content, cpu_seconds_with_children(), peak_bytes, time.monotonic()))


def serve(connection: Connection, lifeline: Connection, log: Path) -> None:
    """Run the functions that the parent sends. This is the main function of a worker's process.

    The process stays alive after a call, so that the campaign can find whatever the solver left running.
    """
    global _parent
    _parent = connection
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background starts with SIGINT ignored.
    with log.open("ab") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    threading.Thread(target=die_with_parent, args=(lifeline,), daemon=True).start()
    while True:
        function = connection.recv()
        os.ftruncate(1, 0)
        try:
            send("value", function())
        except (Error, OSError) as error:
            send("error", error)
        except MemoryError:
            send("error", ResourceError("there is not enough memory to prepare a run"))
        except Exception:
            send("error", Error(f"a fault of qpforge's own, which blames no solver:\n{traceback.format_exc()}"))


def die_with_parent(campaign: Connection) -> None:
    """Kill this process's group once the parent's end of the pipe closes, as it does when the parent dies."""
    campaign.poll(None)
    os.killpg(0, signal.SIGKILL)


def kill_all(group: int, processes: list[psutil.Process]) -> None:
    for process in processes:  # Some, such as MPI ranks, leave the group.
        with suppress(psutil.Error):
            process.kill()
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)
