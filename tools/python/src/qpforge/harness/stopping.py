"""Stops parallel work on a signal or a failure, in such a way that the same command can continue it."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from typing import TypeVar

from ..errors import Error

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)
Value = TypeVar("Value")


class Stopped(Exception):
    """A signal, or a failure of another thread, asked the work to stop."""


class Resumable(Error):
    """The command was stopped by a signal."""

    exit_status = 75


@contextmanager
def stop_on_signals(stop: threading.Event) -> Iterator[None]:
    """Let a signal set `stop`. The work in the block must then raise Stopped, which leaves here as Resumable."""
    handlers = {number: signal.signal(number, lambda *_: stop.set()) for number in STOP_SIGNALS}
    try:
        yield
    except Stopped:
        raise Resumable("stopped. The same command continues; --report-only shows the results so far") from None
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def run_in_parallel(tasks: Sequence[Callable[[], Value]], jobs: int, stop: threading.Event) -> list[Value]:
    """Run the tasks in `jobs` threads, and return their values in order. The first failure stops the rest."""
    with ThreadPoolExecutor(jobs) as pool:
        futures = [pool.submit(task) for task in tasks]
        try:
            for finished in as_completed(futures):
                finished.result()
        except Exception as error:
            signalled = stop.is_set()  # If so, the failure may only be a child process that died of the same signal.
            stop.set()
            pool.shutdown(cancel_futures=True)
            if signalled:
                raise Stopped from error
            raise
    return [future.result() for future in futures]
