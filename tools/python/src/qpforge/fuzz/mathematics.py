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


def statement(problem: Planted, *, proven: bool = True) -> str:
    """Return the problem and its answer as text."""
    return "\n".join(
        [*lines_of(problem), "", answer(problem, names_in(problem)) + " That is only approximate." * (not proven)]
    )


def names_in(problem: DenseProblem) -> list[str]:
    n = problem.n
    return ["x", "y", "z"][:n] if n <= 3 else [f"x{j + 1}".translate(SUBSCRIPTS) for j in range(n)]


def lines_of(problem: DenseProblem) -> list[str]:
    """Return the lines that state the objective and the constraints."""
    names = names_in(problem)
    lines = [f"minimise    {objective(problem, names)}"]
    for label, indices in (("subject to", range(problem.m)), ("bounds", bounded(problem))):
        for place, index in enumerate(indices):
            row = sum_of(zip(problem.C[index], names, strict=True))
            lines.append(f"{'' if place else label:<12}{constraint(problem.lower[index], row, problem.upper[index])}")
    return lines


def use_in_words(use: Use) -> list[str]:
    """Return the lines on the settings, the representation and the calls, which go before the last problem."""

    def assignments(settings: Mapping[str, Any]) -> str:
        return ", ".join(f"{name} = {value!r}" for name, value in settings.items())

    lines = [f"Settings: {assignments(use.settings)}."] * bool(use.settings)
    lines += [f"Representation: {name}, in {' and '.join(parts.split('+'))}." for name, parts in use.representation]
    lines += ["On one solver object:"] * bool(use.calls)
    for place, call in enumerate([*use.calls, Call("solve")] if use.calls else [], start=1):
        words = {
            "setup": "Set up",
            "update": "Update to",
            "configure": f"Set {assignments(call.settings)}.",
            "solve": "Solve.",
        }.get(call.kind)
        if call.problem and call.problem is use.problems[-1]:
            lines.append(f"{place}. {words} the problem below.")
        elif call.problem:
            lines += [f"{place}. {words}", *(f"     {line}" for line in lines_of(call.problem))]
        elif call.x is not None and call.y is not None:
            lines.append(
                f"{place}. Start at {listed(call.x)}, with the multipliers {listed(call.y)} of rows and bounds."
            )
        else:
            lines.append(f"{place}. {words or 'Start at the last result.'}")
    return lines + [""] * bool(lines)


def bounded(problem: DenseProblem) -> list[int]:
    """Return the rows of C that belong to variables with a bound."""
    has_side = np.isfinite(problem.lower) | np.isfinite(problem.upper)
    return [index for index in range(problem.m, problem.m + problem.n) if has_side[index]]


def objective(problem: DenseProblem, names: list[str]) -> str:
    Q = problem.Q
    terms = [
        (Q[i, j] / 2, f"{names[i]}²") if i == j else (Q[i, j], f"{names[i]} {names[j]}")
        for i, j in np.argwhere(np.triu(Q))
    ]
    return sum_of([*terms, *zip(problem.p, names, strict=True), (problem.constant, "")])


def constraint(lower: float, row: str, upper: float) -> str:
    if lower == upper:
        return f"{row} = {number(upper)}"
    if lower == -np.inf:
        return f"{row} ≤ {number(upper)}"
    return f"{row} ≥ {number(lower)}" if upper == np.inf else f"{number(lower)} ≤ {row} ≤ {number(upper)}"


def answer(problem: Planted, names: list[str]) -> str:
    weights = listed(problem.y[[*range(problem.m), *bounded(problem)]])
    point = f"{names[0] if problem.n == 1 else '(' + ', '.join(names) + ')'} = {listed(problem.x)}"
    if problem.status == "infeasible":
        return f"It is infeasible: the constraints times {weights} add up to 0 ≤ {number(-float(problem.gain))}."
    if problem.status == "unbounded":
        return f"It is unbounded: {point} is feasible, and the objective falls for ever along {listed(problem.ray)}."
    multipliers = "" if weights == "()" else f" and the multiplier{'s' * ('(' in weights)} {weights}"
    return f"An optimum is {point}, with the value {problem.objective:.9g}{multipliers}."


def number(value: float) -> str:
    return numeral(float(value)).replace("**", "^").replace(" * ", "·").replace("inf", "∞")


def listed(values: Vector) -> str:
    text = ", ".join(map(number, values))
    return text if len(values) == 1 else f"({text})"


def sum_of(terms: Iterable[tuple[float, str]]) -> str:
    """Return a sum of terms, each a factor and a name, as in "2 x - y"."""
    text = ""
    for factor, name in terms:
        if factor:
            size = number(abs(factor))
            size = f"({size})" if " " in size else "" if size == "1" and name else size
            sign = ("-" if factor < 0 else "") if not text else " - " if factor < 0 else " + "
            text += sign + f"{size} {name}".strip()
    return text or "0"
