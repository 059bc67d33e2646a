"""The steps of a reduction that simplify the problem. Each gives a smaller or plainer one, with its answer.

A step is a function that makes one candidate. A pass yields all steps of one kind for a problem.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, permutations, product
from typing import Any

import numpy as np

from ..instance import Vector
from ..row_split import Indices
from .planted import Planted
from .rational import dot, odd_parts
from .rewritings import append_rows, scale

Step = Callable[[], Planted]
Pass = Callable[[Planted], Iterator[Step]]
Complexity = tuple[int, ...]

CHOSEN = ("Q", "A", "x", "y", "ray")  # Planting derives the other arrays from these.
DERIVED = ("p", "lower", "upper")
MOST_MERGED = 8  # Passes that try every pair of variables or rows do so only up to about this many.


def complexity(problem: Planted) -> Complexity:
    """Return a tuple that every step must lower, so that a reduction ends.

    Empty rows and zeros on Q's diagonal add to it, so they stay only if the failure needs them.
    """
    is_empty = ~problem.A.any(axis=1)
    # The ray uses an empty row, such as 0 ≤ -1.
    uses_empty_row = problem.status == "infeasible" and problem.y[: problem.m][is_empty].any()
    sides = np.isfinite(problem.lower).sum() + (np.isfinite(problem.upper) & (problem.lower != problem.upper)).sum()
    entries = np.count_nonzero(np.triu(problem.Q, 1)) + np.count_nonzero(problem.A)
    empty_parts = 2 * is_empty.sum() + (np.diag(problem.Q) == 0).sum()
    lengths = (sum(total_bits(getattr(problem, name)) for name in names) for names in (CHOSEN, DERIVED))
    return (
        int(uses_empty_row),
        problem.n,
        problem.m,
        int(sides + entries + empty_parts),
        *lengths,
        int(problem.constant != 0),
    )


def total_bits(values: Vector) -> int:
    """Return roughly the number of bits that it takes to write the values."""
    used = values[np.isfinite(values) & (values != 0)]
    bits, magnitudes = np.frexp(np.abs(odd_parts(used)[0]))[1], np.frexp(used)[1] - 1
    return int((2 * bits + np.abs(magnitudes)).sum())


def round_to_bits(values: Vector, bits: int) -> Vector:
    """Round the values to so many significant bits."""
    fractions, exponents = np.frexp(values)
    result: Vector = np.ldexp(np.round(np.ldexp(fractions, bits)), exponents - bits)
    return result


def chunks(indices: Indices) -> Iterator[Indices]:
    """Yield all of the indices, then their halves, their quarters and so on, as in delta debugging."""
    size = len(indices)
    while size:
        yield from (indices[start : start + size] for start in range(0, len(indices), size))
        size = size // 2 if size <= 2 else (size + 1) // 2


def put(values: Vector, indices: Any, new: Any) -> Vector:
    """Return a copy of the array with these entries replaced."""
    changed = values.copy()
    changed[indices] = new
    return changed


def replace_numbers(problem: Planted, name: str, indices: Any, new: Any) -> Planted:
    """Replace entries of one array, by their flat indices. Q stays symmetric, and an equality stays an equality."""
    old = getattr(problem, name)
    values = put(old.ravel(), indices, new).reshape(old.shape)
    changes: dict[str, Any] = {name: np.triu(values) + np.triu(values, 1).T if name == "Q" else values}
    if name in CHOSEN:
        return problem.replant(**changes)
    if name != "p":
        other = "upper" if name == "lower" else "lower"
        follows = (problem.lower == problem.upper) & np.isfinite(values)
        changes[other] = np.where(follows, values, getattr(problem, other))
    return replace(problem, **changes)


def free_numbers(problem: Planted) -> Iterator[tuple[str, Indices]]:
    """Yield each array's name, with the flat indices of the nonzero entries that a step may change.

    Tight sides and an optimum's p are left out, since a change there would spoil the answer at once.
    """
    for name in (*CHOSEN, *DERIVED):
        values = np.triu(problem.Q) if name == "Q" else getattr(problem, name)
        is_free = np.isfinite(values) & (values != 0)
        if name in ("lower", "upper") and problem.status != "infeasible":
            is_free &= values != problem.values
        if name != "p" or problem.status != "optimal":
            yield name, np.flatnonzero(is_free)


def drop_parts(problem: Planted, constraints: Indices) -> Planted:
    """Drop these rows of C. The row of a bound stands for its variable, which is fixed at its value and dropped."""
    rows, columns = constraints[constraints < problem.m], constraints[constraints >= problem.m] - problem.m
    A = put(problem.A, (slice(None), columns), 0)
    emptied = problem.replant(A=A, x=put(problem.x, columns, 0), y=put(problem.y, constraints, 0))
    return emptied.select(np.delete(np.arange(problem.m), rows), np.delete(np.arange(problem.n), columns))


def drop_variables(problem: Planted) -> Iterator[Step]:
    everything = problem.m + np.arange(problem.n)
    return (partial(drop_parts, problem, some) for some in chunks(everything) if len(some) < problem.n)


def drop_rows(problem: Planted) -> Iterator[Step]:
    idle = np.flatnonzero(problem.y[: problem.m] == 0)
    return (partial(drop_parts, problem, some) for some in [idle, *chunks(np.arange(problem.m))])


def move_linear_term_to_row(problem: Planted) -> Planted:
    """Turn the linear term of a problem with an optimum into a row that is active with the multiplier 1."""
    row = problem.p[None]
    longer = append_rows(problem, row, np.array([-np.inf]), np.array([float(dot(problem.p, problem.x))]), np.ones(1))
    return replace(longer, p=np.zeros(problem.n)) if row.any() else problem


def drop_with_no_linear_term(problem: Planted) -> Iterator[Step]:
    """Yield steps that drop variables or rows and keep p = 0. The other steps move p, and a fault may need p = 0."""

    def take(step: Step) -> Planted:
        return move_linear_term_to_row(step())

    is_absent = problem.status == "optimal" and not problem.p.any()
    steps = chain(drop_variables(problem), drop_rows(problem)) if is_absent else ()
    return (partial(take, step) for step in steps)


def drop_variables_with_rows(problem: Planted) -> Iterator[Step]:
    """Yield steps that drop a variable with one of its rows, since a row that fixes it would go on to fix another."""
    pairs = np.argwhere(problem.A).tolist() if problem.m * problem.n <= MOST_MERGED**2 and problem.n > 1 else []
    return (partial(drop_parts, problem, np.array([row, problem.m + column])) for row, column in pairs)


def merge_variables(problem: Planted) -> Iterator[Step]:
    def merge(kept: int, dropped: int) -> Planted:
        """Add the dropped variable's columns to those of the kept one, so that the two move together."""
        basis = put(np.eye(problem.n), (dropped, kept), 1)
        Q = basis.T @ problem.Q @ basis
        tied = problem.replant(Q=np.triu(Q) + np.triu(Q, 1).T, A=problem.A @ basis)
        return drop_parts(tied, np.array([problem.m + dropped]))

    return (partial(merge, *pair) for pair in permutations(range(problem.n if problem.n <= MOST_MERGED else 0), 2))


