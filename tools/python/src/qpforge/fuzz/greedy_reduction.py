"""The greedy loop of a reduction, which simplifies a case's calls, settings and data while a failure stays."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from .case import NUMBERS, Case
from .simplifications import PASSES, Pass, Step
from .use_simplifications import CALL_PASSES, NUMBER_PASSES, CasePass, CaseStep, case_complexity


def last_problem_steps(steps_of: Pass, case: Case) -> Iterator[CaseStep]:
    """Turn a pass on a problem into a pass on a case."""

    def take(step: Step) -> Case:
        return case.with_problem(step())

    return (partial(take, step) for step in steps_of(case.problem))


DATA_PASSES: list[CasePass] = [partial(last_problem_steps, steps_of) for steps_of in PASSES]
FIRST_PASSES = (*CALL_PASSES, *DATA_PASSES[:2])  # The passes that gain most.
ALL_PASSES = (*FIRST_PASSES, *DATA_PASSES[2:], *NUMBER_PASSES)


class GreedyReduction:
    """Takes every step that lowers a case's complexity and keeps its failure.

    `fails` is asked about `trials` cases at most, and about none after the deadline.
    """

    def __init__(self, start: Case, fails: Callable[[Case], bool], trials: int, deadline: float) -> None:
        self.best, self._complexity = start, case_complexity(start)
        self._fails, self._trials, self._deadline = fails, trials, deadline
        self._tried: set[int] = set()

    def run(self, passes: Sequence[CasePass] = ALL_PASSES) -> Case:
        """Repeat the passes until none finds a simpler case that fails, and return the simplest."""
        before = None
        while self.best is not before:
            before = self.best
            for steps_of in passes:
                size = self.best.problem.n + self.best.problem.m
                self._apply(steps_of)
                if self.best.problem.n + self.best.problem.m < size and steps_of not in FIRST_PASSES:
                    break  # The first passes may have new chances now.
        return self.best

    def _apply(self, steps_of: CasePass) -> None:
        """Try each step of one pass. After a success go on from the same index, since the earlier steps failed."""
        index = 0
        while True:
            for step in islice(steps_of(self.best), index, None):
                if len(self._tried) >= self._trials or time.monotonic() > self._deadline:
                    return
                if self._adopt(step):
                    break
                index += 1
            else:
                return

    def _adopt(self, step: CaseStep) -> bool:
        """Make the step's case the best one if it is simpler, is new and still fails. Return whether it was."""
        try:
            with np.errstate(over="raise"):
                candidate = step()
        except ArithmeticError:  # A user's side of 1e308 leaves no room to scale.
            return False
        if (measure := case_complexity(candidate)) >= self._complexity:
            return False
        if (digest := hash((measure, *content_of(candidate)))) in self._tried:
            return False
        self._tried.add(digest)
        if not self._fails(candidate):
            return False
        self.best, self._complexity = candidate, measure
        return True


def content_of(case: Case) -> tuple[bytes, str]:
    """Return the numbers and the words that tell a case from others."""
    problem, use = case.problem, case.use
    numbers = [problem.x, problem.y, *(getattr(one, name) for one in use.problems or [problem] for name in NUMBERS)]
    numbers += [part for call in use.calls for part in (call.x, call.y) if part is not None]
    words = [use.settings, use.representation, *((call.kind, call.settings) for call in use.calls)]
    return np.concatenate(numbers, axis=None).tobytes(), repr(words)
