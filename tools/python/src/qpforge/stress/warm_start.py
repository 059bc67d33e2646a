"""Warm starts through qpsolvers, for the scripts that releases 1 and 2 stored in result folders. Nothing else uses it.

qpsolvers passes on x at most, and to QPALM not even that, so this module patches the solvers' own functions.
"""

import pkgutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import numpy as np

from ..instance import Solution
from ..row_split import RowSplit


@contextmanager
def warm_started(solver: str, problem: Any, earlier: Solution) -> Iterator[dict[str, Any]]:
    """Yield the keywords that start `solver` from `earlier`. Solve the qpsolvers `problem` inside the block."""
    assert earlier.x is not None and earlier.lam is not None
    x, split = earlier.x, RowSplit.carried_by(problem)
    rows = split.split_multipliers(earlier.lam) if split else earlier.lam
    y, z = np.split(rows, [0 if problem.b is None else problem.b.size])
    bounded = 0 if problem.lb is None and problem.ub is None else x.size
    bounds = earlier.z if bounded and earlier.z is not None else np.zeros(bounded)

    def osqp(original: Any, model: Any, x: Any) -> Any:
        return original(model, x=x, y=np.concatenate([z, y, bounds]))

    def qpalm(original: Any, *arguments: Any) -> Any:
        (model := original(*arguments)).warm_start(x, np.concatenate([y, z, bounds]))
        return model

    def scs(original: Any, data: Any, cone: Any, **settings: Any) -> Any:
        parts = [y, z]
        if "bl" in cone:  # The box cone has a first row of its own, whose multiplier balances the others.
            pressed = np.where(bounds > 0, cone["bu"], cone["bl"])
            parts += [np.array([np.where(np.isfinite(pressed), pressed, 0) @ bounds]), -bounds]
        return original(data | {"x": x, "y": np.concatenate(parts), "s": data["b"] - data["A"] @ x}, cone, **settings)

    handlers: dict[str, tuple[str, Callable[..., Any]]] = {
        "osqp": ("osqp.OSQP.warm_start", osqp),
        "qpalm": ("qpalm.Solver", qpalm),
        "scs": ("qpsolvers.solvers.scs_.solve", scs),
    }
    if solver in handlers:
        target, handler = handlers[solver]
        original = pkgutil.resolve_name(target)
        with patch(target, lambda *arguments, **keywords: handler(original, *arguments, **keywords)):
            yield {"initvals": x} if solver == "osqp" else {}
    elif solver == "daqp":
        yield {"dual_start": np.concatenate([bounds, z, y])}
    else:
        yield {"initvals": x, "y": y, "z": np.concatenate([z, bounds])}
