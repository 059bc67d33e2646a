"""Where each solver keeps its count of iterations."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .patching import watching

if TYPE_CHECKING:
    import qpsolvers

IN_EXTRAS: dict[str, Callable[[dict[str, Any]], int]] = {
    **dict.fromkeys(("osqp", "piqp", "proxqp", "qpalm"), lambda extras: extras["info"].iter),
    "quadprog": lambda extras: extras["iterations"][0],
    "scs": lambda extras: extras["iter"],
}
# These adapters drop the count. For each, the call to watch, and how to read what it returned.
IN_CALLS: dict[str, tuple[str, Callable[[Any], int]]] = {
    "clarabel": ("clarabel:DefaultSolver", lambda solver: solver.get_info().iterations),
    "daqp": ("daqp:solve", lambda result: result[3]["iterations"]),
    "highs": (
        "highspy:Highs",
        lambda highs: max(highs.getInfo().qp_iteration_count, highs.getInfo().simplex_iteration_count, 0),
    ),
}


@contextmanager
def own_iterations(solver: str) -> Iterator[Callable[[qpsolvers.Solution], int | None]]:
    """Yields a function that gives the count for a solution found inside the block."""
    if solver in IN_CALLS:
        target, read = IN_CALLS[solver]
        with watching(target) as outcomes:
            yield lambda _: int(read(outcomes[-1]))
    else:
        yield lambda found: int(IN_EXTRAS[solver](found.extras)) if solver in IN_EXTRAS and found.extras else None
