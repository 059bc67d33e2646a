"""Runs an adapter that is one function, `solve(problem, tolerance)`, which takes an Instance."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError
from ..from_core import point_from
from ..grading import is_from_qpsolvers
from ..instance import Instance, Solution
from ..to_core import solution_arrays
from .adapter import Adapter
from .command import read_status
from .fault_check import append_fault_test
from .form import Form
from .iterates import IterateRecorder
from .protocol import Answer, Claim, ScriptCase, Task
from .script import assemble_script, instance_literal, is_written_out, recipe_call


@dataclass(frozen=True, kw_only=True)
class FunctionAdapter(Adapter):
    """An adapter whose file defines `solve`. That function's keywords tell what the solver offers."""

    keywords: frozenset[str] = frozenset()  # The names of the parameters of `solve`.

    @property
    def has_callback(self) -> bool:
        return "callback" in self.keywords

    def _prepare(self, module: Any, qp: Instance, task: Task, start: Solution | None) -> Callable[[], Answer]:
        keywords = self.solver_settings(task.settings) | self.limits_for(task) | ({"start": start} if start else {})
        if task.records_iterates:
            keywords["callback"] = IterateRecorder(task.folder, lambda result: self._answer_of_result(qp, result).point)
        solve = partial(module.solve, qp, self.accepted_settings(task.settings).tolerance, **keywords)
        return partial(self._call, task, solve, partial(self._answer_of_result, qp))

    def _answer_of_result(self, qp: Instance, result: Any) -> Answer:
        status, point = status_and_point(qp, result)
        if not point:
            return Answer(Claim.GAVE_UP, status)
        return self._make_answer(status, getattr(result, "iterations", None), qp.n, qp.m, point)

    def script(self, case: ScriptCase, comment: str) -> str:
        recipe = case.recipe
        problem = recipe_call(recipe) if recipe and not is_written_out(case) else instance_literal(case.instance)
        arguments = f"{self.accepted_settings(case.settings).tolerance!r}, **settings"
        calls = [f"problem = {problem}", f"settings = {self.solver_settings(case.settings)!r}"]
        if recipe and case.warm:
            calls.append(f"start = solve({recipe_call(recipe.at_step(recipe.step - 1))}, {arguments})")
            calls.append('settings["start"] = qpforge.grading.as_solution(start)')
        calls += [f"answer = solve(problem, {arguments})", "print(answer)"]
        if case.fault:
            calls += ["status, x, y = result_of(problem, answer)"] * (not case.fault.leaves_no_answer)
            constraints = Form(bounds_apart=True).constraints(case.instance)
            calls = append_fault_test(calls, case, self.profile, constraints, refusals=self.may_refuse)
        return assemble_script(comment, self.source, ["solve"], calls)

    def _read_script_answer(self, variables: dict[str, Any], case: ScriptCase) -> Answer:
        return self._answer_of_result(case.instance, variables["answer"])


def status_and_point(qp: Instance, result: Any) -> tuple[str, Callable[[], Solution] | None]:
    """Return the status of what `solve` returned, and a function that reads its point. That function may fail.

    The result is anything that `check` takes, or None from a solver that gave up, which has no such function.
    """
    if result is None or (is_from_qpsolvers(result) and not result.found):
        return "no answer", None
    if isinstance(result, str | os.PathLike):
        files = (os.fspath(result),)
        status = read_status(files) if os.path.exists(result) else "optimal"
        return status, partial(Answer(Claim.OPTIMAL, status, files=files).read_point, qp)
    if is_from_qpsolvers(result):
        return "optimal", partial(Solution.from_qpsolvers, result)
    point = result if isinstance(result, Solution) else Solution(x=result)
    return str(point.status), lambda: point


def result_of(qp: Instance, result: Any) -> tuple[str, Any, Any]:
    """Return the status, x, and the multipliers of the rows and the bounds. Scripts that users keep import this."""
    status, read = status_and_point(qp, result)
    with suppress(InputError, TypeError, FileNotFoundError):
        if read:
            point = read()
            found = point_from(solution_arrays(Solution(x=point.x, lam=point.lam, z=point.z), qp.n, qp.m))
            parts = (np.zeros(size) if part is None else part for part, size in ((found.lam, qp.m), (found.z, qp.n)))
            return status, found.x, np.concatenate(list(parts))
    return status, None, None
