"""Grades a solver's answer."""

from __future__ import annotations

import os
import sys
import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy.typing as npt

from . import _core
from .errors import InputError
from .from_core import mirrored
from .instance import Solution
from .to_core import AnyProblem, named_source_of, solution_source

if TYPE_CHECKING:
    import qpsolvers

AnyAnswer: TypeAlias = "Solution | qpsolvers.Solution | npt.ArrayLike | os.PathLike[str]"
Outcome: TypeAlias = Literal["passed", "failed", "undecided"]
CRITERIA = tuple(_core.criterion_names)


@dataclass(frozen=True, kw_only=True)
class Measure:
    absolute: float
    relative: float
    where: str  # The row or variable with the largest residual.
    graded: bool  # False for one that is only reported.
    figure: float = 0.0  # The measure as the criterion scales it.
    where_name: str = ""  # What your problem calls `where`. Empty if it has no names.


@dataclass(frozen=True, kw_only=True)
class Grade:
    """True if the answer passed. It prints as the table of `qpforge check`."""

    failed: list[str]  # Measures, and "status", "finite" or "convexity".
    measures: dict[str, Measure]  # Those that the answer allows, such as "primal_residual".
    objective: float | None
    hints: list[str]
    notes: list[str]  # What was assumed, or could not be decided.
    convexity: str | None  # For an optimum, Q is "proven", "assumed", "undecided" or "refuted".
    text: str = field(repr=False)
    undecided: list[str] = field(default_factory=list)  # What was neither proven nor refuted.
    kkt_error: float | None = None  # The largest figure of the criterion.
    far_off: str | None = None  # If a failed answer misleads: "finite", or the measure that is furthest off.

    @property
    def outcome(self) -> Outcome:
        return "failed" if self.failed else "undecided" if self.undecided else "passed"

    @property
    def passed(self) -> bool:
        return self.outcome == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text.rstrip("\n")


def check(
    instance: AnyProblem,
    answer: AnyAnswer,
    *,
    tolerance: float | None = None,
    relative: bool = False,
    criterion: str | None = None,
    feasibility_only: bool = False,
) -> Grade:
    """Grades an answer as `qpforge check` does: a Solution, a result of qpsolvers, x alone, or the path of a file.

    The file may be the solution file of HiGHS, Gurobi, CPLEX, SCIP, Clp, cuOpt or cuPDLPx, or names with values.
    The tolerance is 1e-6 unless it is given, and 1e-3 for a ray. The criterion is "absolute", "attainable",
    "relative", "mixed", "pdlp" or "osqp", and `relative` is short for the third.
    """
    if relative and criterion not in (None, "relative"):
        raise InputError(f"give either relative=True or criterion={criterion!r}")
    rule = _core.Criterion()
    rule.relative, rule.feasibility_only = bool(relative), bool(feasibility_only)
    if criterion is not None:
        rule.name = criterion
    if tolerance is not None:
        rule.tolerance = rule.ray_tolerance = float(tolerance)
    source = named_source_of(instance)
    try:
        if isinstance(answer, str | os.PathLike):
            native = _core.check_file(source, answer, rule)
        else:
            sizes = source.description
            native = _core.check_arrays(source, solution_source(as_solution(answer), sizes.n, sizes.m), rule)
    finally:
        del source  # A traceback must not keep its file open.
    for warning in native.warnings:
        warnings.warn(warning, stacklevel=2)
    return mirrored(Grade, native, measures={name: mirrored(Measure, one) for name, one in native.measures.items()})


def is_from_qpsolvers(answer: object) -> bool:
    """Without importing it, which takes a second."""
    return "qpsolvers" in sys.modules and isinstance(answer, sys.modules["qpsolvers"].Solution)


def as_solution(answer: Any) -> Solution:
    if is_from_qpsolvers(answer):
        return Solution.from_qpsolvers(answer)
    solution = answer if isinstance(answer, Solution) else Solution(x=answer)
    if solution.status == "optimal" and solution.x is None:
        raise InputError("the answer has no x")
    return solution
