"""Derives a verdict from what a solver claims and what `qpforge check` decides about its point."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..grading import check
from ..instance import Instance, Status
from ..solvers.protocol import Answer, Claim, Fault
from ..solvers.settings import Settings
from .verdict import Verdict

GRADED = ("primal_residual", "dual_residual", "duality_gap", "multiplier_sign", "objective_error")
MEASURES = (*GRADED, "x_error", "lambda_error")
# These claims come with nothing to check, so each is its own verdict.
NO_ANSWER = {
    claim: Verdict(claim.value)
    for claim in (Claim.UNSUPPORTED, Claim.GAVE_UP, Claim.TIME_OUT, Claim.OUT_OF_MEMORY, Claim.CRASH)
}
# Each claim that there is no optimum is true of problems with these statuses.
TRUE_STATUSES = {
    Claim.INFEASIBLE: ("infeasible",),
    Claim.UNBOUNDED: ("unbounded",),
    Claim.NO_OPTIMUM: ("infeasible", "unbounded"),
}
Report = Mapping[str, Any]  # The fields of `qpforge check --json`.


@dataclass(frozen=True)
class Grade:
    """A verdict, with its explanation and the measured errors of the solver's point."""

    verdict: Verdict
    detail: str = ""
    # Each absolute error is under its NAME and each relative one under NAME_relative, beside kkt_error.
    measures: dict[str, float] = field(default_factory=dict)
    objective: float | None = None
    # The fault, if the verdict is `wrong` only for what the solver says of its point.
    false_report: Fault | None = None
    last_iterate: dict[str, float] = field(default_factory=dict)  # The measures of a run that claims no optimum.


def grade(instance: Path | Instance, planted: Status | None, answer: Answer, settings: Settings) -> Grade:
    """Grade an answer, given the planted status. With none, other solvers' answers may still change the verdict."""
    return judge(planted, answer.claim, lambda: check_answer(instance, answer, settings))


def judge(planted: Status | None, claim: Claim, run_check: Callable[[], Report]) -> Grade:
    """Grade a claim against the planted status, and call `run_check` if the claim is of an optimum.

    `run_check` must raise InputError for an answer that cannot be used.
    """
    if claim in NO_ANSWER:
        return Grade(NO_ANSWER[claim])
    if claim in TRUE_STATUSES:
        if planted is None:
            return Grade(Verdict.UNRESOLVED)
        if planted in TRUE_STATUSES[claim]:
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
        report = run_check()
        measures, objective = read_measures(report)
    except InputError as error:
        return Grade(far_off, str(error))
    # A Q that is not convex is no fault of the solver's.
    faults = [name for name in report["failed"] if name != "convexity"]
    if not faults:
        unsettled = report["failed"] or report["undecided"]
        reasons = [*report["hints"], *report["notes"]] if unsettled else []
        return Grade(Verdict.UNRESOLVED if unsettled else Verdict.RIGHT, "; ".join(reasons), measures, objective)
    figures = {name: inf_if_missing(report[name]["figure"]) for name in faults if isinstance(report.get(name), dict)}
    details = report["hints"]
    if worst := report["far_off"] or max(figures, key=figures.__getitem__, default=None):
        absolute, relative = (inf_if_missing(report[worst][kind]) for kind in ("absolute", "relative"))
        detail, figure = f"{worst.replace('_', ' ')} {absolute:.1e}, relative {relative:.1e}", figures.get(worst, 0)
        if relative < figure != absolute:  # The criterion has a scale of its own, and the relative error may look fine.
            detail += f", by the criterion {figure:.1e}"
        details = [detail, *details]
    return Grade(far_off if report["far_off"] else Verdict.INACCURATE, "; ".join(details), measures, objective)


def check_answer(instance: Path | Instance, answer: Answer, settings: Settings) -> Report:
    """Check the answer's point, and return the fields that `qpforge check --json` would print."""
    fields = asdict(
        check(instance, answer.read_point(instance), tolerance=settings.tolerance, criterion=settings.criterion)
    )
    return {**fields, **fields["measures"]}


def measure_point(instance: Path | Instance, answer: Answer, settings: Settings) -> dict[str, float]:
    """Return the measures of the answer's point, whatever it claims. They are empty if it has no usable point."""
    try:
        return read_measures(check_answer(instance, answer, settings))[0]
    except InputError:
        return {}


def read_measures(report: Report) -> tuple[dict[str, float], float | None]:
    """Return the measures that a run records, and the objective. Raise InputError if there is no finite point."""
    if not report.get("primal_residual"):
        raise InputError("there is no finite point")
    measures = {"kkt_error": inf_if_missing(report["kkt_error"])}
    for name in MEASURES:
        if one := report.get(name):
            measures |= {name: inf_if_missing(one["absolute"]), f"{name}_relative": inf_if_missing(one["relative"])}
    return measures, report["objective"] if math.isfinite(inf_if_missing(report["objective"])) else None


def inf_if_missing(value: float | None) -> float:
    """Return a figure from a report. One that overflowed is None or NaN there, and counts as infinite."""
    return math.inf if value is None or math.isnan(value) else value


def scaled_error(measures: Mapping[str, float], name: str) -> float:
    """Return residual / (1 + size of its terms), which the usual stopping test with eps_abs = eps_rel bounds."""
    residual, relative = measures[name], measures[f"{name}_relative"]
    if not 0 < residual < math.inf:
        return residual
    return residual / (1 + residual / relative) if relative > 0 else 0.0
