import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from .stopping import Stopped


def in_parallel(tasks: Sequence[Callable[[], None]], jobs: int, stop: threading.Event) -> None:
    """The first failure stops the rest."""
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for finished in as_completed([pool.submit(task) for task in tasks]):
                finished.result()
        except Exception as error:
            signalled = stop.is_set()  # Then the signal may also have ended a call of the program.
            stop.set()
            pool.shutdown(cancel_futures=True)
            if signalled:
                raise Stopped from error
            raise
