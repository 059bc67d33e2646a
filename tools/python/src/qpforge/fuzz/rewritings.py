"""Restates a problem in equivalent ways. Each rewriting is exact, or returns the problem as it was."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np

from ..instance import Vector
from .planted import Planted
from .rational import Rationals, dot, product, rational, to_doubles

STANDS_FOR_INFINITY = 1e15  # A side of this size may be rounded when it is shifted.


def scale(problem: Planted, rows: Vector, columns: Vector, cost: float = 1.0) -> Planted:
    """Multiply the rows by `rows` and the objective by `cost`, and divide x by `columns`.

    The result is exact for powers of two. The factors of rows and columns may be negative.
    """
    factors = np.concatenate([rows, 1 / columns])
    lower, upper = problem.lower * factors + 0.0, problem.upper * factors + 0.0  # Adding 0 turns -0 into 0.
    return replace(
        problem,
        Q=cost * problem.Q * np.outer(columns, columns) + 0.0,
        p=cost * problem.p * columns + 0.0,
        A=problem.A * np.outer(rows, columns) + 0.0,
        lower=np.where(factors < 0, upper, lower),
        upper=np.where(factors < 0, lower, upper),
        x=problem.x / columns + 0.0,
        y=problem.y / factors * (cost if problem.status == "optimal" else 1) + 0.0,
        ray=problem.ray / columns + 0.0,
        constant=cost * problem.constant,
    )


def append_rows(problem: Planted, A: Vector, lower: Vector, upper: Vector, y: Vector) -> Planted:
    """Append rows to A, with their sides and multipliers. In a problem that has labels they get new ones."""
    more = {"lower": lower, "upper": upper, "y": y}
    inserted = {name: np.insert(getattr(problem, name), problem.m, values) for name, values in more.items()}
    least = min([0, *problem.labels])
    labels = problem.labels and (
        *problem.labels[: problem.m],
        *range(least - len(A), least),
        *problem.labels[problem.m :],
    )
    return replace(problem, A=np.vstack([problem.A, A]), labels=labels, **inserted)  # type: ignore[arg-type]


def fit_in_doubles(exact: Rationals) -> bool:
    """Return whether each value is exactly a double, or is so large that it stands for infinity."""
    doubles = to_doubles(exact)
    return bool(((doubles == exact) | (np.abs(doubles) >= STANDS_FOR_INFINITY)).all())


def permute(problem: Planted, random: Random) -> Planted:
    rows, columns = (np.array(random.sample(range(size), size), dtype=np.intp) for size in (problem.m, problem.n))
    return problem.select(rows, columns)


def negate(problem: Planted, random: Random) -> Planted:
    rows, columns = (np.array(random.choices([1.0, -1.0], k=size)) for size in (problem.m, problem.n))
    return scale(problem, rows, columns)


def rescale(problem: Planted, random: Random) -> Planted:
    """Scale one row or one variable by a power of two."""
    factors = np.ones(problem.m + problem.n)
    factors[random.randrange(len(factors))] = 2.0 ** random.randint(-16, 16)
    return scale(problem, factors[: problem.m], factors[problem.m :])


def shift(problem: Planted, random: Random) -> Planted:
    """Move the origin: the new x is the old one plus an offset, and the constant keeps the optimal value."""
    size = 2.0 ** random.randint(0, 16)
    offset = size * np.array(random.choices([-1.0, 0.0, 1.0], k=problem.n))
    moved, slope = product(problem.C, offset), product(problem.Q, offset)
    exact = {"p": rational(problem.p) - slope, "lower": rational(problem.lower) + moved}
    exact |= {"upper": rational(problem.upper) + moved}
    if problem.status != "infeasible":
        exact["x"] = rational(problem.x) + rational(offset)
    constant = Fraction(problem.constant) + slope @ rational(offset) / 2 - dot(problem.p, offset)
    if not all(map(fit_in_doubles, exact.values())) or float(constant) != constant:
        return problem
    return replace(problem, constant=float(constant), **{name: to_doubles(new) for name, new in exact.items()})  # type: ignore[arg-type]


def repeat_row(problem: Planted, random: Random) -> Planted:
    if not problem.m:
        return problem
    row = [random.randrange(problem.m)]
    return append_rows(problem, problem.A[row], problem.lower[row], problem.upper[row], np.zeros(1))


def add_slack(problem: Planted, random: Random) -> Planted:
    """Replace one row l ≤ aᵀx ≤ u by aᵀx + s = u, with a new variable 0 ≤ s ≤ u − l."""
    if not (rows := np.flatnonzero(((problem.lower < problem.upper) & (problem.upper < np.inf))[: problem.m])).size:
        return problem
    row = random.choice(rows.tolist())
    side, row_change = Fraction(problem.upper[row]), dot(problem.A[row], problem.ray)
    room = 0 if problem.status == "infeasible" else side - problem.values[row]
    exact = np.array([room, side - rational(problem.lower)[row], -row_change], dtype=object)
    if (to_doubles(exact) != exact).any():
        return problem
    slack, width, step = to_doubles(exact)
    lower = np.append(problem.lower, 0.0)
    lower[row] = problem.upper[row]
    return replace(
        problem,
        Q=np.pad(problem.Q, (0, 1)),
        p=np.append(problem.p, 0.0),
        A=np.column_stack([problem.A, np.arange(problem.m) == row]),
        lower=lower,
        upper=np.append(problem.upper, width),
        x=np.append(problem.x, slack),
        y=np.append(problem.y, 0.0 - problem.y[row]),
        ray=np.append(problem.ray, step),
    )


def bounds_as_rows(problem: Planted, random: Random) -> Planted:
    """Move the bounds of all variables, or of some, into rows of A."""
    share, index = random.choice([0.3, 1.0]), np.arange(problem.m + problem.n)
    chosen = np.array([random.random() < share for _ in index])
    chosen &= (index >= problem.m) & (np.isfinite(problem.lower) | np.isfinite(problem.upper))
    freed = replace(
        problem,
        lower=np.where(chosen, -np.inf, problem.lower),
        upper=np.where(chosen, np.inf, problem.upper),
        y=np.where(chosen, 0.0, problem.y),
    )
    return append_rows(freed, problem.C[chosen], problem.lower[chosen], problem.upper[chosen], problem.y[chosen])


REWRITINGS: dict[str, Callable[[Planted, Random], Planted]] = {
    "permute": permute,
    "negate": negate,
    "rescale": rescale,
    "shift x": shift,
    "repeat a row": repeat_row,
    "add a slack": add_slack,
    "state bounds as rows": bounds_as_rows,
}
