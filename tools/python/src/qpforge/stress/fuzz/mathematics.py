"""A problem and its answer as a person would write them."""

from collections.abc import Iterable

import numpy as np

from ...instance import Vector
from .numerals import numeral
from .planted import Planted

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def statement(problem: Planted, *, proven: bool = True) -> str:
    names = (
        ["x", "y", "z"][: problem.n]
        if problem.n <= 3
        else [f"x{j + 1}".translate(SUBSCRIPTS) for j in range(problem.n)]
    )
    lines = [f"minimise    {objective(problem, names)}"]
    constraints = [
        constraint(lower, sum_of(zip(row, names, strict=True)), upper)
        for index, (lower, row, upper) in enumerate(zip(problem.lower, problem.C, problem.upper, strict=True))
        if index < problem.m or np.isfinite([lower, upper]).any()
    ]
    lines += [f"{'' if place else 'subject to':<12}{text}" for place, text in enumerate(constraints)]
    return "\n".join([*lines, "", answer(problem, names) + " That is only approximate." * (not proven)])


def objective(problem: Planted, names: list[str]) -> str:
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
    weights = listed(
        problem.y[(np.arange(len(problem.y)) < problem.m) | np.isfinite([problem.lower, problem.upper]).any(axis=0)]
    )
    point = f"{names[0] if problem.n == 1 else '(' + ', '.join(names) + ')'} = {listed(problem.x)}"
    if problem.status == "infeasible":
        return f"It is infeasible: the constraints times {weights} add up to 0 ≤ {number(-float(problem.gain))}."
    if problem.status == "unbounded":
        return f"It is unbounded: {point} is feasible, and the objective falls for ever along {listed(problem.ray)}."
    multipliers = "" if weights == "()" else f" and the multipliers {weights}"
    return f"An optimum is {point}, with the value {problem.objective:.9g}{multipliers}."


def number(value: float) -> str:
    return numeral(float(value)).replace("**", "^").replace(" * ", "·").replace("inf", "∞")


def listed(values: Vector) -> str:
    text = ", ".join(map(number, values))
    return text if len(values) == 1 else f"({text})"


def sum_of(terms: Iterable[tuple[float, str]]) -> str:
    text = ""
    for factor, name in terms:
        if factor:
            size = number(abs(factor))
            size = f"({size})" if " " in size else "" if size == "1" and name else size
            sign = ("-" if factor < 0 else "") if not text else " - " if factor < 0 else " + "
            text += sign + f"{size} {name}".strip()
    return text or "0"
