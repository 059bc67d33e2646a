"""What is certain about a problem that came with no answer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..instance import Status
from .grading import scaled_error

# A point that is only within the tolerance proves nothing: large multipliers turn a violation of 1e-6 into a far
# better objective, and an infeasible problem can have such a point. It must meet both of these.
PROVING_SCALED, PROVING_ABSOLUTE = 1e-13, 1e-9


@dataclass(frozen=True)
class Proof:
    status: Status | None = None  # Infeasible or unbounded, by a ray.
    lower: float | None = None  # On the optimal value, by feasible multipliers.
    upper: float | None = None  # By a feasible point.
    size: float = 0.0  # Of the terms of the optimal value.
    constant: float = 0.0  # Of the objective. The bounds include it.


def proven_by(objective: float | None, measures: Mapping[str, float]) -> Proof:
    def holds(name: str) -> bool:
        return measures.get(name, math.inf) <= PROVING_ABSOLUTE and scaled_error(measures, name) <= PROVING_SCALED

    if objective is None:
        return Proof()
    is_dual_feasible = holds("dual_residual") and holds("multiplier_sign") and measures["duality_gap"] < math.inf
    return Proof(
        lower=objective - measures["duality_gap"] if is_dual_feasible else None,
        upper=objective if holds("primal_residual") else None,
    )
