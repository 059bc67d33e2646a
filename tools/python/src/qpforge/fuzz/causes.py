"""Names what is special about a reduced case. That is the likely cause, since the reduction has removed the rest."""

import numpy as np

from ..harness.search_records import BACK_END
from ..instance import Vector
from ..solvers.dense_problem import DenseProblem
from ..solvers.protocol import Fault
from ..solvers.use import Use
from .case import count_differences, count_toggled_sides, updates_in
from .planted import Planted
from .rational import definiteness, to_doubles

NEARLY_PARALLEL = 1e-3  # Two constraints are nearly parallel below this angle, in radians.
WIDE_RATIO = 2.0**13  # Numbers have very different sizes from this ratio on, which is about four decades.
UPDATES = {"Q": "a matrix", "A": "a matrix", "p": "p", "lower": "a side", "upper": "a side"}
FREE_ROW = "a row with no side"
CALLS = {"solve": "an earlier solve", "warm_start": "a warm start"}


def trigger_of(use: Use, false_report: Fault | None) -> str:
    """Return the case's trigger, which is one of TRIGGERS.

    A point that fails the solver's own test is put down to the calls or the representation, if it needs those.
    """
    needed = {
        "report": false_report and (false_report.is_misreported or not (use.representation or use.calls)),
        "representation": use.representation,
        "sequence": use.calls,
        "settings": use.settings,
    }
    return next((name for name, is_needed in needed.items() if is_needed), "data")


def needs_of(use: Use) -> list[str]:
    """Return, in words, what the use has beyond one cold solve."""
    needs = [name for name, _ in use.representation]
    for before, after in updates_in(use):
        needs += [f"an update of {UPDATES[name]}" for name, count in count_differences(before, after).items() if count]
        needs += ["a side that turns finite or infinite"] * bool(count_toggled_sides(before, after))
        needs += ["added rows or columns"] * (not set(after.labels) <= set(before.labels))
        needs += ["deleted rows or columns"] * (not set(before.labels) <= set(after.labels))
    needs += [FREE_ROW] * any(has_free_row(problem) for problem in use.problems)
    needs += [CALLS[call.kind] for call in use.calls if call.kind in CALLS]
    needs += ["a change of settings"] * any(call.settings for call in use.calls)
    needs += [
        f"{BACK_END} {value}" if name == "backend" else f"the setting {name}"
        for name, value in use.last_settings.items()
    ]
    return list(dict.fromkeys(needs))


def has_free_row(problem: DenseProblem) -> bool:
    return bool((np.isinf(problem.lower) & np.isinf(problem.upper))[: problem.m].any())


def trait_of(problem: Planted) -> str:
    """Name the problem's first special trait, or return "". The order is fixed, so that variants of one fault agree."""
    has_side = np.isfinite(problem.lower) | np.isfinite(problem.upper)
    if not problem.A.any(axis=1).all():
        return "an empty row"
    if has_free_row(problem):
        return FREE_ROW
    directions = problem.C / np.linalg.norm(problem.C, axis=1, keepdims=True)
    values = to_doubles(problem.values)
    is_tight = (
        problem.y != 0 if problem.status == "infeasible" else (values == problem.lower) | (values == problem.upper)
    )
    if 0 < least_angle(directions[has_side]) < NEARLY_PARALLEL:
        return "nearly parallel constraints"
    numbers = np.abs(np.concatenate([problem.Q, problem.p, problem.A, problem.lower, problem.upper, [1]], axis=None))
    numbers = numbers[np.isfinite(numbers) & (numbers > 0)]
    if numbers.max() >= WIDE_RATIO * numbers.min():
        return "numbers of very different sizes"
    if (
        problem.status != "infeasible"
        and is_tight.any()
        and np.linalg.matrix_rank(directions[is_tight]) < is_tight.sum()
    ):
        return "dependent active constraints"
    if problem.status != "unbounded" and definiteness(problem.Q) != "definite":
        return "a singular Q"
    return ""


def least_angle(directions: Vector) -> float:
    """Return the least angle between two unit vectors that are not parallel, as a chord, which is near it if small.

    Return 0 if there is no such pair, or if there are more than 100 vectors.
    """
    if len(directions) > 100:
        return 0.0
    gaps = np.minimum(*(np.linalg.norm(directions[:, None] + sign * directions, axis=2) for sign in (1, -1)))
    distinct = gaps[gaps > 1e-14]
    return float(distinct.min()) if distinct.size else 0.0
