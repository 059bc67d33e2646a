"""The steps of a reduction that simplify how the solver is used: its settings, the representation and the calls."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..solvers.dense_problem import DenseProblem
from ..solvers.use import Use
from .case import (
    NUMBERS,
    Case,
    count_differences,
    count_resizings,
    count_toggled_sides,
    problem_indices,
    replace_problem_at,
    updates_in,
)
from .rational import to_doubles
from .simplifications import Complexity, chunks, complexity, put, round_to_bits, total_bits

CaseStep = Callable[[], Case]
CasePass = Callable[[Case], Iterator[CaseStep]]


def case_complexity(case: Case) -> Complexity:
    """Return a tuple that every step must lower.

    The calls count before the last problem's numbers, and those before the earlier problems' numbers.
    """
    use, changes = case.use, [count_differences(*pair) for pair in updates_in(case.use)]
    use_sizes = len(use.representation), len(use.calls), len(use.settings), count_resizings(use)
    arrays = sum(count > 0 for one in changes for count in one.values())
    starts = [part for call in use.calls for part in (call.x, call.y) if part is not None]
    earlier = [getattr(problem, name) for problem in use.problems[:-1] for name in NUMBERS]
    sizes = sum(len(problem.labels) for problem in use.problems), sum(sum(one.values()) for one in changes)
    lengths = sum(total_bits(values) + np.count_nonzero(values) for values in (*earlier, *starts))
    has_turned = any(count_toggled_sides(*pair) for pair in updates_in(use))
    return *use_sizes, arrays, int(has_turned), *complexity(case.problem), *sizes, int(lengths)


def drop_use_parts(case: Case) -> Iterator[CaseStep]:
    """Yield steps that drop the whole use, all calls, and ever smaller parts of the representation and the settings."""

    def using(**changes: Any) -> Case:
        return Case(case.problem, replace(case.use, **changes))

    pairs, settings = case.use.representation, list(case.use.settings.items())
    yield partial(Case, case.problem, Use())
    yield partial(using, calls=(), settings=case.use.last_settings)
    for some in chunks(np.arange(len(pairs))):
        yield partial(using, representation=tuple(one for index, one in enumerate(pairs) if index not in some))
    for some in chunks(np.arange(len(settings))):
        yield partial(using, settings=dict(one for index, one in enumerate(settings) if index not in some))


def drop_calls(case: Case) -> Iterator[CaseStep]:
    calls, indices = case.use.calls, problem_indices(case.use.calls)

    def starting_at(index: int) -> Case:
        return case.with_calls([replace(calls[index], kind="setup"), *calls[index + 1 :]])

    def without_calls(*dropped: int) -> Case:
        return case.with_calls([call for index, call in enumerate(calls) if index not in dropped])

    def without_update(before: int, index: int) -> Case:
        """Drop an update, and give its problem to the setup or the update before it."""
        early = replace(calls[before], problem=calls[index].problem)
        return case.with_calls([*calls[:before], early, *calls[before + 1 : index], *calls[index + 1 :]])

    yield from (partial(starting_at, index) for index in indices[:0:-1])
    others = np.array([index for index in range(len(calls)) if index not in indices], dtype=np.intp)
    yield from (partial(without_calls, *some) for some in chunks(others))
    configures = [index for index in others if calls[index].kind == "configure"]
    yield from (partial(without_calls, *pair) for pair in pairwise(configures))  # Such a pair encloses a brief solve.
    for before, index in pairwise(indices):
        old, new = calls[before].problem, calls[index].problem
        # With other labels, the warm starts in between would no longer fit.
        if old and new and old.labels == new.labels:
            yield partial(without_update, before, index)
            if index != indices[-1]:
                yield partial(without_calls, index)


def replace_earlier_numbers(case: Case, index: int, name: str, entries: Any, new: Any) -> Case:
    """Replace entries of one array of the problem in one call, by their flat indices. Q stays symmetric."""
    problem = case.use.calls[index].problem
    assert problem
    old = getattr(problem, name)
    values: Any = put(old.ravel(), entries, new).reshape(old.shape)
    values = np.triu(values) + np.triu(values, 1).T if name == "Q" else values
    return case.with_calls(replace_problem_at(case.use.calls, index, replace(problem, **{name: values})))


def updates_from_the_last(case: Case) -> list[tuple[int, DenseProblem, DenseProblem]]:
    """Return each update, the last first, as the index of the old problem's call, that problem and the new one."""
    indices = problem_indices(case.use.calls)[:-1]
    return [(index, *pair) for index, pair in zip(indices, updates_in(case.use), strict=True)][::-1]


