"""Starts a solver from an earlier answer. qpsolvers passes on x at most, and to QPALM not even that."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..instance import Solution, Vector
from ..row_split import RowSplit
from .patching import intercepted

if TYPE_CHECKING:
    import qpsolvers

Keywords = dict[str, Any]  # For qpsolvers.solve_problem.


@dataclass(frozen=True)
class Start:
    """With the multipliers of Ax = b, of Gx ≤ h and of the bounds apart, since each adapter stacks them its own way."""

    x: Vector
    equalities: Vector
    inequalities: Vector
    bounds: Vector  # Empty if the problem has none.


def warm_started(solver: str, problem: qpsolvers.Problem, earlier: Solution) -> AbstractContextManager[Keywords]:
    """Solve `problem` inside this block, with the keywords that it gives."""
    assert earlier.x is not None and earlier.lam is not None
    split = RowSplit.carried_by(problem)
    rows = split.split_multipliers(earlier.lam) if split else earlier.lam
    equalities = 0 if problem.b is None else problem.b.size
    bounded = 0 if problem.lb is None and problem.ub is None else earlier.x.size
    bounds = earlier.z if bounded and earlier.z is not None else np.zeros(bounded)
    return STARTERS[solver](Start(earlier.x, rows[:equalities], rows[equalities:], bounds))


@contextmanager
def daqp(start: Start) -> Iterator[Keywords]:
    """The signs of the multipliers give its first active set."""
    yield {"dual_start": np.concatenate([start.bounds, start.inequalities, start.equalities])}


@contextmanager
def osqp(start: Start) -> Iterator[Keywords]:
    y = np.concatenate([start.inequalities, start.equalities, start.bounds])
    with intercepted("osqp.OSQP:warm_start", lambda original, solver, x: original(solver, x=x, y=y)):
        yield {"initvals": start.x}


@contextmanager
def proxqp(start: Start) -> Iterator[Keywords]:
    yield {"initvals": start.x, "y": start.equalities, "z": np.concatenate([start.inequalities, start.bounds])}


@contextmanager
def qpalm(start: Start) -> Iterator[Keywords]:
    def started(original: Callable[..., Any], *arguments: Any) -> Any:
        solver = original(*arguments)
        solver.warm_start(start.x, np.concatenate([start.equalities, start.inequalities, start.bounds]))
        return solver

    with intercepted("qpalm:Solver", started):
        yield {}


@contextmanager
def scs(start: Start) -> Iterator[Keywords]:
    def started(original: Callable[..., Any], data: Keywords, cone: Keywords, **settings: Any) -> Any:
        parts = [start.equalities, start.inequalities]
        if "bl" in cone:  # The box cone has a first row of its own, whose multiplier balances the others.
            pressed = np.where(start.bounds > 0, cone["bu"], cone["bl"])
            parts += [np.array([np.where(np.isfinite(pressed), pressed, 0) @ start.bounds]), -start.bounds]
        point = {"x": start.x, "y": np.concatenate(parts), "s": data["b"] - data["A"] @ start.x}
        return original(data | point, cone, **settings)

    with intercepted("qpsolvers.solvers.scs_:solve", started):
        yield {}


STARTERS = {"daqp": daqp, "osqp": osqp, "proxqp": proxqp, "qpalm": qpalm, "scs": scs}
TAKES = dict.fromkeys(STARTERS, "x, multipliers") | {"daqp": "active set", "scs": "x, multipliers, slacks"}