def fill_empty_parts(problem: Planted) -> Iterator[Step]:
    """Yield steps that put ones on Q's diagonal where the ray allows it, and an entry into an empty row."""
    yield partial(problem.replant, Q=np.diag(problem.ray == 0).astype(float))
    for some in chunks(np.flatnonzero((np.diag(problem.Q) == 0) & (problem.ray == 0))):
        yield partial(replace_numbers, problem, "Q", some * (problem.n + 1), 1.0)
    for row in np.flatnonzero(~problem.A.any(axis=1)):
        for column, entry in product(range(min(problem.n, MOST_MERGED)), (1.0, -1.0)):
            yield partial(replace_numbers, problem, "A", row * problem.n + column, entry)


def drop_sides(problem: Planted) -> Iterator[Step]:
    def remove_sides(name: str, infinity: float, some: Indices) -> Planted:
        eased = problem.replant(y=put(problem.y, some[np.sign(problem.y[some]) == np.sign(infinity)], 0))
        return replace_numbers(eased, name, some, infinity)

    yield partial(replace, problem, constant=0.0)
    for name, infinity in (("lower", -np.inf), ("upper", np.inf)):
        # A row keeps one of its sides, since a free row would be a special trait of our own making.
        can_go = np.isfinite(problem.lower) & np.isfinite(problem.upper) | (np.arange(len(problem.y)) >= problem.m)
        finite = np.flatnonzero(np.isfinite(getattr(problem, name)) & can_go)
        yield from (partial(remove_sides, name, infinity, some) for some in chunks(finite))


