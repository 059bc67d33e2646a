"""Shares the time for reductions among the kinds of failure, so that a common one does not crowd out the rest."""

import threading
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

SHARE = 0.6  # The reductions' share of all time. The rest is for the search.
WEIGHT_ONCE_FOUND = 0.25  # The weight of a kind of failure that has given a finding. Any other kind has 1.


class TimeShares:
    """The time that each kind of failure has used, and its weight. All jobs of a search share one of these."""

    def __init__(self, jobs: int) -> None:
        self._jobs, self._began = jobs, time.monotonic()
        self._spent: dict[Hashable, float] = {}
        self._weights: dict[Hashable, float] = {}
        self._under_way: set[Hashable] = set()
        self._lock = threading.Lock()

    @contextmanager
    def take_turn(self, kind: Hashable, *, is_known: bool = False) -> Iterator[bool]:
        """Tell the block whether this kind has time left and no other job is at it. If so, charge the block to it."""
        began = time.monotonic()
        with self._lock:
            weight = self._weights.setdefault(kind, WEIGHT_ONCE_FOUND if is_known else 1.0) / sum(
                self._weights.values()
            )
            allowance = SHARE * weight * self._jobs * (began - self._began)
            if is_due := kind not in self._under_way and self._spent.get(kind, 0.0) <= allowance:
                self._under_way.add(kind)
        try:
            yield is_due
        finally:
            if is_due:
                with self._lock:
                    self._under_way.remove(kind)
                    self._spent[kind] = self._spent.get(kind, 0.0) + time.monotonic() - began

    def mark_found(self, kind: Hashable) -> None:
        """Lower the share of a kind of failure that has given a finding."""
        with self._lock:
            self._weights[kind] = WEIGHT_ONCE_FOUND