def same_sized_updates(case: Case) -> list[tuple[int, DenseProblem, DenseProblem]]:
    return [update for update in updates_from_the_last(case) if update[1].labels == update[2].labels]


def update_fewer_arrays(case: Case) -> Iterator[CaseStep]:
    """Yield steps that copy an array, or both sides, to an earlier problem, so that the update leaves it alone."""

    def copy_arrays(index: int, before: DenseProblem, after: DenseProblem, names: tuple[str, ...]) -> Case:
        problem = replace(before, **{name: getattr(after, name) for name in names})
        return case.with_calls(replace_problem_at(case.use.calls, index, problem))

    for update in same_sized_updates(case):
        yield from (
            partial(copy_arrays, *update, names) for names in [("lower", "upper"), *((name,) for name in NUMBERS)]
        )


def keep_sides_finite(case: Case) -> Iterator[CaseStep]:
    """Yield a step that makes a side finite in all problems if it is in one. The new values lie beyond the others."""

    def make_finite() -> Case:
        sides = {}
        for name, sign in ("lower", -1), ("upper", 1):
            every = np.array([sign * getattr(problem, name) for problem in case.use.problems])
            known = np.where(np.isinf(every), -np.inf, every).max(axis=0)
            beyond = np.ceil(np.maximum(known, sign * to_doubles(case.problem.values))) + 1
            sides[name] = iter(sign * np.where(np.isinf(every) & np.isfinite(known), beyond, every) + 0.0)

        def fill_sides(problem: DenseProblem) -> DenseProblem:
            return replace(problem, lower=next(sides["lower"]), upper=next(sides["upper"]))

        calls = [replace(call, problem=fill_sides(call.problem)) if call.problem else call for call in case.use.calls]
        last = replace(case.use, calls=tuple(calls)).problems[-1]
        return case.with_calls(calls, replace(case.problem, lower=last.lower, upper=last.upper))

    if len({problem.labels for problem in case.use.problems}) == 1:
        yield make_finite


def update_fewer_entries(case: Case) -> Iterator[CaseStep]:
    for index, before, after in same_sized_updates(case):
        for name in NUMBERS:
            old, new = getattr(before, name).ravel(), getattr(after, name).ravel()
            for some in chunks(np.flatnonzero(old != new)):
                yield partial(replace_earlier_numbers, case, index, name, some, new[some])


def simplify_earlier_numbers(case: Case) -> Iterator[CaseStep]:
    def with_start(index: int, name: str, values: Any) -> Case:
        calls = case.use.calls
        return case.with_calls([*calls[:index], replace(calls[index], **{name: values}), *calls[index + 1 :]])

    for index, before, after in updates_from_the_last(case):
        for name in NUMBERS:
            values, is_resized = getattr(before, name).ravel(), before.labels != after.labels
            is_own = np.isfinite(values) & (is_resized or values != getattr(after, name).ravel())
            for entry in np.flatnonzero(is_own):
                shorter = (round_to_bits(values[entry : entry + 1], bits)[0] for bits in (1, 3, 8))
                for new in dict.fromkeys([0.0, 1.0, -1.0, 2.0, -2.0, *shorter]):
                    yield partial(replace_earlier_numbers, case, index, name, entry, new)
    for index, call in enumerate(case.use.calls):
        for name, values in ("x", call.x), ("y", call.y):
            if values is not None:
                yield from (partial(with_start, index, name, new) for new in (0 * values + 0.0, np.sign(values)))


# The passes on the calls take few trials, and leave what tells one fault from another.
CALL_PASSES: tuple[CasePass, ...] = (drop_use_parts, drop_calls, update_fewer_arrays)
NUMBER_PASSES: tuple[CasePass, ...] = (keep_sides_finite, update_fewer_entries, simplify_earlier_numbers)