def round_everything(problem: Planted) -> Iterator[Step]:
    def round_arrays(bits: int, names: tuple[str, ...]) -> Planted:
        return problem.replant(**{name: round_to_bits(getattr(problem, name), bits) for name in names})

    yield partial(problem.replant, Q=np.diag(np.diag(problem.Q)))
    for names in (CHOSEN, ("x", "y", "ray"), *((name,) for name in CHOSEN)):
        yield from (partial(round_arrays, bits, names) for bits in (1, 3, 8, 16))


def drop_entries(problem: Planted) -> Iterator[Step]:
    for name, indices in free_numbers(problem):
        yield from (partial(replace_numbers, problem, name, some, 0.0) for some in chunks(indices))


def unscale(problem: Planted) -> Iterator[Step]:
    """Yield steps that scale a row, a variable, the objective or the whole answer nearer to 1, by powers of two."""

    def towards_one(values: Vector, power: float = 1) -> list[float]:
        exponent = int((np.frexp(np.abs(values).max(initial=0) or 1)[1] - 1) / power)
        return [2.0**-part for part in dict.fromkeys([exponent, int(exponent / 2), int(exponent / 4)]) if part]

    rows, columns = np.ones(problem.m), np.ones(problem.n)
    for factor in [*towards_one(problem.Q), *towards_one(problem.p)]:
        yield partial(scale, problem, rows, columns, factor)
    for factor in towards_one(problem.x):
        yield partial(scale, problem, rows * factor, columns / factor, factor**2)
    for row in range(problem.m):
        for factor in towards_one(problem.A[row]):
            yield partial(scale, problem, put(rows, row, factor), columns)
    for column in range(problem.n):
        for factor in [*towards_one(problem.A[:, column]), *towards_one(problem.Q[column, column : column + 1], 2)]:
            yield partial(scale, problem, rows, put(columns, column, factor))


def simplify_numbers(problem: Planted) -> Iterator[Step]:
    """Yield steps that replace one number by its sign, by one with fewer bits, or by one nearer to 1."""
    for name, indices in free_numbers(problem):
        for index in indices:
            value = getattr(problem, name).ravel()[index : index + 1]
            fraction, exponent = np.frexp(value[0])
            nearer_one = (np.ldexp(fraction, 1 + int((exponent - 1) * share)) for share in (0.5, 0.8, 0.99))
            plainer = [np.sign(value[0]), *(round_to_bits(value, bits)[0] for bits in (1, 2, 4, 8, 16)), *nearer_one]
            for new in dict.fromkeys(plainer):
                if new != value[0]:
                    yield partial(replace_numbers, problem, name, index, new)


PASSES: tuple[Pass, ...] = (
    drop_variables,
    drop_rows,
    drop_with_no_linear_term,
    round_everything,
    drop_variables_with_rows,
    merge_variables,
    fill_empty_parts,
    drop_sides,
    drop_entries,
    unscale,
    simplify_numbers,
)
