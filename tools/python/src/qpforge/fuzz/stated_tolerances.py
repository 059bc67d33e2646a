"""Decides whether a bad answer is worse than the solver's own tolerances allow."""

import math
from dataclasses import replace

import numpy as np

from ..harness.grading import scaled_error
from ..harness.reported_values import MARGIN, ROUNDING, SAFETY_FACTOR, allowed_residual, largest
from ..harness.trial import Trial
from ..harness.verdict import Verdict
from ..instance import Solution, Vector
from ..solvers.form import Constraints
from ..solvers.protocol import Claim, Fault, Promise
from .planted import Planted
from .rational import definiteness, dot

INFINITE = 1e20  # Some solvers read a side of this size as absent. Whichever reading excuses a solver counts.
DATA_ROUNDING = 2.0**-49  # The relative error that is allowed in an entry of p: a few units in its last place.
ENDINGS = {Verdict.CRASH: "crashes", Verdict.TIME_OUT: "does not finish", Verdict.OUT_OF_MEMORY: "runs out of memory"}
RESIDUALS = {
    "primal_residual": "returns an infeasible point as optimal",
    "dual_residual": "returns multipliers that do not fit its point",
    "multiplier_sign": "returns a multiplier with the wrong sign",
}


@np.errstate(over="ignore", invalid="ignore")  # A solver may return any numbers.
def find_fault(
    problem: Planted, trial: Trial, promise: Promise, constraints: Constraints | None = None
) -> Fault | None:
    """Return how the solver breaks its promise, or None. A ray is judged only with the solver's `constraints`."""
    verdict, claim, point = trial.grade.verdict, trial.answer.claim, trial.answer.point
    if report := trial.grade.false_report:
        return judge_false_report(problem, trial, report)
    if verdict is Verdict.WRONG:
        is_usable = point and trial.grade.measures
        return judge_optimum(problem, trial, promise) if is_usable else Fault("returns no usable point", claim, "point")
    if verdict is Verdict.MISSED:
        allowed = allowed_residual(problem.instance, point or Solution(x=problem.x), promise)
        symptom = f"calls an {problem.status} problem solved" * (least_residual(problem) > allowed)
    elif verdict is Verdict.FALSELY_INFEASIBLE:
        symptom = judge_no_optimum(problem, trial, promise, constraints)
    else:
        symptom = ENDINGS.get(verdict, f"ends as {verdict.label}") * (verdict is not Verdict.TIME_OUT or promise.ends)
    return Fault(symptom, claim) if symptom else None


def judge_false_report(problem: Planted, trial: Trial, report: Fault) -> Fault | None:
    """Return the false report, or None if rounding explains it.

    The rounding may be in p, or at a far bound from which a method has come.
    """
    (violation, rise), name = effects_of_rounding(problem), report.measure
    actual = (
        (trial.grade.objective or 0) - problem.constant if name == "objective" else trial.grade.measures.get(name, 0)
    )
    error = abs(actual - trial.answer.reported[name]) if report.is_misreported else actual
    far = np.nan_to_num(abs(np.array([problem.lower, problem.upper])), posinf=0).max(axis=0)[problem.m :]
    violation = max(violation, DATA_ROUNDING * largest(abs(problem.C) @ far))
    threshold = max(report.threshold, {"objective": rise, "primal_residual": violation}.get(name, 0.0))
    return None if error <= threshold else replace(report, threshold=threshold)


def effects_of_rounding(problem: Planted) -> tuple[float, float]:
    """Return how far a constraint and the objective can move when rounding in p moves the point Q⁻¹p.

    A dual method starts from that unconstrained minimiser, so its x keeps an error of this size even where x is 0.
    """
    scale = 1 / np.sqrt(np.where(np.diag(problem.Q) > 0, np.diag(problem.Q), np.inf))
    inverse = np.linalg.pinv(problem.Q * np.outer(scale, scale), hermitian=True) * np.outer(scale, scale)
    error, has_side = (
        DATA_ROUNDING * abs(inverse) @ abs(problem.p),
        np.isfinite([problem.lower, problem.upper]).any(axis=0),
    )
    return largest(abs(problem.C[has_side]) @ error), float(abs(problem.Q @ problem.x + problem.p) @ error)


