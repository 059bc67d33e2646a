"""Writes a problem, its answer and a solver's calls as text, in the way that a person would write them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..instance import Vector
from ..solvers.dense_problem import DenseProblem
from ..solvers.numerals import numeral
from ..solvers.use import Call, Use
from .planted import Planted

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def format_problem(problem: Planted, *, proven: bool = True) -> str:
    """Return the problem and its answer as text."""
    answer = format_answer(problem, variable_names(problem)) + " That is only approximate." * (not proven)
    return "\n".join([*problem_lines(problem), "", answer])


def variable_names(problem: DenseProblem) -> list[str]:
    n = problem.n
    return ["x", "y", "z"][:n] if n <= 3 else [f"x{j + 1}".translate(SUBSCRIPTS) for j in range(n)]


def problem_lines(problem: DenseProblem) -> list[str]:
    """Return the lines that state the objective and the constraints."""
    names = variable_names(problem)
    lines = [f"minimise    {format_objective(problem, names)}"]
    for label, indices in (("subject to", range(problem.m)), ("bounds", bound_rows(problem))):
        for position, index in enumerate(indices):
            row = format_sum(zip(problem.C[index], names, strict=True))
            lines.append(
                f"{'' if position else label:<12}{format_constraint(problem.lower[index], row, problem.upper[index])}"
            )
    return lines


def describe_use(use: Use) -> list[str]:
    """Return the lines on the settings, the representation and the calls, which go before the last problem."""

    def assignments(settings: Mapping[str, Any]) -> str:
        return ", ".join(f"{name} = {value!r}" for name, value in settings.items())

    lines = [f"Settings: {assignments(use.settings)}."] * bool(use.settings)
    lines += [f"Representation: {name}, in {' and '.join(parts.split('+'))}." for name, parts in use.representation]
    lines += ["On one solver object:"] * bool(use.calls)
    for position, call in enumerate([*use.calls, Call("solve")] if use.calls else [], start=1):
        words = {
            "setup": "Set up",
            "update": "Update to",
            "configure": f"Set {assignments(call.settings)}.",
            "solve": "Solve.",
        }.get(call.kind)
        if call.problem and call.problem is use.problems[-1]:
            lines.append(f"{position}. {words} the problem below.")
        elif call.problem:
            lines += [f"{position}. {words}", *(f"     {line}" for line in problem_lines(call.problem))]
        elif call.x is not None and call.y is not None:
            x, y = format_vector(call.x), format_vector(call.y)
            lines.append(f"{position}. Start at {x}, with the multipliers {y} of rows and bounds.")
        else:
            lines.append(f"{position}. {words or 'Start at the last result.'}")
    return lines + [""] * bool(lines)


def bound_rows(problem: DenseProblem) -> list[int]:
    """Return the rows of C that belong to variables with a bound."""
    has_side = np.isfinite(problem.lower) | np.isfinite(problem.upper)
    return [index for index in range(problem.m, problem.m + problem.n) if has_side[index]]


def format_objective(problem: DenseProblem, names: list[str]) -> str:
    Q = problem.Q
    terms = [
        (Q[i, j] / 2, f"{names[i]}²") if i == j else (Q[i, j], f"{names[i]} {names[j]}")
        for i, j in np.argwhere(np.triu(Q))
    ]
    return format_sum([*terms, *zip(problem.p, names, strict=True), (problem.constant, "")])


def format_constraint(lower: float, row: str, upper: float) -> str:
    if lower == upper:
        return f"{row} = {format_number(upper)}"
    if lower == -np.inf:
        return f"{row} ≤ {format_number(upper)}"
    if upper == np.inf:
        return f"{row} ≥ {format_number(lower)}"
    return f"{format_number(lower)} ≤ {row} ≤ {format_number(upper)}"


def format_answer(problem: Planted, names: list[str]) -> str:
    weights = format_vector(problem.y[[*range(problem.m), *bound_rows(problem)]])
    point = f"{names[0] if problem.n == 1 else '(' + ', '.join(names) + ')'} = {format_vector(problem.x)}"
    if problem.status == "infeasible":
        return f"It is infeasible: the constraints times {weights} add up to 0 ≤ {format_number(-float(problem.gain))}."
    if problem.status == "unbounded":
        ray = format_vector(problem.ray)
        return f"It is unbounded: {point} is feasible, and the objective falls for ever along {ray}."
    multipliers = "" if weights == "()" else f" and the multiplier{'s' * ('(' in weights)} {weights}"
    return f"An optimum is {point}, with the value {problem.objective:.9g}{multipliers}."


def format_number(value: float) -> str:
    return numeral(float(value)).replace("**", "^").replace(" * ", "·").replace("inf", "∞")


def format_vector(values: Vector) -> str:
    text = ", ".join(map(format_number, values))
    return text if len(values) == 1 else f"({text})"


def format_sum(terms: Iterable[tuple[float, str]]) -> str:
    """Return a sum of terms, each a factor and a name, as in "2 x - y"."""
    text = ""
    for factor, name in terms:
        if factor:
            size = format_number(abs(factor))
            size = f"({size})" if " " in size else "" if size == "1" and name else size
            sign = ("-" if factor < 0 else "") if not text else " - " if factor < 0 else " + "
            text += sign + f"{size} {name}".strip()
    return text or "0"
