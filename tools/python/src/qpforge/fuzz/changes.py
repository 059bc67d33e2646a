"""The random changes that lead from one problem of a sequence to the next. Each plants the answer again."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

import numpy as np

from ..instance import Vector
from .planted import Planted
from .rational import product, to_doubles
from .rewritings import append_rows
from .simplifications import drop_parts, move_linear_term_to_row, put

Change = Callable[[Planted, Random], Planted]

FACTORS = (0.25, 0.5, 0.75, 1.5, 2.0, 3.0, 10.0)  # Each factor has few bits, so that an exact answer stays exact.
STEPS = (0.5, 1.0, 2.0, 5.0)


def draw(values: tuple[float, ...], count: int, random: Random) -> Vector:
    return np.array(random.choices(values, k=count))


def draw_indices(count: int, random: Random) -> list[int]:
    """Draw one, two or all of the indices below `count`."""
    return random.sample(range(count), min(count, random.choice([1, 1, 2, count])))


def make_solvable(problem: Planted, random: Random) -> Planted:
    """Give an optimum to an unbounded problem by another linear term, and to an infeasible one by other sides."""
    if problem.status == "optimal":
        return problem
    x = problem.x if problem.status == "unbounded" else draw((-1.0, 0.0, 1.0, 2.0), problem.n, random)
    return replace(problem, status="optimal", x=x, y=0 * problem.y + 0.0, ray=0 * problem.ray + 0.0).replant()


def move_the_optimum(problem: Planted, random: Random) -> Planted:
    """Move some entries of x. Every side moves with them, so the slacks stay."""
    some = draw_indices(problem.n, random)
    steps = draw(STEPS, len(some), random) * draw((-1.0, 1.0), len(some), random)
    return problem.replant(x=put(problem.x, some, problem.x[some] + steps))


def move_to_the_interior(problem: Planted, random: Random) -> Planted:
    """Set the inequalities' multipliers to 0, and scale those of the equalities. The data change only in p."""
    factors = draw((-1.0, *FACTORS), len(problem.y), random)
    return problem.replant(y=np.where(problem.lower == problem.upper, problem.y * factors, 0.0) + 0.0)


def scale_the_multipliers(problem: Planted, random: Random) -> Planted:
    return problem.replant(y=problem.y * draw(FACTORS, len(problem.y), random))


def move_sides(problem: Planted, random: Random) -> Planted:
    """Move some finite sides, all upper or all lower. One with a multiplier gets a slack; any other turns active."""
    name, sign = random.choice([("lower", -1.0), ("upper", 1.0)])
    sides, y, values = getattr(problem, name).copy(), problem.y.copy(), to_doubles(problem.values)
    movable = np.flatnonzero(np.isfinite(sides) & (problem.lower != problem.upper) & (sign * y >= 0))
    for index in movable[draw_indices(len(movable), random)]:
        step = sign * random.choice(STEPS)
        sides[index], y[index] = (values[index] + step, 0.0) if y[index] else (values[index], step)
    return replace(problem, **{name: sides}).replant(y=y)


def change_kinds_of_sides(problem: Planted, random: Random) -> Planted:
    """Make each side of some constraints absent, slack or tight, so that rows turn free, equal or one-sided."""
    lower, upper, y, values = problem.lower.copy(), problem.upper.copy(), problem.y.copy(), to_doubles(problem.values)
    for index in draw_indices(random.choice([problem.m, len(y)]), random):
        below, above = random.choices([np.inf, random.choice(STEPS), 0.0], [2, 1, 2], k=2)
        lower[index], upper[index] = values[index] - below, values[index] + above
        y[index] = random.choice(STEPS) * random.choice([-1.0] * (not below) + [1.0] * (not above) or [0.0])
    return replace(problem, lower=lower, upper=upper).replant(y=y)


def scale_q(problem: Planted, random: Random) -> Planted:
    factors = draw((0.5, 1.0, 2.0, 3.0), problem.n, random)
    return problem.replant(
        Q=problem.Q * (np.outer(factors, factors) if random.random() < 0.5 else random.choice(FACTORS))
    )


def scale_entries_of_a(problem: Planted, random: Random) -> Planted:
    factors, some = np.ones(problem.A.shape), draw_indices(problem.m, random)
    factors[some] = draw((-1.0, *FACTORS), len(some) * problem.n, random).reshape(-1, problem.n)
    return problem.replant(A=problem.A * factors + 0.0)


