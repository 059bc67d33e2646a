"""Whether a bad answer is more than the solver's own tolerances allow."""

import math

import numpy as np

from ...instance import Solution, Vector
from ..grading import scaled_error
from ..solver import Claim
from ..tolerances import Stated
from ..verdict import Verdict
from .native_script import NativeForm
from .panel import Trial
from .planted import Planted
from .rational import definiteness, dot

MARGIN = 100  # Solvers differ in their norms, and some test a scaled problem.
CLEARLY = 2  # Times the bar for `wrong`. A reduction would else end on the bar, where another CPU may pass.
ROUNDING = 1e-13  # Of the largest terms.
INFINITE = 1e20  # Some solvers read such a side as none. Whichever reading excuses a solver counts.
RESIDUALS = {
    "primal_residual": "returns an infeasible point as optimal",
    "dual_residual": "returns multipliers that do not fit its point",
    "multiplier_sign": "returns a multiplier with the wrong sign",
}


@np.errstate(over="ignore", invalid="ignore")  # A solver may return any numbers.
def symptom_of(problem: Planted, trial: Trial, stated: Stated, form: NativeForm | None = None) -> str:
    """What the solver does that they do not allow, or "". A ray is judged only with the `form` that it belongs to."""
    verdict, point = trial.grade.verdict, trial.answer.point
    if verdict is Verdict.WRONG:
        return wrong_optimum(problem, trial, stated) if point and trial.grade.measures else "returns no usable point"
    if verdict is Verdict.MISSED:
        is_clear = least_residual(problem) > allowed_residual(problem, point, stated)
        return f"calls an {problem.status} problem solved" if is_clear else ""
    if verdict is Verdict.FALSELY_INFEASIBLE:
        return false_alarm(problem, trial, stated, form)
    return {Verdict.CRASH: "crashes", Verdict.TIME_OUT: "does not finish"}.get(verdict, f"ends as {verdict.label}")


def largest(*arrays: Vector | None) -> float:
    values = np.abs(np.concatenate([np.zeros(1), *(array for array in arrays if array is not None)]))
    return float(np.nan_to_num(values, nan=0.0, posinf=0.0).max())


def allowed_residual(problem: Planted, point: Solution | None, stated: Stated) -> float:
    x = point.x if point and point.x is not None else problem.x
    lam, z = (point.lam, point.z) if point else (None, None)
    terms = [abs(problem.Q) @ abs(x), abs(problem.A) @ abs(x), problem.p, x, z]
    terms += [] if lam is None else [abs(lam) @ abs(problem.A[problem.row_order])]
    if not stated.normwise:
        return max(MARGIN * stated.residual, ROUNDING * largest(*terms))
    sides = np.concatenate([problem.lower, problem.upper])
    return MARGIN * stated.residual * (1 + largest(*terms, lam, sides))


def wrong_optimum(problem: Planted, trial: Trial, stated: Stated) -> str:
    point, measures, far = trial.answer.point, trial.grade.measures, CLEARLY * math.sqrt(stated.residual)
    assert point is not None and point.x is not None
    allowed = allowed_residual(problem, point, stated)
    beyond = [name for name in RESIDUALS if measures.get(name, 0) > allowed and scaled_error(measures, name) > far]
    # Residuals that are allowed can raise the objective by this much.
    leeway = allowed * sum(abs(part).sum() for part in (point.x - problem.x, point.lam, point.z) if part is not None)
    is_too_high = (trial.grade.objective or 0) > problem.objective and scaled_error(measures, "objective_error") > far
    if "primal_residual" not in beyond and is_too_high and (beyond or measures["objective_error"] > leeway):
        return "returns a point that is not optimal"
    return RESIDUALS[beyond[0]] if beyond else ""


def least_residual(problem: Planted) -> float:
    """That any answer has to a problem with no optimum, by its ray."""
    if problem.status == "infeasible":
        return float(problem.gain) / float(abs(problem.y).sum())
    return -float(dot(problem.p, problem.ray)) / float(abs(problem.ray).sum() + abs(problem.C @ problem.ray).sum())


def false_alarm(problem: Planted, trial: Trial, stated: Stated, form: NativeForm | None) -> str:
    claim, point = trial.answer.claim, trial.answer.point
    if problem.status == "infeasible" and definiteness(problem.Q) != "definite":
        return ""  # "Unbounded" often means that the dual is infeasible, which may be so too.
    if ROUNDING * largest(abs(problem.C) @ abs(problem.x)) > stated.residual:
        return ""  # In doubles not even the planted point need look feasible.
    if form and stated.ray is not None:
        if not point or point.ray is None or not np.isfinite(point.ray).all():
            return ""
        if ray_passes(form, claim, point.ray, stated.ray):
            return ""
    kind = {"optimal": "a solvable", "infeasible": "an infeasible", "unbounded": "an unbounded"}[problem.status]
    return f"calls {kind} problem {'infeasible or unbounded' if claim is Claim.NO_OPTIMUM else claim.value}"


def ray_passes(form: NativeForm, claim: Claim, ray: Vector, tolerance: float) -> bool:
    """By either of the usual tests: against the ray's length, as in OSQP, or against its gain, as in SCS."""
    if claim is Claim.INFEASIBLE:
        sides = np.where(ray < 0, form.lower, form.upper)
        is_open = abs(sides) >= INFINITE
        residual, gains = largest(ray @ form.rows, ray[is_open]), -ray[~is_open] * sides[~is_open]
        # PIQP lets an entry have the wrong sign within its tolerance, which gains something on the far side.
        both = abs(np.concatenate([form.lower, form.upper]))
        far_sides = float(both[np.isfinite(both)].sum())
    else:
        drift = form.rows @ ray
        is_blocked = abs(np.where(drift < 0, form.lower, form.upper)) < INFINITE
        bend = form.problem.Q @ ray
        flatness = min(largest(bend), math.sqrt(abs(ray @ bend)))  # QPALM tests the curvature along the ray.
        residual, gains = max(flatness, largest(drift[is_blocked])), -form.problem.p * ray
        far_sides = 0.0
    gain, length = float(gains.sum()), max(largest(ray), form.ray_length)
    leeway = tolerance * length * far_sides + ROUNDING * largest(gains)
    return gain >= -leeway and residual <= MARGIN * tolerance * max(length, gain)
