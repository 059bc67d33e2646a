"""Tells how a solver's process ended, from its exit status and the end of its output."""

import re
import signal
from contextlib import suppress
from pathlib import Path

from .protocol import Answer, Claim

TAIL_BYTES = 1 << 16
# What the runtimes of Python, C++, Rust, Julia, Java and the C library print when an allocation fails.
FAILED_ALLOCATION = re.compile(r"MemoryError|bad_alloc|memory allocation of \d+ bytes failed|Cannot allocate memory")
# The words with which a solver, NumPy or SciPy refuses a size. A signal after these words is still a crash.
TOO_LARGE = re.compile(r"out of memory|(problem|matrix|array|of the result) (is )?too (large|big)", re.IGNORECASE)


def read_tail(log: Path) -> str:
    """Return the end of a log as text, or "" if there is no log."""
    with suppress(FileNotFoundError), log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - TAIL_BYTES))
        return "\n".join(file.read().decode("utf-8-sig", errors="replace").splitlines())
    return ""


def describe_exit(code: int, output: str = "") -> str:
    """Describe an exit status in words, with the last line of the output."""
    ending = f"killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit status {code}"
    last_line = output.strip().rpartition("\n")[2]
    return f"{ending}: {last_line[-200:]}" if last_line else ending


def is_signal(code: int) -> bool:
    """Return whether an exit status means death by a signal. A shell reports that of its child as 128 and above."""
    return not 0 <= code < 128


def answer_from_exit(code: int, output: str) -> Answer:
    """Return the answer of a process that ended without giving one."""
    if code in (-signal.SIGKILL, 128 + signal.SIGKILL):  # No fault of a program raises this signal.
        return Answer(Claim.OUT_OF_MEMORY, "killed by signal 9, as when a machine or a job is out of memory")
    if code in (-signal.SIGXCPU, 128 + signal.SIGXCPU):
        return Answer(Claim.TIME_OUT, describe_exit(code))
    if FAILED_ALLOCATION.search(output[-1000:]) or (
        not is_signal(code) and TOO_LARGE.search(describe_exit(code, output))
    ):
        return Answer(Claim.OUT_OF_MEMORY, describe_exit(code, output))
    return Answer(Claim.CRASH, describe_exit(code, output), is_error=not is_signal(code))
