"""Shrinks a problem's data while a failure stays."""

import time
from collections.abc import Callable
from itertools import islice

import numpy as np

from .planted import Planted
from .simplifications import PASSES, Pass, Step, complexity


class Reduction:
    """Greedy. `fails` is asked about `trials` problems at most, and about none after the deadline."""

    def __init__(self, start: Planted, fails: Callable[[Planted], bool], trials: int, deadline: float) -> None:
        self.best, self._complexity = start, complexity(start)
        self._fails, self._trials, self._deadline = fails, trials, deadline
        self._tried: set[int] = set()

    def run(self) -> Planted:
        before = None
        while self.best is not before:
            before = self.best
            for steps_of in PASSES:
                size = self.best.n + self.best.m
                self._apply(steps_of)
                if self.best.n + self.best.m < size and steps_of not in PASSES[:2]:
                    break  # The first passes gain most, and may have new chances now.
        return self.best

    def _apply(self, steps_of: Pass) -> None:
        """After a success it goes on from the same place in the list, since the steps before it have just failed."""
        place = 0
        while True:
            for step in islice(steps_of(self.best), place, None):
                if len(self._tried) >= self._trials or time.monotonic() > self._deadline:
                    return
                if self._adopt(step):
                    break
                place += 1
            else:
                return

    def _adopt(self, step: Step) -> bool:
        try:
            with np.errstate(over="raise"):
                candidate = step()
        except ArithmeticError:  # A user's side of 1e308 leaves no room to scale.
            return False
        if (measure := complexity(candidate)) >= self._complexity:
            return False
        numbers = [candidate.Q, candidate.p, candidate.A, candidate.lower, candidate.upper, candidate.x, candidate.y]
        if (digest := hash((measure, np.concatenate(numbers, axis=None).tobytes()))) in self._tried:
            return False
        self._tried.add(digest)
        if not self._fails(candidate):
            return False
        self.best, self._complexity = candidate, measure
        return True
