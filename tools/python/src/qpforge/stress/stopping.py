"""Stopping on a signal, so that the same command can continue."""

import signal
import threading
from collections.abc import Callable

from ..console import note

EXIT_RESUMABLE = 75
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)


class Stopped(Exception):
    """A signal asked the work to stop."""


def runs_to_its_end(program: str, stop: threading.Event, work: Callable[[], None]) -> bool:
    """A signal sets `stop`, on which the work must raise Stopped."""
    handlers = {number: signal.signal(number, lambda *_: stop.set()) for number in STOP_SIGNALS}
    try:
        work()
    except Stopped:
        note(f"{program}: stopped. The same command continues; --report-only shows the results so far")
        return False
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return True
