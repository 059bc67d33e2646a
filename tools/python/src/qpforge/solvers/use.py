"""Describes how a solver is used beyond one cold solve, and reads and writes that as a finding's use.json."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from ..errors import InputError
from ..instance import Vector
from .dense_problem import DenseProblem
from .representations import INFINITE_SIDES, REPRESENTATIONS

CallKind: TypeAlias = Literal["setup", "update", "configure", "warm_start", "solve"]
ARRAYS = ("P", "q", "A", "b", "G", "l", "u", "lb", "ub")  # The array fields of a Problem.
FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Call:
    """One call on a solver object."""

    kind: CallKind
    problem: DenseProblem | None = None  # Only a setup and an update have a problem.
    settings: Mapping[str, Any] = field(default_factory=dict)  # The settings that a configure changes.
    # A warm start has x, and a multiplier for each row of the problem's C. Without them the start is the last result.
    x: Vector | None = None
    y: Vector | None = None


@dataclass(frozen=True, eq=False)
class Use:
    """The settings, representation and earlier calls of a solve. The default is a cold solve on canonical arrays."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    # Each pair is a representation's name, and the fields that it changes.
    representation: tuple[tuple[str, str], ...] = ()
    # The calls before the solve that is graded. The first is the setup, and the last problem is the graded one.
    calls: tuple[Call, ...] = ()
    # If True, the calls are skipped: a new object gets the last problem and settings, arranged as for the whole
    # sequence.
    fresh: bool = False

    @property
    def is_plain(self) -> bool:
        return not (self.settings or self.representation or self.calls)

    @property
    def has_every_side(self) -> bool:
        return any(name == INFINITE_SIDES for name, _ in self.representation)

    @property
    def problems(self) -> list[DenseProblem]:
        return [call.problem for call in self.calls if call.problem]

    @property
    def last_settings(self) -> dict[str, Any]:
        return {**self.settings, **{name: value for call in self.calls for name, value in call.settings.items()}}


def use_as_json(solver: str, use: Use) -> str:
    """Return the text of a use.json. JSON has no infinity, so every entry of an array is written as a string."""
    calls = [{name: value for name, value in asdict(call).items() if value is not None} for call in use.calls]
    whole = {"format": FORMAT_VERSION, "solver": solver, "settings": use.settings, "representation": use.representation}
    return json.dumps(whole | {"calls": calls}, default=lambda array: array.astype(str).tolist(), indent=1) + "\n"


def use_from_json(text: bytes) -> tuple[str, Use]:
    """Return the solver's name and its use from the text of a use.json. Raise InputError if that is not valid."""
    try:
        whole = json.loads(text)
        if whole["format"] != FORMAT_VERSION:
            raise ValueError(f"its format is {whole['format']!r}, and this version reads {FORMAT_VERSION}")
        representation = tuple((name, parts) for name, parts in whole["representation"])
        use = Use(dict(whole["settings"]), representation, tuple(map(parse_call, whole["calls"])))
        for name, parts in representation:
            if name not in REPRESENTATIONS or not set(parts.split("+")) <= set(ARRAYS):
                raise ValueError(f"there is no representation '{name}' of '{parts}'")
        if [index for index, call in enumerate(use.calls) if call.kind == "setup"] != [0] * bool(use.calls):
            raise ValueError("the first call, and no other, must be the setup")
        lengths = None
        for call in use.calls:
            lengths = (call.problem.p.shape, call.problem.lower.shape) if call.problem else lengths
            if call.x is not None and call.y is not None and (call.x.shape, call.y.shape) != lengths:
                raise ValueError("a warm start does not have the lengths of its problem")
        return str(whole["solver"]), use
    except KeyError as error:
        raise InputError(f"it lacks {error}") from None
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(str(error)) from None


def parse_call(fields: dict[str, Any]) -> Call:
    if (kind := fields["kind"]) not in get_args(CallKind):
        raise ValueError(f"there is no call '{kind}'")
    problem = parse_problem(fields["problem"]) if kind in ("setup", "update") else None
    x, y = (np.array(fields[name], float) if "x" in fields else None for name in ("x", "y"))
    return Call(kind, problem, dict(fields["settings"]), x, y)


def parse_problem(fields: dict[str, Any]) -> DenseProblem:
    n, labels = len(fields["p"]), tuple(map(int, fields["labels"]))
    shapes = {"Q": (n, n), "p": (n,), "A": (len(labels) - n, n), "lower": (len(labels),), "upper": (len(labels),)}
    arrays = {name: np.array(fields[name], float).reshape(shape) for name, shape in shapes.items()}
    return DenseProblem(**arrays, constant=float(fields["constant"]), labels=labels)