def judge_optimum(problem: Planted, trial: Trial, promise: Promise) -> Fault | None:
    """Return the fault of a claimed optimum whose residuals or objective are off by more than is allowed, or None."""
    point, measures, far = trial.answer.point, trial.grade.measures, SAFETY_FACTOR * math.sqrt(promise.residual)
    assert point is not None and point.x is not None

    def far_off(name: str) -> float:
        """Return the error in this measure that is `far` of the size of its terms."""
        return (
            far * measures[name] / scaled_error(measures, name) if 0 < scaled_error(measures, name) < math.inf else far
        )

    allowed, (violation, rise) = allowed_residual(problem.instance, point, promise), effects_of_rounding(problem)
    thresholds = {
        name: max(allowed, far_off(name), violation * (name == "primal_residual"))
        for name in RESIDUALS
        if name in measures
    }
    beyond = [name for name, threshold in thresholds.items() if measures[name] > threshold]
    if "primal_residual" not in beyond and (trial.grade.objective or 0) > problem.objective:
        # Residuals that are allowed can raise the objective by this much.
        leeway = allowed * sum(
            abs(part).sum() for part in (point.x - problem.x, point.lam, point.z) if part is not None
        )
        if measures["objective_error"] > (threshold := max(far_off("objective_error"), 0 if beyond else leeway + rise)):
            return Fault("returns a point that is not optimal", trial.answer.claim, "objective", threshold)
    return Fault(RESIDUALS[beyond[0]], trial.answer.claim, beyond[0], thresholds[beyond[0]]) if beyond else None


def least_residual(problem: Planted) -> float:
    """Return the least residual that any point can have, as the planted ray proves."""
    if problem.status == "infeasible":
        return float(problem.gain) / float(abs(problem.y).sum())
    return -float(dot(problem.p, problem.ray)) / float(abs(problem.ray).sum() + abs(problem.C @ problem.ray).sum())


def judge_no_optimum(problem: Planted, trial: Trial, promise: Promise, constraints: Constraints | None) -> str:
    """Return the symptom of a false claim that there is no optimum, or "" if the solver has an excuse."""
    claim, ray = trial.answer.claim, trial.answer.ray
    if problem.status == "infeasible" and definiteness(problem.Q) != "definite":
        return ""  # "Unbounded" often means that the dual is infeasible, which may be so too.
    by_rounding = effects_of_rounding(problem)[0] if claim is Claim.INFEASIBLE else 0.0
    if max(ROUNDING * largest(abs(problem.C) @ abs(problem.x)), by_rounding) > promise.residual:
        return ""  # Rounding could make even the planted point look infeasible.
    has_ray_test = constraints is not None and promise.ray is not None
    if has_ray_test and (ray is None or not np.isfinite(ray).all()):
        return ""  # Without the ray we cannot tell whether it passes.
    if constraints and ray is not None and has_ray_test and ray_passes(constraints, claim, ray, promise):
        return ""
    kind = {"optimal": "a solvable", "infeasible": "an infeasible", "unbounded": "an unbounded"}[problem.status]
    return f"calls {kind} problem {'infeasible or unbounded' if claim is Claim.NO_OPTIMUM else claim.value}"


def ray_passes(constraints: Constraints, claim: Claim, ray: Vector, promise: Promise) -> bool:
    """Return whether a ray passes either usual test: against its length, as in OSQP, or against its gain, as in SCS.

    The gain is −yᵀ(the sides that y's signs select) for a Farkas ray y, and −pᵀd for a ray of descent d.
    """
    qp, rows, lower, upper = constraints.instance, constraints.matrix(), constraints.lower, constraints.upper
    tolerance = promise.ray or 0.0
    if claim is Claim.INFEASIBLE:
        sides = np.where(ray < 0, lower, upper)
        is_open = abs(sides) >= INFINITE
        residual, gains = largest(rows.T @ ray, ray[is_open]), -ray[~is_open] * sides[~is_open]
        # PIQP lets an entry have the wrong sign within its tolerance, which gains something on the far side.
        both = abs(np.concatenate([lower, upper]))
        far_sides = float(both[np.isfinite(both)].sum())
    else:
        row_change = rows @ ray
        is_blocked = abs(np.where(row_change < 0, lower, upper)) < INFINITE
        Q_ray = np.asarray(qp.Q @ ray)
        flatness = min(largest(Q_ray), math.sqrt(abs(ray @ Q_ray)))  # QPALM tests the curvature along the ray.
        residual, gains = max(flatness, largest(row_change[is_blocked])), -qp.p * ray
        far_sides = 0.0
    gain, length = float(gains.sum()), max(largest(ray), promise.ray_length)
    leeway = tolerance * length * far_sides + ROUNDING * largest(gains)
    return gain >= -leeway and residual <= MARGIN * tolerance * max(length, gain)
