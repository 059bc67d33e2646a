"""The function `check`, which grades a solver's answer, and the classes of its result."""

from __future__ import annotations

import os
import sys
import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy.typing as npt

from . import _core
from .errors import InputError
from .from_core import copy_fields
from .instance import Solution
from .to_core import AnyProblem, named_source_of, solution_source

if TYPE_CHECKING:
    import qpsolvers

AnyAnswer: TypeAlias = "Solution | qpsolvers.Solution | npt.ArrayLike | os.PathLike[str]"
Outcome: TypeAlias = Literal["passed", "failed", "undecided"]
CRITERIA = tuple(_core.criterion_names)


@dataclass(frozen=True, kw_only=True)
class Measure:
    """One residual or error of an answer, such as the primal residual.

    Attributes:
        absolute: The measure as it is.
        relative: The measure divided by the size of its terms.
        where: The row or variable with the largest residual, such as "row 3". It is empty if none applies.
        graded: False if the measure is only reported, and is not held to the tolerance.
        figure: The measure as the criterion scales it. This is what is compared with the tolerance.
        where_name: What your problem calls `where`. It is empty if the problem has no names.
    """

    absolute: float
    relative: float
    where: str
    graded: bool
    figure: float = 0.0
    where_name: str = ""


@dataclass(frozen=True, kw_only=True)
class Grade:
    """The result of `check`. A Grade is true only if the answer passed, and prints as the table of `qpforge check`.

    Attributes:
        failed: The names of the measures that failed. It may also hold "status", "finite" or "convexity".
        undecided: What was neither proven nor refuted, named as in `failed`, or "optimality".
        measures: Each Measure that can be computed from the answer, by a name such as "primal_residual".
        kkt_error: The largest figure of the criterion.
        objective: The objective at the answer's x, or None if it was not computed.
        hints: Sentences on why the answer may have failed.
        notes: Sentences on what was assumed, or could not be decided.
        convexity: Whether the convexity of Q is "proven", "assumed", "undecided" or "refuted". It is given for an
            answer that claims an optimum, unless only feasibility is graded.
        far_off: For a failed answer that is not merely inaccurate, "finite" or the measure that is furthest beyond the
            square root of the tolerance. The duality gap does not count here. Otherwise it is None.
        text: The table that is printed.
    """

    failed: list[str]
    measures: dict[str, Measure]
    objective: float | None
    hints: list[str]
    notes: list[str]
    convexity: str | None
    text: str = field(repr=False)
    undecided: list[str] = field(default_factory=list)
    kkt_error: float | None = None
    far_off: str | None = None

    @property
    def outcome(self) -> Outcome:
        """The verdict: "failed" if anything failed, else "undecided" if anything is undecided, and else "passed"."""
        return "failed" if self.failed else "undecided" if self.undecided else "passed"

    @property
    def passed(self) -> bool:
        """Whether the outcome is "passed". An undecided answer has not passed."""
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
    """Grade a solver's answer as `qpforge check` does, and return the Grade. A wrong answer raises nothing.

    Args:
        instance: The problem, as an Instance, a qpsolvers.Problem or the path of a file.
        answer: A Solution, a result of qpsolvers, x alone, or the path of a file. The file may also be a solution file
            of HiGHS, Gurobi, CPLEX, SCIP, Clp, cuOpt or cuPDLPx, or a list of names with values.
        tolerance: The largest figure that passes. The default is 1e-6, and 1e-3 for a ray.
        criterion: How residuals are scaled before they are held to the tolerance: "absolute" (the default),
            "attainable", "relative", "mixed", "pdlp" or "osqp".
        relative: Short for criterion="relative".
        feasibility_only: Grade only whether x meets the constraints.

    Raises:
        InputError: The problem is malformed, or the answer's lengths or names do not fit it.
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
    return copy_fields(
        Grade, native, measures={name: copy_fields(Measure, one) for name, one in native.measures.items()}
    )


def is_from_qpsolvers(answer: object) -> bool:
    """Tell whether the answer is a qpsolvers.Solution, without importing qpsolvers, which takes a second."""
    return "qpsolvers" in sys.modules and isinstance(answer, sys.modules["qpsolvers"].Solution)


def as_solution(answer: Any) -> Solution:
    if is_from_qpsolvers(answer):
        return Solution.from_qpsolvers(answer)
    solution = answer if isinstance(answer, Solution) else Solution(x=answer)
    if solution.status == "optimal" and solution.x is None:
        raise InputError("the answer has no x")
    return solution
