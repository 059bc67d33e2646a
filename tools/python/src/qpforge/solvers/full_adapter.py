"""An adapter with the full protocol: a Profile with a form, and functions that set the solver up and run it."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import _core
from ..instance import Instance, Solution
from ..reading import SURELY_AVAILABLE
from ..validation import shaped_vector
from .adapter import Adapter
from .form import Constraints, Form
from .profile import Result
from .protocol import Answer, Claim, ScriptCase, Task
from .script import assemble, construction, definitions, is_written_out, recipe_call
from .settings import Settings

FUNCTIONS = ("takes", "convert", "setup", "update", "warm_start", "run", "rays")
DENSE_COPIES = 2  # Ours and the solver's.
SHOW_RESULT = 'print("status:", status)\nprint("x:", x)\nprint("multipliers:", y)'


@dataclass(frozen=True, kw_only=True)
class FullAdapter(Adapter):
    functions: frozenset[str]  # Those of the protocol that it defines.

    @property
    def form(self) -> Form:
        assert self.profile.form
        return self.profile.backends.get(self.overrides.get("backend", ""), self.profile.form)

    def constraints(self, instance: Instance) -> Constraints:
        return self.form.constraints(instance)

    def precondition(self, instance: Instance) -> Callable[[], bool] | None:
        return partial(self._takes, instance) if "takes" in self.functions else None

    def _takes(self, instance: Instance) -> bool:
        problem = self.form.problem(self.constraints(instance))
        return bool(self.source.load().takes(problem, self.chosen(Settings())))

    def _prepare(self, module: Any, qp: Instance, task: Task, start: Solution | None) -> Callable[[], Answer]:
        constraints = self.constraints(qp)
        if self.form.dense and not fits(DENSE_COPIES * 8 * qp.n * (qp.n + constraints.source.size), task.settings):
            return partial(Answer, Claim.OUT_OF_MEMORY, "not run: its dense matrices would not fit")
        problem, chosen = self.form.problem(constraints), self.chosen(task.settings)
        start_y = constraints.multipliers(start) if start else None

        def convert() -> tuple[Any]:
            return (module.convert(problem) if "convert" in self.functions else problem,)

        def solve(data: Any) -> tuple[Any, Any, Result]:
            solver = module.setup(data, dict(chosen))
            if start:
                module.warm_start(solver, data, start.x, start_y)
            status, x, y, iterations = module.run(solver, data)
            return solver, data, (status, x, y, iterations)

        def read(outcome: tuple[Any, Any, Result]) -> Answer:
            solver, data, result = outcome
            answer, (x, y) = self._answer_of_result(constraints, result), result[1:3]
            # Only the fuzzer, whose problems are in memory, judges rays.
            if answer.claim in (Claim.INFEASIBLE, Claim.UNBOUNDED) and not isinstance(task.instance, Path):
                with suppress(Exception):  # A false claim is excused if its ray cannot be had.
                    x, y = module.rays(solver, data, dict(chosen)) if "rays" in self.functions else (x, y)
                    ray, size = (y, constraints.source.size) if answer.claim is Claim.INFEASIBLE else (x, qp.n)
                    return replace(answer, ray=None if ray is None else shaped_vector("the ray", ray, size).copy())
            return answer

        return partial(self._call, solve, read, convert)

    def _answer_of_result(self, constraints: Constraints, result: Result) -> Answer:
        status, x, y, iterations = result

        def point() -> Solution:
            return constraints.solution(x, None if y is None else shaped_vector("y", y, constraints.source.size))

        return self._answer(str(status), iterations, constraints.instance, point)

    def script(self, case: ScriptCase, comment: str) -> str:
        recipe, converts = case.recipe, "convert" in self.functions
        functions = [*["convert"] * converts, "setup", *["warm_start"] * case.warm, "run"]
        calls = [f"settings = {self.chosen(case.settings)!r}"]
        if recipe and not is_written_out(case):
            calls += [f"form = {self.form!r}", f"constraints = form.constraints({recipe_call(recipe)})"]
            calls.append("qp = form.problem(constraints)")
        else:
            calls.append(f"qp = {self._problem_literal(case.instance, functions)}")
        calls += ["qp = convert(qp)"] * converts
        if recipe and case.warm:
            calls += [
                f"earlier = form.constraints({recipe_call(recipe.at_step(recipe.step - 1))})",
                "before = convert(form.problem(earlier))" if converts else "before = form.problem(earlier)",
                "_, x, y, _ = run(setup(before, dict(settings)), before)",
                "x, y = np.array(x), constraints.multipliers(earlier.solution(x, y))",
            ]
        calls += ["solver = setup(qp, settings)", *["warm_start(solver, qp, x, y)"] * case.warm]
        calls += ["status, x, y, iterations = run(solver, qp)", SHOW_RESULT]
        return assemble(comment, self.source, functions, calls)

    def _problem_literal(self, qp: Instance, functions: list[str]) -> str:
        """A built-in solver's script holds only the parts that its functions read."""
        problem = self.form.problem(self.constraints(qp))
        names = [one.name for one in fields(problem)]
        if self.source.is_ours:
            read = re.findall(r"\bqp\.(\w+)", "".join(definitions(str(self.source.target), functions)[1]))
            names = [name for name in names if name in read]
        return construction("SimpleNamespace", {name: getattr(problem, name) for name in names}, "sp.csc_matrix")

    def _answer_in(self, variables: dict[str, Any], case: ScriptCase) -> Answer:
        result = variables["status"], variables["x"], variables["y"], variables["iterations"]
        return self._answer_of_result(self.constraints(case.instance), result)


def fits(size: int, settings: Settings) -> bool:
    """Whether so many bytes are within the memory limit, if there is one, and within the machine's memory."""
    return not 0 < settings.memory_limit * 2**30 < size and (
        size <= SURELY_AVAILABLE or size <= _core.available_memory()
    )
