"""Proves a planted answer in rational arithmetic, with no help from the generator or from `verify`."""

from dataclasses import replace

import numpy as np

from ..instance import Instance
from ..verification import verify
from .planted import Planted
from .rational import definiteness, dot, product, rational, sums_need_no_rounding


def is_proven(problem: Planted) -> bool:
    """Return whether the answer holds exactly and the problem is convex, which solvers assume whatever the status."""
    return conditions_hold(problem) and definiteness(problem.Q) != "unproven"


def conditions_hold(problem: Planted) -> bool:
    """Return whether the KKT conditions hold exactly, or the conditions on a ray if the problem has no optimum."""
    # A Fraction compares exactly with a float, also an infinite one.
    lower, upper, values = problem.lower, problem.upper, problem.values
    if problem.status == "infeasible":
        return bool((lower <= upper).all()) and not product(problem.C.T, problem.y).any() and problem.gain > 0
    if not ((lower <= values).all() and (values <= upper).all()):
        return False
    if problem.status == "unbounded":
        row_change = product(problem.C, problem.ray)
        escapes = np.isinf(np.where(row_change < 0, lower, upper)[row_change != 0]).all()
        return bool(escapes) and not product(problem.Q, problem.ray).any() and dot(problem.p, problem.ray) < 0
    complementary = (values == problem.multiplier_sides)[problem.y != 0].all()
    return bool(complementary) and not (problem.gradient_terms + rational(problem.p)).any()


def with_proven_claims(problem: Planted) -> Instance:
    """Return the instance for a finding's file, with the claims `exact` and `primal_unique` where they are proven.

    A proof in rationals is not enough for `exact`, which says that the sums need no rounding in doubles.
    """
    qp = problem.instance
    assert qp.solution is not None
    if not is_proven(problem):
        return qp
    one = np.ones(1)
    sums = [
        (np.hstack([problem.Q, problem.C.T, problem.p[:, None]]), np.concatenate([problem.x, problem.y, one])),
        (np.hstack([problem.C, problem.multiplier_sides[:, None]]), np.concatenate([problem.x, one])),
        (np.vstack([problem.Q, problem.C]), problem.ray),
    ]
    exact = all(sums_need_no_rounding(*terms) for terms in sums)
    unique = problem.status == "optimal" and definiteness(problem.Q) == "definite"
    return replace(qp, solution=replace(qp.solution, exact=exact, primal_unique=unique))


def holds_to_rounding(problem: Planted) -> bool:
    """Return whether `verify` finds no fault in the answer.

    That will do for a reduction, whose later steps shorten the numbers. A finding needs `is_proven`.
    """
    return verify(problem.instance).outcome != "failed"
