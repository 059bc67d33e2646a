"""Checks what a solver says of its point: its objective, its residuals, and that they meet its own test."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..instance import Instance, Solution, Vector
from ..solvers.form import all_sides
from ..solvers.protocol import Answer, Claim, Fault, Promise
from .grading import Grade
from .verdict import Verdict

# A residual may be this many times the tolerance, since solvers differ in their norms, and some test a scaled problem.
MARGIN = 100
# A finding needs this multiple of the threshold for `wrong`. A reduction would else end right at that threshold, where
# the solver may pass on another CPU.
SAFETY_FACTOR = 2
ROUNDING = 1e-13  # The share of the largest term that rounding can explain.


@np.errstate(over="ignore", invalid="ignore")  # A solver may return any numbers.
def check_reported_values(qp: Instance, answer: Answer, grade: Grade, promise: Promise) -> Grade:
    """Return the grade of an answer that has a usable point, changed to `wrong` if a reported value is false."""
    if answer.claim is not Claim.OPTIMAL:
        return grade
    point = answer.read_point(qp)
    assert point.x is not None
    for name, reported in answer.reported.items():
        if name == "objective":
            actual = qp.objective_at(point.x) - qp.objective_constant
            # A solver may add multipliers times residuals to its objective.
            weight = sum(abs(part).sum() for part in (point.x, point.lam, point.z) if part is not None)
            terms = 1 + abs(point.x) @ (np.asarray(abs(qp.Q) @ abs(point.x)) / 2 + abs(qp.p))
            threshold = SAFETY_FACTOR * math.sqrt(promise.residual) * terms + ROUNDING * abs(qp.objective_constant)
            if not abs(reported - actual) <= threshold:
                threshold = max(threshold, allowed_residual(qp, point, promise) * weight)
        else:
            actual, threshold = grade.measures.get(name, reported), MARGIN * promise.residual
            if not max(actual, abs(reported - actual)) <= threshold:
                threshold = allowed_residual(qp, point, promise)
        words = name.replace("_", " ")
        if name != "objective" and actual > threshold:
            fault = Fault(f"says solved, with a {words} beyond its own test", Claim.OPTIMAL, name, threshold)
        elif not abs(reported - actual) <= threshold:
            fault = Fault(f"reports a false {words}", Claim.OPTIMAL, name, threshold, is_misreported=True)
        else:
            continue
        detail = f"it reports the {words} {reported:.6g}, and its point has {actual:.6g}"
        return replace(grade, verdict=Verdict.WRONG, detail=detail, false_report=fault)
    return grade


def largest(*arrays: Vector | None) -> float:
    """Return the largest magnitude among the finite entries of the arrays, or 0 if there is none."""
    values = np.abs(np.concatenate([np.zeros(1), *(array for array in arrays if array is not None)]))
    return float(np.nan_to_num(values, nan=0.0, posinf=0.0).max())


def allowed_residual(qp: Instance, point: Solution, promise: Promise) -> float:
    """Return the largest residual at this point that a solver's stated tolerance, or rounding, could explain."""
    assert point.x is not None
    x, A = abs(point.x), abs(qp.A)
    terms: list[Any] = [abs(qp.Q) @ x, A @ x, qp.p, x, point.z, None if point.lam is None else A.T @ abs(point.lam)]
    if not promise.normwise:
        return max(MARGIN * promise.residual, ROUNDING * largest(*terms))
    return MARGIN * promise.residual * (1 + largest(*terms, point.lam, *all_sides(qp)))
