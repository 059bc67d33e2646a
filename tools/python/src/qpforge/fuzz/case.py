"""The fuzzer's test case, a planted problem with a way to use the solver, and edits of its sequence of calls."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ..instance import Vector
from ..solvers.dense_problem import DenseProblem
from ..solvers.use import Call, Use
from .planted import Planted

VECTORS = ("p", "lower", "upper")
NUMBERS = ("Q", "A", *VECTORS)


@dataclass(frozen=True, eq=False)
class Case:
    """A problem with its answer, and the use that leads up to its solve.

    If the use has calls, their last problem is `problem`. The earlier ones must be convex, but need no answer.
    """

    problem: Planted
    use: Use = field(default_factory=Use)

    def with_problem(self, problem: Planted) -> "Case":
        """Return the case with another last problem. The earlier problems and the warm starts change with it."""
        if not (indices := problem_indices(self.use.calls)):
            return Case(problem, self.use)
        calls = list(replace_problem_at(self.use.calls, indices[-1], problem.without_answer))
        for index in range(indices[-1], len(calls)):  # A start at the optimum stays there.
            if (x := self.use.calls[index].x) is not None and np.array_equal(x, self.problem.x):
                calls[index] = replace(calls[index], x=problem.x, y=problem.y)
        return self.with_calls(calls, problem)

    def with_calls(self, calls: Sequence[Call], problem: Planted | None = None) -> "Case":
        """Return the case with other calls. A setup alone is no sequence, so it is dropped."""
        return Case(problem or self.problem, replace(self.use, calls=tuple(calls) if len(calls) > 1 else ()))


def problem_indices(calls: Sequence[Call]) -> list[int]:
    """Return the indices of the calls that have a problem: the setup and the updates."""
    return [index for index, call in enumerate(calls) if call.problem]


def replace_problem_at(calls: Sequence[Call], target: int, new: DenseProblem) -> list[Call]:
    """Replace the problem of one call, which may lose rows and variables, and gain rows.

    The problems before it change with it. A warm start keeps the shape of its problem, and has 0 for a new row.
    """
    old, changed = calls[target].problem, list(calls)
    assert old
    for index, call in enumerate(calls):
        if call.problem:
            before = call.problem
            after = new if index == target else carry_back(before, old, new) if index < target else before
            changed[index] = replace(call, problem=after)
        elif call.x is not None and call.y is not None:
            _, columns = before.indices_of(list(after.labels[after.m :]))
            multipliers = dict(zip(before.labels, call.y, strict=True))
            y = np.array([multipliers.get(label, 0.0) for label in after.labels])
            changed[index] = replace(call, x=call.x[columns], y=y)
    return changed


def carry_back(earlier: DenseProblem, old: DenseProblem, new: DenseProblem) -> DenseProblem:
    """Change an earlier problem as a later one changed from `old` to `new`.

    Each entry of a vector keeps its difference from the later problem's, and each entry of a matrix its ratio.
    """
    kept = [label for label in earlier.labels if label in new.labels or label not in old.labels]
    earlier = earlier.select(*earlier.indices_of(kept))
    rows, columns = earlier.indices_of(shared := [label for label in kept if label in old.labels])
    own, old, new = (one.select(*one.indices_of(shared)) for one in (earlier, old, new))
    sides = np.concatenate([rows, earlier.m + columns])
    indices = {"Q": np.ix_(columns, columns), "A": np.ix_(rows, columns), "p": columns, "lower": sides, "upper": sides}
    arrays = {name: getattr(earlier, name).copy() for name in NUMBERS}
    for name, values in arrays.items():
        values[indices[name]] = carry_back_entries(
            *(getattr(one, name) for one in (own, old, new)), is_vector=name in VECTORS
        )
    return replace(earlier, **arrays, constant=new.constant)


@np.errstate(divide="ignore", invalid="ignore")
def carry_back_entries(own: Vector, old: Vector, new: Vector, *, is_vector: bool) -> Vector:
    """Return own + (new − old) for a vector, and new · own / old for a matrix.

    An entry that equals old's becomes new's, and any other stays if the result would not be finite.
    """
    moved = own + (new - old) if is_vector else new * (own / old) + 0.0
    return np.where(own == old, new, np.where(np.isfinite(moved), moved, own))


def updates_in(use: Use) -> list[tuple[DenseProblem, DenseProblem]]:
    """Return the problems before and after each update."""
    return list(pairwise(use.problems))


def count_resizings(use: Use) -> int:
    """Count the updates that add or delete rows or variables."""
    return sum(before.labels != after.labels for before, after in updates_in(use))


def count_differences(before: DenseProblem, after: DenseProblem) -> dict[str, int]:
    """Count, for each array, the entries that an update changes."""
    old, new = before.shared_with(after), after.shared_with(before)
    return {name: int((getattr(old, name) != getattr(new, name)).sum()) for name in NUMBERS}


def count_toggled_sides(before: DenseProblem, after: DenseProblem) -> int:
    """Count the sides that an update makes finite or infinite."""
    old, new = (np.isinf([one.lower, one.upper]) for one in (before.shared_with(after), after.shared_with(before)))
    return int((old != new).sum())
