"""From what a solver claims and what `qpforge check` measures to a verdict."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .. import _core
from ..errors import InputError
from ..grading import check
from ..instance import Instance, Solution, Status
from ..to_core import source_of
from .settings import Settings
from .solver import Answer, Claim
from .verdict import Verdict

GRADED = ("primal_residual", "dual_residual", "duality_gap", "multiplier_sign", "objective_error")
MEASURES = (*GRADED, "x_error", "lambda_error")
ROUNDING = 1e-14  # No answer in doubles can be asked for a smaller relative residual.
NO_ANSWER = {Claim.GAVE_UP: Verdict.GAVE_UP, Claim.TIME_OUT: Verdict.TIME_OUT, Claim.CRASH: Verdict.CRASH}
TRUE_OF = {
    Claim.INFEASIBLE: ("infeasible",),
    Claim.UNBOUNDED: ("unbounded",),
    Claim.NO_OPTIMUM: ("infeasible", "unbounded"),
}
Measured = tuple[dict[str, float], float | None, list[str]]  # The figures, the objective and hints.


@dataclass(frozen=True)
class Grade:
    verdict: Verdict
    detail: str = ""
    measures: dict[str, float] = field(default_factory=dict)  # Absolute, and relative as NAME_relative.
    objective: float | None = None


def grade(
    instance: Path | Instance,
    planted: Status | None,
    answer: Answer,
    settings: Settings,
    objective_error_bound: float = 0.0,
) -> Grade:
    """With nothing planted the verdict rests on residuals alone, and still needs a hearing."""
    return judge(planted, answer.claim, lambda: measure(instance, answer), settings, objective_error_bound)


def judge(
    planted: Status | None,
    claim: Claim,
    take_measures: Callable[[], Measured],
    settings: Settings,
    objective_error_bound: float,
) -> Grade:
    """`take_measures` raises InputError for an answer that cannot be used."""
    if claim in NO_ANSWER:
        return Grade(NO_ANSWER[claim])
    if claim in TRUE_OF:
        if planted is None:
            return Grade(Verdict.UNRESOLVED)
        if planted in TRUE_OF[claim]:
            return Grade(Verdict.RIGHT)
        return Grade(
            Verdict.FALSELY_INFEASIBLE, f"the problem {'has an optimum' if planted == 'optimal' else f'is {planted}'}"
        )
    # A solver that doubts its own answer has misled nobody.
    doubts = claim is Claim.NEARLY_OPTIMAL
    if planted not in ("optimal", None):
        return Grade(Verdict.GAVE_UP if doubts else Verdict.MISSED, f"the problem is {planted}")
    far_off = Verdict.GAVE_UP if doubts else Verdict.WRONG
    try:
        measures, objective, hints = take_measures()
    except InputError as error:
        return Grade(far_off, str(error))
    certain = beyond_bound(measures, objective_error_bound)
    scaled = {name: scaled_error(certain, name) for name in GRADED if name in measures}
    errors = dict(scaled) if settings.relative else {name: absolute_error(certain, name) for name in scaled}
    if "duality_gap" in errors:  # With multipliers the gap stands for the objective, as in `qpforge check`.
        errors.pop("objective_error", None)
    # The gap alone cannot make an answer wrong: a tiny multiplier on a bound of 1e20 is enough to ruin it.
    scaled.pop("duality_gap", None)
    is_far_off = max(scaled.values()) > math.sqrt(settings.tolerance)
    if not is_far_off and max(errors.values()) <= settings.tolerance:
        return Grade(Verdict.RIGHT, "", measures, objective)
    worst = max(scaled, key=scaled.__getitem__) if is_far_off else max(errors, key=errors.__getitem__)
    detail = f"{worst.replace('_', ' ')} {measures[worst]:.1e}, relative {measures[f'{worst}_relative']:.1e}"
    return Grade(far_off if is_far_off else Verdict.INACCURATE, "; ".join([detail, *hints]), measures, objective)


def beyond_bound(measures: dict[str, float], bound: float) -> dict[str, float]:
    """Without the part of the error in the objective that may be the planted value's own."""
    if not 0 < (error := measures.get("objective_error", 0)) < math.inf:
        return measures
    share = max(1 - bound / error, 0.0)
    return measures | {name: share * measures[name] for name in ("objective_error", "objective_error_relative")}


def point_of(instance: Path | Instance, answer: Answer) -> Solution:
    """Raises InputError, which says what is wrong with the solver's files."""
    if answer.point:
        return answer.point
    if not answer.files:
        raise InputError("there is no usable point")
    main, *flags = answer.files
    named = dict(zip(flags[::2], flags[1::2], strict=True))
    try:
        arrays = _core.read_point(source_of(instance), main, named.get("--lambda"), named.get("--z"))
    except InputError as error:
        raise InputError(str(error).replace(f"{Path(main).parent}/", "")) from None
    x, lam, z = (arrays.get(f"/solution/{name}") for name in ("x", "lambda", "z"))
    return Solution(x=x, lam=lam, z=z)


def measure(instance: Path | Instance, answer: Answer) -> Measured:
    report = check(instance, point_of(instance, answer))
    figures = {name: (one.absolute, one.relative) for name, one in report.measures.items()}
    return measured(figures, report.objective, report.hints)


def measured(figures: Mapping[str, tuple[float, float]], objective: float | None, hints: list[str]) -> Measured:
    """From the absolute and relative figures of `qpforge check`."""
    if "primal_residual" not in figures:
        raise InputError("there is no finite point")
    measures: dict[str, float] = {}
    for name in MEASURES:
        if name in figures:
            measures |= {name: number(figures[name][0]), f"{name}_relative": number(figures[name][1])}
    return measures, objective if math.isfinite(number(objective)) else None, hints


def number(value: float | None) -> float:
    """A figure that overflowed is infinite."""
    return math.inf if value is None or math.isnan(value) else value


def absolute_error(measures: dict[str, float], name: str) -> float:
    return 0.0 if measures[f"{name}_relative"] <= ROUNDING else measures[name]


def scaled_error(measures: Mapping[str, float], name: str) -> float:
    """The residual over 1 + the size of its terms: the usual stopping test with eps_abs = eps_rel."""
    residual, relative = measures[name], measures[f"{name}_relative"]
    if not 0 < residual < math.inf:
        return residual
    return residual / (1 + residual / relative) if relative > 0 else 0.0
