"""An adapter of one function, `solve(problem, tolerance)`, which takes an Instance."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..grading import is_from_qpsolvers
from ..instance import Instance, Solution
from .adapter import Adapter
from .command import status_in
from .protocol import Answer, Claim, ScriptCase, Task
from .script import assemble, instance_literal, is_written_out, recipe_call


@dataclass(frozen=True, kw_only=True)
class FunctionAdapter(Adapter):
    def _prepare(self, module: Any, qp: Instance, task: Task, start: Solution | None) -> Callable[[], Answer]:
        keywords = self.chosen(task.settings) | ({"start": start} if start else {})
        solve = partial(module.solve, qp, self.granted(task.settings).tolerance, **keywords)
        return partial(self._call, solve, partial(self._answer_of_result, qp))

    def _answer_of_result(self, qp: Instance, result: Any) -> Answer:
        """The result is anything that `check` takes, or None from a solver that gave up."""
        if result is None or (is_from_qpsolvers(result) and not result.found):
            return Answer(Claim.GAVE_UP, "no answer")
        if isinstance(result, str | os.PathLike):
            files = (os.fspath(result),)
            status = status_in(files) if os.path.exists(result) else "optimal"
            return self._answer(status, None, qp, partial(Answer(Claim.OPTIMAL, status, files=files).read_point, qp))
        if is_from_qpsolvers(result):
            return self._answer("optimal", None, qp, partial(Solution.from_qpsolvers, result))
        point = result if isinstance(result, Solution) else Solution(x=result)
        return self._answer(str(point.status), getattr(point, "iterations", None), qp, lambda: point)

    def script(self, case: ScriptCase, comment: str) -> str:
        recipe = case.recipe
        problem = recipe_call(recipe) if recipe and not is_written_out(case) else instance_literal(case.instance)
        arguments = f"{self.granted(case.settings).tolerance!r}, **settings"
        calls = [f"problem = {problem}", f"settings = {self.chosen(case.settings)!r}"]
        if recipe and case.warm:
            calls.append(f"start = solve({recipe_call(recipe.at_step(recipe.step - 1))}, {arguments})")
            calls.append('settings["start"] = qpforge.grading.as_solution(start)')
        calls += [f"answer = solve(problem, {arguments})", "print(answer)"]
        return assemble(comment, self.source, ["solve"], calls)

    def _answer_in(self, variables: dict[str, Any], case: ScriptCase) -> Answer:
        return self._answer_of_result(case.instance, variables["answer"])
