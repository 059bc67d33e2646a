"""Turns a Use into the Python statements that call an adapter. A run executes them, and a script contains them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..instance import Instance, Solution
from .dense_problem import DenseProblem
from .form import Constraints, Form, Problem
from .representations import ABSENT, REPRESENTATIONS
from .use import ARRAYS, Call, Use

MATRICES = {"P", "A", "G"}
# The arguments of a warm start from the last solve's result.
LAST_RESULT = "np.asarray_chkfinite(np.array(x, float)), np.asarray_chkfinite(np.array(y, float))"
# These functions keep the triangle of P that a Form names.
PARTS = {"both": "np.array", "upper": "np.triu", "lower": "np.tril"}


@dataclass(frozen=True)
class Statement:
    """One line of Python, with its values apart: a run binds them to names, and a script writes them as literals."""

    code: str  # The code has {} for each of the values.
    values: tuple[Any, ...] = ()


def arrange_constraints(form: Form, use: Use, qp: Instance) -> list[Constraints]:
    """Return the Constraints of each of the use's problems. The last entry is that of `qp`, and refers to its rows.

    A solver object keeps its rows from call to call. So a side gets a row if any of the problems has that side, and a
    row counts among the equalities only if it is an equality in all of them.
    """
    if not (problems := use.problems):
        return [form.constraints(qp, every_side=use.has_every_side)]
    instances = [problem.to_unsorted_instance() for problem in problems]
    peers = instances if len({problem.labels for problem in problems}) == 1 else []
    *earlier, last = (form.constraints(one, peers, every_side=use.has_every_side) for one in instances)
    indices = np.concatenate([np.argsort(problems[-1].row_order), qp.m + np.arange(qp.n)])
    return [*earlier, replace(last, instance=qp, source=indices[last.source])]


@dataclass
class CallWriter:
    """Writes the calls of one use. It raises NotImplementedError for a use that the solver does not offer."""

    form: Form
    use: Use
    settings: Mapping[str, Any]  # The settings of the setup.
    functions: frozenset[str]  # The functions that the adapter defines.
    constraints: Sequence[Constraints]  # Each of the use's problems has one entry.
    _problems: list[Problem] = field(init=False)
    _changes: list[set[str]] = field(init=False)  # The fields that each update changes.

    def __post_init__(self) -> None:
        self._problems = [self.form.problem(one) for one in self.constraints]
        self._changes = [self._changed_fields(step) for step in range(1, len(self._problems))]
        self.data = "data" if "convert" in self.functions else "qp"
        if not (self.form.two_sided or self.use.has_every_side) and any(np.isinf(p.u).any() for p in self._problems):
            raise NotImplementedError("it takes no infinite side")

    def preparation(self) -> list[Statement]:
        """Return the statements before the setup, which are not timed."""
        problem = self._problems[-1 if self.use.fresh else 0]
        return [Statement("qp = {}", (problem,)), *self._represent(problem, ARRAYS)]

    def calls(self, start: Statement | None = None) -> list[Statement]:
        """Return the calls, which leave status, x, y, iterations and reported. `start` gives a warm start's x and y."""
        statements, step = [Statement("settings = {}", (dict(self.settings),))], 0
        statements.append(Statement(f"solver = setup({self.data}, settings)"))
        solved = None  # The step of the last solve.
        statements += [Statement(f"warm_start(solver, {self.data}, {start.code})", start.values)] if start else []
        for call in (*(() if self.use.fresh else self.use.calls[1:]), Call("solve")):
            step += call.kind == "update"
            if call.kind != "solve" and call.kind not in self.functions:
                raise NotImplementedError(f"it has no {call.kind}")
            if call.kind == "solve":
                solved = step
            elif call.kind == "warm_start" and call.x is None and not self._result_fits(solved, step):
                raise NotImplementedError("no earlier result fits the problem")
            statements += self._update(step) if call.kind == "update" else [self._call(call, step)]
        return statements

    def _result_fits(self, solved: int | None, step: int) -> bool:
        """Return whether the solve at step `solved` had the same rows and variables as the problem at `step`."""
        return solved is not None and self.use.problems[solved].labels == self.use.problems[step].labels

    def _call(self, call: Call, step: int) -> Statement:
        if call.kind == "solve":
            return Statement(f"status, x, y, iterations, *reported = run(solver, {self.data})")
        if call.kind == "configure":
            return Statement("configure(solver, {})", (dict(call.settings),))
        if call.x is None or call.y is None:
            return Statement(f"warm_start(solver, {self.data}, {LAST_RESULT})")
        problem, is_last = self.use.problems[step], step == len(self._changes)
        lam, z = np.split(call.y, [problem.m])
        y = self.constraints[step].multipliers(Solution(lam=lam[problem.row_order] if is_last else lam, z=z))
        return Statement(f"warm_start(solver, {self.data}, {{}}, {{}})", (call.x.copy(), y))

    def _update(self, step: int) -> Iterator[Statement]:
        (before, after), problem = self.use.problems[step - 1 : step + 1], self._problems[step]
        changed = sorted(self._changes[step - 1])
        replaced = changed if before.labels == after.labels else ARRAYS
        yield from (Statement(f"qp.{name} = {{}}", (getattr(problem, name),)) for name in replaced)
        yield from self._represent(problem, replaced)
        if before.labels != after.labels:
            deleted = before.indices_of([label for label in before.labels if label not in after.labels])
            yield Statement(f"resize(solver, {self.data}, {{}}, {{}})", tuple(part.tolist() for part in deleted))
        if changed:
            yield Statement(f"update(solver, {self.data}, {{}})", (set(changed),))

    def _changed_fields(self, step: int) -> set[str]:
        """Return the fields of a Problem that the update to this step changes, beyond adding and deleting parts."""
        old, new = self._problems[step - 1 : step + 1]
        before, after = self.use.problems[step - 1 : step + 1]
        if before.labels != after.labels:
            if "resize" not in self.functions or not only_appends(before, after):
                raise NotImplementedError("it cannot add or delete these rows and columns")
            shared = (before.shared_with(after), after.shared_with(before))
            old, new = (self.form.problem(self.form.constraints(one.to_unsorted_instance())) for one in shared)
        return {name for name in ARRAYS if differs(getattr(old, name), getattr(new, name))}

    def _represent(self, problem: Problem, names: Sequence[str]) -> Iterator[Statement]:
        """Yield the statements that put the named fields into the use's representation, and then call `convert`."""
        updated, order = set[str]().union(*self._changes), list(REPRESENTATIONS)
        is_resized = any(before.labels != after.labels for before, after in pairwise(self.use.problems))
        triangle: str = self.form.triangle
        for kind, group in sorted(self.use.representation, key=lambda one: order.index(one[0])):
            way, fields = REPRESENTATIONS[kind], group.split("+")
            if (way.moves_entries and (updated & MATRICES or is_resized)) or (
                kind == ABSENT and (updated & {*fields} or is_resized)  # An update reads None as "unchanged".
            ):
                continue
            if all(name in names and way.applies(name, getattr(problem, name)) for name in fields):
                triangle = way.triangle or triangle
                for name in fields:
                    code = way.code.format(field=f"qp.{name}", part=PARTS[triangle if name == "P" else "both"])
                    yield Statement(f"qp.{name} = {code}")
        if "convert" in self.functions:
            yield Statement("data = convert(qp)")


def only_appends(before: DenseProblem, after: DenseProblem) -> bool:
    """Return whether some variables stay, and all new rows and variables come after those that stay."""
    kept = after.indices_of([label for label in before.labels if label in after.labels])
    return kept[1].size > 0 and all((indices == np.arange(indices.size)).all() for indices in kept)


def differs(old: Any, new: Any) -> bool:
    """Return whether two arrays differ. Raise NotImplementedError for sparse matrices with different patterns."""
    if isinstance(old, np.ndarray):
        return not np.array_equal(old, new)
    if not (np.array_equal(old.indptr, new.indptr) and np.array_equal(old.indices, new.indices)):
        raise NotImplementedError("an update must keep the pattern of a sparse matrix")
    return not np.array_equal(old.data, new.data)
