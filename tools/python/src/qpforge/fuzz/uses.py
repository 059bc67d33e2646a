"""Draws the ways in which a solver is used on an instance: settings, representations and sequences of calls."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import Any

import numpy as np

from ..solvers.adapter import Adapter
from ..solvers.full_adapter import FullAdapter
from ..solvers.protocol import Solver
from ..solvers.representations import ABSENT, INFINITE_SIDES
from ..solvers.settings import Settings
from ..solvers.use import Use
from .call_sampler import FEW_ITERATIONS, CallSampler
from .case import Case
from .changes import OMISSIONS, RESIZINGS, UPDATES, Change, make_solvable, vary_data
from .planted import Planted

SHARES = {"settings": 0.6, "representation": 0.35, "sequence": 0.6}  # How often each way to vary a use is switched on.
# The chances that a problem loses a part, that it else gets `vary_data`, and that an update returns to an earlier
# problem.
OMISSION_SHARE, MIXED_SHARE, RETURN_SHARE = 0.25, 0.6, 0.15
UPDATES_IN_A_ROW = 4


class Uses:
    """Draws the cases that come from one instance. All solvers get the same problems, each with calls of its own."""

    def __init__(self, problem: Planted, seed: str, triggers: Collection[str]) -> None:
        self._seed, self._triggers, random = seed, triggers, Random(seed)
        self._lacks_a_part = problem.status == "optimal" and random.random() < OMISSION_SHARE
        if self._lacks_a_part:
            problem = random.choice(OMISSIONS)(problem, random)
        elif problem.status == "optimal" and random.random() < MIXED_SHARE:
            problem = vary_data(problem, random)
        self._first = replace(problem, labels=tuple(range(problem.m + problem.n)))

    @cached_property
    def _updated(self) -> list[Planted]:
        return draw_problems(self._first, UPDATES, Random(f"{self._seed}/updates"))

    @cached_property
    def _resized(self) -> list[Planted]:
        return draw_problems(self._first, (*UPDATES, *RESIZINGS * 2), Random(f"{self._seed}/resizings"))

    def draw_cases(self, solver: Solver, settings: Settings) -> Iterator[Case]:
        """Yield a case for each solve of one sequence, so that each is graded."""
        if not isinstance(solver, Adapter):
            return
        random, profile = Random(f"{self._seed}/{solver.name}"), solver.profile
        functions = solver.functions if isinstance(solver, FullAdapter) else frozenset()
        offered = {
            "settings": profile.settings or profile.iteration_limit,
            "representation": functions and profile.representations,
            "sequence": functions & {"update", "warm_start"},
        }
        if not (names := [name for name in SHARES if offered[name] and name in self._triggers]):
            return
        chosen = [name for name in names if random.random() < SHARES[name]] or [random.choice(names)]
        own = draw_settings(solver, random, may_stop_early="sequence" not in chosen) if "settings" in chosen else {}
        use = Use(own, draw_representation(solver, random, self._lacks_a_part) if "representation" in chosen else ())
        if "sequence" not in chosen:
            yield Case(self._first, use)
            return
        needed = {name: value for name, value in profile.for_updates.items() if name not in solver.overrides}
        use = replace(use, settings=own | needed)
        problems = self._resized if "resize" in functions and random.random() < 0.5 else self._updated
        sampler = CallSampler(solver, functions, solver.solver_settings(settings) | dict(use.settings), random)
        for problem, calls in sampler.draw_solves(problems if "update" in functions else [self._first]):
            if not (case := Case(problem, use).with_calls(calls)).use.is_plain:
                yield case


def draw_problems(first: Planted, changes: tuple[Change, ...], random: Random) -> list[Planted]:
    """Return a sequence of problems. It draws on a few of the changes, so that each also occurs without the others."""
    problems, some = [first], random.sample(changes, random.randint(2, 5))
    with suppress(ArithmeticError), np.errstate(over="raise"):
        for _ in range(UPDATES_IN_A_ROW):
            last, earlier = problems[-1], [one for one in problems[:-1] if one.labels == problems[-1].labels]
            if earlier and (last.status != "optimal" or random.random() < RETURN_SHARE):
                problems.append(random.choice(earlier))
            elif last.status != "optimal":
                problems.append(make_solvable(last, random))
            else:
                problems.append(random.choice(some)(last, random))
    return problems


def draw_settings(solver: Adapter, random: Random, *, may_stop_early: bool) -> dict[str, Any]:
    """Draw a few settings, but none that the user has set."""
    choices, limit = dict(solver.profile.settings), solver.profile.iteration_limit
    choices |= {limit[0]: FEW_ITERATIONS} if limit and may_stop_early else {}
    names = [name for name in choices if name not in solver.overrides]
    some = random.sample(names, min(len(names), random.choice([1, 1, 2, 4])))
    some += ["backend"] * ("backend" in names and random.random() < 0.5)  # Another back end is another solver.
    return {name: random.choice(choices[name]) for name in sorted(set(some))}


def draw_representation(solver: Adapter, random: Random, lacks_a_part: bool) -> tuple[tuple[str, str], ...]:
    """Draw a few of the representations that the solver offers, each for all of its fields or half of them."""
    offered = solver.profile.representations
    names = random.sample(list(offered), min(len(offered), random.choice([1, 1, 2])))
    if lacks_a_part and ABSENT in offered and random.random() < 0.5:
        names[0] = ABSENT
    if any(name.startswith("infinity") for name in names) and INFINITE_SIDES in offered and random.random() < 0.5:
        names.append(INFINITE_SIDES)
    groups = ((name, offered[name].split()) for name in dict.fromkeys(names))
    return tuple(
        (name, part)
        for name, parts in groups
        for part in random.sample(parts, random.choice([len(parts), (len(parts) + 1) // 2]))
    )
