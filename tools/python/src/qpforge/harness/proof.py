"""What is proven about a problem that came with no answer, and what one solver's point adds to that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..instance import Status
from .grading import scaled_error

# A residual proves a bound only if it is within both of these limits. The run's tolerance is not enough: large
# multipliers turn a violation of 1e-6 into a far better objective, and an infeasible problem can have a point with such
# a violation.
PROVING_SCALED, PROVING_ABSOLUTE = 1e-13, 1e-9


@dataclass(frozen=True)
class Proof:
    """The proven status of a problem, and proven bounds on its optimal value. None means that nothing is proven."""

    status: Status | None = None  # "infeasible" or "unbounded", as a ray proves.
    lower: float | None = None  # A lower bound, from multipliers that are dual feasible.
    upper: float | None = None  # An upper bound, which is the objective at a feasible point.
    size: float = 0.0  # The size of the optimal value's terms: ½|x|ᵀ|Q||x| + |p|ᵀ|x|.
    constant: float = 0.0  # The objective's constant, which both bounds include.


def bounds_proven_by(objective: float | None, measures: Mapping[str, float]) -> Proof:
    """Return the bounds on the optimal value that a point with this objective and these measures proves."""

    def holds(name: str) -> bool:
        return measures.get(name, math.inf) <= PROVING_ABSOLUTE and scaled_error(measures, name) <= PROVING_SCALED

    if objective is None:
        return Proof()
    is_dual_feasible = holds("dual_residual") and holds("multiplier_sign") and measures["duality_gap"] < math.inf
    return Proof(
        lower=objective - measures["duality_gap"] if is_dual_feasible else None,
        upper=objective if holds("primal_residual") else None,
    )
