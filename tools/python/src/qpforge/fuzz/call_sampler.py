"""Draws the calls that take one solver object through a sequence of problems."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import Any

from ..solvers.adapter import Adapter
from ..solvers.use import Call
from .case import count_differences
from .changes import draw
from .planted import Planted

FEW_ITERATIONS = (1, 2, 5, 25)
LOOSE_TOLERANCE = 0.01


class CallSampler:
    """Draws the calls of one sequence.

    Each optional kind of call is switched off in half of the sequences, so that a frequent fault hides no other.
    """

    def __init__(self, solver: Adapter, functions: frozenset[str], settings: dict[str, Any], random: Random) -> None:
        self._profile, self._settings, self._random = solver.profile, settings, random
        self._changeable = [name for name in solver.profile.changeable if name not in solver.overrides]
        possible = {
            "configure": self._changeable,
            "cut short": self._changeable,
            "warm start": "warm_start" in functions,
        }
        possible |= dict.fromkeys(["skip", "split", "solve again"], "update" in functions)
        self._rates = {name: random.choice([0, 0.5]) * bool(offered) for name, offered in possible.items()}
        if "update" not in functions:
            self._rates["warm start"] = 1

    def draw_solves(self, problems: list[Planted]) -> Iterator[tuple[Planted, list[Call]]]:
        """Yield the problem of each solve, with the calls before that solve."""
        calls: list[Call] = []
        for step, problem in enumerate(problems):
            own = [Call("update" if step else "setup", problem.without_answer)]
            if step and self._happens("split"):
                own[:0] = self._draw_partial_updates(problems[step - 1], problem)
            own.insert(0 if step else 1, Call("configure", settings=self._draw_setting()))
            own += self._draw_solve(problem, calls) if step == len(problems) - 1 or not self._happens("skip") else []
            for call in own:
                if call.kind == "solve":
                    yield problem, list(calls)
                if call.kind != "configure" or call.settings:
                    calls.append(call)

    def _happens(self, name: str) -> bool:
        return self._random.random() < self._rates[name]

    def _draw_partial_updates(self, before: Planted, after: Planted) -> list[Call]:
        """Return updates that change one array each, on the way from one problem to the next."""
        names = [
            name for name, count in count_differences(before, after).items() if count and before.labels == after.labels
        ]
        problem, calls = before.without_answer, []
        for name in self._random.sample(names, len(names))[:-1]:
            problem = replace(problem, **{name: getattr(after, name)})
            calls += [Call("update", problem)] * bool((problem.lower <= problem.upper).all())
        return calls

    def _draw_setting(self) -> dict[str, Any]:
        """Draw a change of one setting, or none."""
        names = [name for name in self._changeable if name in self._profile.settings]
        if not (names and self._happens("configure")):
            return {}
        return {(name := self._random.choice(names)): self._random.choice(self._profile.settings[name])}

    def _draw_solve(self, problem: Planted, earlier: list[Call]) -> list[Call]:
        """Draw the calls that solve a problem, perhaps after a solve that is cut short, from a warm start, or twice."""
        calls = self._draw_short_solve() if self._happens("cut short") else []
        if self._happens("warm start"):
            has_result = any(call.kind == "solve" for call in (*earlier, *calls))
            calls.append(self._draw_warm_start(problem, has_result=has_result))
        return calls + [Call("solve")] * (1 + self._happens("solve again"))

    def _draw_short_solve(self) -> list[Call]:
        """Return a solve with few iterations or a loose tolerance, and the calls that set those and take them back."""
        limit, ways = self._profile.iteration_limit, list[tuple[str, Any, Any]]()
        if limit:
            ways += [(limit[0], count, limit[1]) for count in FEW_ITERATIONS]
        ways += [(name, LOOSE_TOLERANCE, self._settings.get(name)) for name in self._profile.stopping_test.absolute]
        if not (ways := [way for way in ways if way[0] in self._changeable]):
            return []
        name, brief, usual = self._random.choice(ways)
        return [Call("configure", settings={name: brief}), Call("solve"), Call("configure", settings={name: usual})]

    def _draw_warm_start(self, problem: Planted, *, has_result: bool) -> Call:
        """Draw a warm start: from the last result, from the planted point, or from random numbers."""
        random, kind = self._random, self._random.randrange(0 if has_result else 1, 3)
        if kind < 2:
            return Call("warm_start", x=problem.x, y=problem.y) if kind else Call("warm_start")
        size = random.choice([1.0, 1.0, 1024.0])
        x, y = (size * draw((-3.0, -1.0, 0.0, 1.0, 2.0), count, random) for count in (problem.n, len(problem.y)))
        return Call("warm_start", x=x, y=y)
