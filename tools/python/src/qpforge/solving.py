"""The function `solve`, which runs the reference solver."""

import warnings
from dataclasses import dataclass, replace

from . import _core
from .from_core import solution_from
from .instance import Instance, Solution
from .to_core import AnyProblem, named_source_of


@dataclass(eq=False, kw_only=True)
class SolveResult(Solution):
    """The Solution that `solve` found, with the work that it took.

    Attributes:
        iterations: One for the unconstrained start, and one for each constraint that was added to the active set.
        drops: The number of times that a constraint was dropped from the active set.
    """

    iterations: int = 0
    drops: int = 0


def solve(problem: AnyProblem) -> SolveResult:
    """Solve a strictly convex problem by the dual active-set method of Goldfarb and Idnani.

    `problem` is an Instance, a qpsolvers.Problem or the path of a file. The method is dense, and needs 8 n² to 12 n²
    bytes. It does not see the problem's known answer.

    Returns:
        A SolveResult with the optimum, or with the status "infeasible" and a `ray` that proves it.

    Raises:
        InputError: The problem is malformed, or Q is not positive definite.
        ResourceError: There is too little memory.
        CheckFailed: Neither the residuals of an optimum nor a certificate of infeasibility settle the problem.
    """
    if isinstance(problem, Instance):
        problem = replace(problem, solution=None, eigenvalues=None)
    claims, arrays, iterations, drops, messages = _core.solve(named_source_of(problem))
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return SolveResult(**vars(solution_from(claims, arrays)), iterations=iterations, drops=drops)