def make_infeasible(problem: Planted, random: Random) -> Planted:
    """Bound the variables of one row so that the row cannot reach its side. The matrices stay."""
    if not (rows := np.flatnonzero(problem.A.any(axis=1))).size:
        return problem
    row, sign = random.choice(rows.tolist()), random.choice([-1.0, 1.0])
    y = np.concatenate([put(np.zeros(problem.m), row, sign), 0.0 - sign * problem.A[row]])
    sides = to_doubles(problem.values)
    sides[row] -= sign * random.choice(STEPS) * abs(problem.A[row]).max()
    lower, upper = np.where(y < 0, sides, problem.lower), np.where(y > 0, sides, problem.upper)
    lower, upper = np.where(y > 0, np.minimum(lower, upper), lower), np.where(y < 0, np.maximum(lower, upper), upper)
    return replace(problem, status="infeasible", lower=lower, upper=upper, x=0 * problem.x + 0.0, y=y)


def delete_some(problem: Planted, random: Random) -> Planted:
    """Delete some rows or variables, but never the last variable."""
    indices = np.array(sorted(draw_indices(len(problem.y), random)[:2]))
    return drop_parts(problem, indices) if (indices >= problem.m).sum() < problem.n else problem


def append_a_row(problem: Planted, random: Random) -> Planted:
    row, y = draw((-1.0, 0.0, 1.0, 2.0), problem.n, random)[None], draw((0.0, 1.0), 1, random)
    return append_rows(problem, row, np.array([-np.inf]), to_doubles(product(row, problem.x)) + 1 - y, y).replant()


def append_a_variable(problem: Planted, random: Random) -> Planted:
    more = {"p": 0.0, "x": 0.0, "ray": 0.0, "lower": 0.0, "upper": random.choice([4.0, np.inf]), "y": 0.0}
    wider = replace(
        problem,
        Q=put(np.pad(problem.Q, (0, 1)), (-1, -1), random.choice([0.0, 1.0]) * problem.Q.any()),
        A=np.column_stack([problem.A, draw((-1.0, 0.0, 1.0), problem.m, random)]),
        labels=(*problem.labels, random.getrandbits(48)),
        **{name: np.append(getattr(problem, name), value) for name, value in more.items()},  # type: ignore[arg-type]
    )
    return wider.replant(y=put(wider.y, -1, random.choice([0.0, -1.0])))


def remove_sides(problem: Planted, random: Random) -> Planted:
    """Remove all lower sides, or all upper ones, or all bounds."""
    is_bound, kind = np.arange(len(problem.y)) >= problem.m, random.randrange(3)
    no_lower, no_upper = (np.full(len(is_bound), kind == side) | (is_bound & (kind == 2)) for side in (0, 1))
    y = np.where(np.where(problem.y < 0, no_lower, no_upper), 0.0, problem.y)
    lower, upper = np.where(no_lower, -np.inf, problem.lower), np.where(no_upper, np.inf, problem.upper)
    return replace(problem, lower=lower, upper=upper).replant(y=y)


def vary_data(problem: Planted, random: Random) -> Planted:
    """Vary the optimum, the entries of A and the kinds of sides.

    Most recipes have upper sides alone and entries of 0 or ±1, which a solver's scaling leaves as they are.
    """
    for change in (move_the_optimum, scale_entries_of_a, change_kinds_of_sides) * 2:
        problem = change(problem, random)
    return problem


# Each change takes a problem that has an optimum.
UPDATES: tuple[Change, ...] = (
    move_the_optimum,
    move_to_the_interior,
    scale_the_multipliers,
    move_sides,
    change_kinds_of_sides,
    scale_q,
    scale_entries_of_a,
    make_infeasible,
)
RESIZINGS: tuple[Change, ...] = (delete_some, append_a_row, append_a_variable)
# These changes remove a part, which a solver's interface may then take as None. The generator seldom omits one.
OMISSIONS: tuple[Change, ...] = (
    lambda problem, _: move_linear_term_to_row(problem),
    remove_sides,
    lambda problem, _: problem.replant(Q=0 * problem.Q + 0.0),
    lambda problem, _: problem.replant(Q=np.diag(np.diag(problem.Q))),
)
