"""Shows the progress of a campaign or a search on standard error."""

import sys
import threading
import time

LOG_INTERVAL = 20  # The least seconds between two lines of progress in a log.


class Progress:
    """Redraws one line on a terminal, and writes an occasional line to a log. Threads may share it."""

    def __init__(self, what: str, total: int, done: int = 0) -> None:
        self._what, self._total, self._done = what, total, done
        self._on_terminal = sys.stderr.isatty()
        self._started = self._shown = time.monotonic()
        self._lock = threading.Lock()

    def __enter__(self) -> None:
        if self._total:
            self._show("from before" if self._done else "")

    def __exit__(self, *_: object) -> None:
        if self._total and self._on_terminal:
            print(file=sys.stderr)

    def advance(self, count: int = 1) -> None:
        with self._lock:
            self._done = min(self._done + count, self._total)
            now = time.monotonic()
            if self._on_terminal or self._done == self._total or now - self._shown > LOG_INTERVAL:
                self._shown = now
                self._show(f"after {now - self._started:.0f} s")

    def advance_to(self, done: int) -> None:
        if (count := min(done, self._total) - self._done) > 0:
            self.advance(count)

    def say(self, line: str) -> None:
        """Print a message that stays, in place of the line of progress."""
        with self._lock:
            print(f"\r{line}\033[K" if self._on_terminal else line, file=sys.stderr, flush=True)

    def _show(self, remark: str) -> None:
        line = f"{self._done} of {self._total} {self._what} {remark}".rstrip()
        sys.stderr.write(f"\r{line}\033[K" if self._on_terminal else f"{line}\n")
        sys.stderr.flush()
