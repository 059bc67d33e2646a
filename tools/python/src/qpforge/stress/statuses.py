"""qpsolvers only says whether a solution was found. This recovers what the solver itself said."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .patching import watching
from .solver import Claim

if TYPE_CHECKING:
    import qpsolvers

DAQP_EXIT_FLAGS = {
    1: "optimal",
    2: "soft optimal",
    -1: "infeasible",
    -2: "cycling",
    -3: "unbounded",
    -4: "iteration limit",
    -5: "nonconvex",
    -6: "overdetermined initial working set",
}
IN_EXTRAS: dict[str, Callable[[dict[str, Any]], str]] = {
    "clarabel": lambda extras: str(extras["status"]),
    "osqp": lambda extras: str(extras["info"].status),
    "piqp": lambda extras: str(extras["info"].status.name),
    "proxqp": lambda extras: str(extras["info"].status.name),
    "qpalm": lambda extras: str(extras["info"].status),
    "scs": lambda extras: str(extras["status"]),
}
# These adapters drop the status. For each, the call to watch, and how to read what it returned or raised.
IN_CALLS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "daqp": ("daqp:solve", lambda result: DAQP_EXIT_FLAGS.get(result[2], f"exit flag {result[2]}")),
    "highs": ("highspy:Highs", lambda highs: str(highs.modelStatusToString(highs.getModelStatus()))),
    "quadprog": (
        "qpsolvers.solvers.quadprog_:solve_qp",
        lambda result: str(result) if isinstance(result, Exception) else "solved",
    ),
}
# The first that matches a status in lower case, with nothing but its letters, decides.
MEANINGS = (
    (r"(almost|inaccurate).*(infeasible|unbounded)|(infeasible|unbounded).*inaccurate", Claim.GAVE_UP),
    (r"infeasibleorunbounded", Claim.NO_OPTIMUM),
    (r"dualinfeasible|unbounded", Claim.UNBOUNDED),
    (r"infeasible|inconsistent", Claim.INFEASIBLE),
    (r"almostsolved|solvedinaccurate", Claim.NEARLY_OPTIMAL),
)


def claim_of(found: bool, status: str) -> Claim:
    if found:
        return Claim.OPTIMAL
    letters = re.sub("[^a-z]", "", status.lower())
    return next((claim for pattern, claim in MEANINGS if re.search(pattern, letters)), Claim.GAVE_UP)


@contextmanager
def own_status(solver: str) -> Iterator[Callable[[qpsolvers.Solution], str]]:
    """Yields a function that gives the status of a solution found inside the block."""
    if solver in IN_CALLS:
        target, read = IN_CALLS[solver]
        with watching(target) as outcomes:
            yield lambda _: read(outcomes[-1])
    elif solver in IN_EXTRAS:
        yield lambda solution: IN_EXTRAS[solver](solution.extras)
    else:
        yield lambda solution: "found" if solution.found else "not found"
