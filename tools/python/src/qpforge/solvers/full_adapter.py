"""Runs an adapter of the full protocol, which has a Profile with a Form, and the functions `setup` and `run`."""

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
from ..validation import to_vector
from . import representations
from .adapter import Adapter
from .calls import CallWriter, Statement, arrange_constraints
from .fault_check import append_fault_test
from .form import AnswerReader, Constraints, Form, Problem
from .profile import REPORTED
from .protocol import Answer, Claim, ScriptCase, Task
from .script import assemble_script, constructor_call, extract_definitions, is_written_out, literal, recipe_call
from .settings import Settings
from .use import Use

FUNCTIONS = ("takes", "convert", "setup", "update", "resize", "configure", "warm_start", "run", "rays")
DENSE_COPIES = 2  # A dense problem is in memory twice: in our copy and in the solver's.
SHOW_RESULT = ['print("status:", status)', 'print("x:", x)', 'print("multipliers:", y)']


@dataclass(frozen=True, kw_only=True)
class FullAdapter(Adapter):
    """An adapter of the full protocol. Its runs and its scripts make the same calls, which CallWriter writes."""

    functions: frozenset[str]  # The names among FUNCTIONS that the adapter defines.

    @property
    def form(self) -> Form:
        assert self.profile.form
        return self.profile.backends.get(self.solver_settings(Settings()).get("backend", ""), self.profile.form)

    def constraints(self, instance: Instance) -> Constraints:
        return self._arrangements(instance)[-1]

    def precondition(self, instance: Instance) -> Callable[[], bool] | None:
        return partial(self._takes, instance) if "takes" in self.functions else None

    def _arrangements(self, instance: Instance) -> list[Constraints]:
        return arrange_constraints(self.form, self.use or Use(), instance)

    def _takes(self, instance: Instance) -> bool:
        problems, chosen = map(self.form.problem, self._arrangements(instance)), self.solver_settings(Settings())
        return all(self.source.load().takes(problem, chosen) for problem in problems)

    def _writer(self, constraints: list[Constraints], settings: Settings) -> CallWriter:
        use = self.use or Use()
        at_setup = replace(self, use=use if use.fresh else Use(use.settings)).solver_settings(settings)
        return CallWriter(self.form, use, at_setup, self.functions, constraints)

    def _prepare(self, module: Any, qp: Instance, task: Task, start: Solution | None) -> Callable[[], Answer]:
        constraints = (arranged := self._arrangements(qp))[-1]
        if self.form.dense and not fits_in_memory(
            DENSE_COPIES * 8 * qp.n * (qp.n + constraints.source.size), task.settings
        ):
            return partial(Answer, Claim.OUT_OF_MEMORY, "not run: its dense matrices would not fit")
        variables = vars(representations) | {name: getattr(module, name) for name in self.functions}
        try:
            writer = self._writer(arranged, task.settings)
            writer.settings = {**writer.settings, **self.limits_for(task)}
            calls = writer.calls(Statement("{}, {}", (start.x, constraints.multipliers(start))) if start else None)
        except NotImplementedError as refusal:
            return partial(Answer, Claim.UNSUPPORTED, str(refusal))
        # A large problem stays in memory only in the solver's own form.
        data_name, preparation, reader = (
            writer.data,
            compile_statements(writer.preparation(), variables),
            constraints.reader(),
        )

        def read(_: None) -> Answer:
            answer = self._answer_of_result(reader, variables)
            # Only the fuzzer, whose problems are in memory, judges rays.
            if answer.claim in (Claim.INFEASIBLE, Claim.UNBOUNDED) and not isinstance(task.instance, Path):
                with suppress(Exception):  # A false claim is excused if its ray cannot be had.
                    x, y, data = variables["x"], variables["y"], variables[data_name]
                    if "rays" in self.functions:
                        x, y = module.rays(variables["solver"], data, self.solver_settings(task.settings))
                    ray, size = (y, reader.source.size) if answer.claim is Claim.INFEASIBLE else (x, reader.n)
                    return replace(answer, ray=None if ray is None else to_vector("the ray", ray, size).copy())
            return answer

        return partial(self._call, task, compile_statements(calls, variables), read, preparation)

    def _answer_of_result(self, reader: AnswerReader, variables: dict[str, Any]) -> Answer:
        def point() -> Solution:
            x, y = variables["x"], variables["y"]
            return reader.solution(x, None if y is None else to_vector("y", y, reader.source.size))

        figures = variables["reported"][0] if variables["reported"] else {}
        reported = {name: float(figures[name]) for name in REPORTED if figures.get(name) is not None}
        answer = self._make_answer(str(variables["status"]), variables["iterations"], reader.n, reader.m, point)
        return replace(answer, reported=reported)

    def script(self, case: ScriptCase, comment: str) -> str:
        recipe, writer = case.recipe, self._writer(self._arrangements(case.instance), case.settings)
        first, *preparation = writer.preparation()
        calls = [
            format_statement(one) for one in (*preparation, *writer.calls(Statement("x, y") if case.warm else None))
        ]
        functions = [name for name in FUNCTIONS if any(re.search(rf"\b{name}\(", call) for call in calls)]
        if recipe and not (self.use or is_written_out(case)):
            data = [f"form = {self.form!r}", f"constraints = form.constraints({recipe_call(recipe)})"]
            data.append("qp = form.problem(constraints)")
        else:
            data = [f"qp = {self._problem_literal(first.values[0], functions, calls)}"]
        if recipe and case.warm:
            data += [
                f"earlier = form.constraints({recipe_call(recipe.at_step(recipe.step - 1))})",
                f"before = {'convert(form.problem(earlier))' if 'convert' in functions else 'form.problem(earlier)'}",
                f"x, y = run(setup(before, {self.solver_settings(case.settings)!r}), before)[1:3]",
                "x, y = np.array(x), constraints.multipliers(earlier.solution(x, y))",
            ]
        calls += [*SHOW_RESULT, *['print("reported:", *reported)'] * bool(case.fault and case.fault.is_misreported)]
        tested = append_fault_test(calls, case, self.profile, writer.constraints[-1], refusals=self.may_refuse)
        return assemble_script(comment, self.source, functions, [*data, *tested])

    def _problem_literal(self, problem: Problem, functions: list[str], calls: list[str]) -> str:
        """Return an expression for the problem. For a built-in solver it has only the fields that the script reads."""
        names = [one.name for one in fields(problem)]
        if self.source.is_ours:
            read = re.findall(
                r"\bqp\.(\w+)", "".join([*extract_definitions(str(self.source.target), functions)[1], *calls])
            )
            names = [name for name in names if name in read]
        return constructor_call("SimpleNamespace", {name: getattr(problem, name) for name in names})

    def _read_script_answer(self, variables: dict[str, Any], case: ScriptCase) -> Answer:
        return self._answer_of_result(self.constraints(case.instance).reader(), variables)


def compile_statements(statements: list[Statement], variables: dict[str, Any]) -> Callable[[], None]:
    """Return a function that executes the statements in the namespace `variables`, which also gets their values."""

    def name_for(value: Any) -> str:
        variables[name := f"value_{len(variables)}"] = value
        return name

    code = "\n".join(one.code.format(*map(name_for, one.values)) for one in statements)
    return partial(exec, compile(code, "<calls>", "exec"), variables)


def format_statement(statement: Statement) -> str:
    """Return the statement as a script has it, with its values as literals."""
    return statement.code.format(*map(literal, statement.values))


def fits_in_memory(size: int, settings: Settings) -> bool:
    """Return whether `size` bytes are within the memory limit, if there is one, and within the machine's memory."""
    return not 0 < settings.memory_limit * 2**30 < size and (
        size <= SURELY_AVAILABLE or size <= _core.available_memory()
    )
