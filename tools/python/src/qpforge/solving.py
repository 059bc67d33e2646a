"""The Goldfarb–Idnani method."""

import warnings
from dataclasses import dataclass, replace

from . import _core
from .from_core import solution_from
from .instance import Instance, Solution
from .to_core import AnyProblem, named_source_of


@dataclass(eq=False, kw_only=True)
class SolveResult(Solution):
    iterations: int = 0  # The unconstrained start, and one for each constraint added.
    drops: int = 0


def solve(problem: AnyProblem) -> SolveResult:
    """Solves a strictly convex problem, or proves it infeasible, in 8 n² to 12 n² bytes. It sees no planted answer.

    Raises InputError unless Q is positive definite, and CheckFailed if the problem is too close to call.
    """
    if isinstance(problem, Instance):
        problem = replace(problem, solution=None, eigenvalues=None)
    claims, arrays, iterations, drops, cautions = _core.solve(named_source_of(problem))
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return SolveResult(**vars(solution_from(claims, arrays)), iterations=iterations, drops=drops)
