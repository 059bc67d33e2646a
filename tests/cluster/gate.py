"""Sees each call that a rank makes on an unfinished file before it happens, and can hold the rank there.

A commit lasts a millisecond, so a fault could not be aimed at it from outside. gate.c is the ranks' side.
"""

import contextlib
import os
import selectors
import socket
import struct
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from cluster.node import send

PHASES = COUNTING, WRITING, VERIFYING, COMMITTING = "counting", "writing", "verifying", "committing"
CALLS_OF_PHASE = {COUNTING: 6, COMMITTING: 7}  # Progress in the other phases is measured in bytes.


class Moment(NamedTuple):
    """A point in a run, as a share of a phase. With `calls`, it is the next call that has one of those names."""

    phase: str
    share: float
    calls: tuple = ()

    def order(self):
        return PHASES.index(self.phase), self.share


@dataclass
class Run:
    """One start of a job. A requeued job makes another."""

    job: str
    restarts: int
    ranks: dict = field(default_factory=dict)
    started: float = field(default_factory=time.monotonic)
    moment: Moment = field(default=Moment(COUNTING, 0))
    file_bytes: int = 0

    def advance(self, call, size):
        """Moves the run past a call, and returns the moment at which the call came."""
        if (self.moment.phase, call) == (WRITING, "read"):
            self.moment = Moment(VERIFYING, 0)
        if call in ("truncate", "rename") and self.moment.phase != COMMITTING:
            self.moment = Moment(COMMITTING, 0)
        now = phase, share, _ = self.moment
        if call == "reserve":
            self.file_bytes, self.moment = size, Moment(WRITING, 0)
        elif phase in (WRITING, VERIFYING):
            passes = 2 if phase == VERIFYING else 1
            self.moment = Moment(phase, share + size / self.file_bytes / passes)
        else:
            self.moment = Moment(phase, (round(share * CALLS_OF_PHASE[phase]) + 1) / CALLS_OF_PHASE[phase])
        return now

    def hosts(self):
        return {rank.host for rank in self.ranks.values()}


@dataclass
class Rank:
    connection: socket.socket
    process: int
    run: Run
    number: int
    host: str
    is_alive: bool = True

    def send(self, number):
        if self.is_alive:
            send(f"/proc/{self.process}", number)


class Call(NamedTuple):
    rank: Rank
    name: str
    moment: Moment
    size: int  # The bytes that the call concerns.

    def is_from(self, moment):
        """Whether this call comes at that moment or later."""
        return self.moment.order() >= moment.order() and (not moment.calls or self.name in moment.calls)

    def answer(self, error=0):
        with contextlib.suppress(OSError):  # A fault may have killed the rank.
            self.rank.connection.send(bytes([error]))


class Gate:
    """Holds the ranks of the jobs in `slurm` or, without a SLURM, any process that is given `environment`."""

    def __init__(self, folder, slurm=None):
        library = folder / "gate.so"
        source = Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True, timeout=120)
        self._address = slurm.root / "run/gate" if slurm else folder / "gate"
        self.environment = {"LD_PRELOAD": str(library)} | ({} if slurm else {"QPFORGE_TEST_GATE": str(self._address)})
        self.runs = {}
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.bind(str(self._address))
        self._listener.listen()
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._listener, selectors.EVENT_READ)

    def close(self):
        """Lets every rank go on for good. Closing it again does nothing."""
        if self._selector.get_map() is None:
            return
        self._address.unlink(missing_ok=True)
        for key in self._selector.get_map().values():
            key.fileobj.close()
        self._selector.close()

    def next_call(self, seconds):
        """Returns the next call, which stays held until it is answered, or None if none came in that time."""
        while ready := self._selector.select(seconds):
            rank = ready[0][0].data
            if rank is None:
                self._admit()
            elif question := self._question_of(rank):
                name, size = question.split()
                return Call(rank, name, rank.run.advance(name, int(size)), int(size))
        return None

    def hold_first(self, condition, has_ended=lambda: False, seconds=120):
        """Lets calls pass until condition(call) holds, and returns that call unanswered, or None once has_ended()."""
        deadline = time.monotonic() + seconds
        while not has_ended():
            assert time.monotonic() < deadline, "timed out"
            if call := self.next_call(0.02):
                if condition(call):
                    return call
                call.answer()
        return None

    def _question_of(self, rank):
        with contextlib.suppress(ConnectionResetError):
            if question := rank.connection.recv(64):
                return question.decode()
        rank.is_alive = False
        self._selector.unregister(rank.connection)
        rank.connection.close()
        return None

    def _admit(self):
        connection, _ = self._listener.accept()
        [process] = struct.unpack("i", connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 4))
        variables = {}
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            entries = os.fsdecode(Path(f"/proc/{process}/environ").read_bytes()).split("\0")
            variables = dict(entry.split("=", 1) for entry in entries if "=" in entry)
        if not variables:  # The process has died already.
            connection.close()
            return
        key = variables.get("SLURM_JOB_ID"), int(variables.get("SLURM_RESTART_COUNT", 0))
        run = self.runs.setdefault(key, Run(*key))
        number = int(variables.get("SLURM_PROCID", len(run.ranks)))
        rank = Rank(connection, process, run, number, variables.get("SLURMD_NODENAME"))
        run.ranks[rank.number] = rank
        self._selector.register(connection, selectors.EVENT_READ, rank)
