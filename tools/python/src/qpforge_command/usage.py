"""Measuring the time and memory that a process and its descendants use."""

import resource
import time
from contextlib import suppress

import psutil

BUSY = (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)


def cpu_seconds(who: int = resource.RUSAGE_SELF) -> float:
    """Return the user and system time, by getrusage.

    Under a limit on CPU time, Linux advances time.process_time() only every few milliseconds.
    """
    usage = resource.getrusage(who)
    return usage.ru_utime + usage.ru_stime


def cpu_seconds_with_children() -> float:
    """Return the CPU time of this process, and of its children that have ended and have been waited for."""
    return cpu_seconds() + cpu_seconds(resource.RUSAGE_CHILDREN)


class Usage:
    """The time and resident memory of a process and its descendants, as of the last call of `sample`.

    Time is CPU time plus time asleep. Waiting for a core does not count, so a loaded machine causes no time-outs.
    """

    def __init__(self, pid: int, earlier_cpu: float = 0.0) -> None:
        self._pid = pid
        self._earlier_cpu = earlier_cpu  # The CPU time of the process's earlier runs, which does not count.
        self._sampled_at = time.monotonic()
        self.cpu = 0.0
        self._asleep = 0.0
        self.memory = 0

    @property
    def seconds(self) -> float:
        return self.cpu + self._asleep

    def processes(self) -> list[psutil.Process]:
        try:
            root = psutil.Process(self._pid)
            return [root, *root.children(recursive=True)]
        except psutil.Error:
            return []

    def sample(self) -> None:
        cpu, memory, busy = -self._earlier_cpu, 0, False
        for process in self.processes():
            with suppress(psutil.Error), process.oneshot():
                times = process.cpu_times()
                cpu += times.user + times.system + times.children_user + times.children_system
                memory += process.memory_info().rss
                busy = busy or process.status() in BUSY
        now = time.monotonic()
        if not busy and cpu <= self.cpu:
            self._asleep += now - self._sampled_at
        self._sampled_at, self.cpu, self.memory = now, max(cpu, self.cpu), memory
