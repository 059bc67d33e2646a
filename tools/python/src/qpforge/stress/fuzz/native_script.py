"""The script of a finding, which needs only the solver. Running it is also how the finding is confirmed."""

import re
import shlex
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...instance import Solution, Vector
from ...row_split import RowSplit
from ..command_solver import OUTPUTS, PLACEHOLDER, CommandSolver
from ..library_solver import LibrarySolver
from ..settings import Settings
from ..solver import Answer, Claim
from ..statuses import claim_of
from ..user_files import EXPORTS, INSTANCE
from .native_calls import NATIVE_CALLS, NativeCall
from .numerals import numeral
from .planted import Indices, Planted

SOLVED = re.compile(r"(piqp_|proxqp_)?solved|optimal", re.IGNORECASE)
SHOW = 'print("status:", status)\nprint("x:", x)\nprint("multipliers:", y)'


@dataclass(frozen=True, eq=False)
class NativeForm:
    """The constraints as the solver gets them: row i is sign[i] times constraint source[i]."""

    problem: Planted
    source: Indices
    sign: Vector
    lower: Vector
    upper: Vector
    equalities: int
    box: Vector  # Marks the rows that belong to the box.
    ray_length: float

    @classmethod
    def of(cls, problem: Planted, call: NativeCall) -> "NativeForm":
        m, lower, upper = problem.m, problem.lower, problem.upper
        split = RowSplit.of_sides(lower[:m], upper[:m], free_rows=call.takes_free_rows)
        k, bounds = split.equalities, m + np.arange(problem.n if problem.instance.lb is not None else 0)
        below, above = (bounds[np.isfinite(sides[bounds])] for sides in (lower, upper))
        blocks = {
            "equalities": (split.source[:k], split.sign[:k]),
            "inequalities": (split.source[k:], split.sign[k:]),
            "box": (bounds, np.ones(bounds.size)),
            "bounds": (np.concatenate([below, above]), np.repeat([-1.0, 1.0], [below.size, above.size])),
        }
        source, sign = (np.concatenate([blocks[name][part] for name in call.blocks]) for part in (0, 1))
        kinds = np.repeat(call.blocks, [blocks[name][0].size for name in call.blocks])
        lowers = np.where((kinds == "equalities") | (kinds == "box"), lower[source], -np.inf)
        uppers = np.where(sign < 0, 0 - lower[source], upper[source])
        return cls(problem, source, sign, lowers, uppers, k, kinds == "box", call.ray_length)

    @cached_property
    def rows(self) -> Vector:
        return self.problem.C[self.source] * self.sign[:, None] + 0.0

    def arrays(self, names: tuple[str, ...]) -> dict[str, Any]:
        general = np.logical_not(self.box) if "lb" in names else slice(None)
        arrays = {"A": self.rows[general], "l": self.lower[general], "u": self.upper[general], "k": self.equalities}
        arrays |= {"lb": self.lower[self.box], "ub": self.upper[self.box]}  # type: ignore[index]
        return {"P": self.problem.Q, "q": self.problem.p} | {name: arrays[name] for name in names}


@dataclass(frozen=True)
class NativeScript:
    text: str
    form: NativeForm

    @classmethod
    def of(cls, solver: LibrarySolver, problem: Planted, settings: Settings) -> "NativeScript":
        call = NATIVE_CALLS[solver.name]
        form = NativeForm.of(problem, call)
        options = {name: value for name, value in solver.options(settings).items() if name != "verbose"}
        lines = ["import numpy as np", f"import {call.module}", "from numpy import inf"]
        lines += ["from scipy.sparse import csc_matrix as sparse"] * ("sparse" in call.code)
        lines += ["", *(f"{name} = {literal(values)}" for name, values in form.arrays(call.arrays).items())]
        return cls("\n".join([*lines, f"settings = {options!r}", call.code, SHOW, ""]), form)

    def answer(self) -> Answer:
        """Runs in a process of its own. With no optimum, the point's ray is in the solver's own rows."""
        variables: dict[str, Any] = {}
        try:
            exec(self.text, variables)
        except Exception as refusal:
            return Answer(Claim.GAVE_UP, f"{type(refusal).__name__}: {refusal}")
        status, form = str(variables["status"]), self.form
        claim = claim_of(bool(SOLVED.fullmatch(status)), status)
        x, y = (None if variables[name] is None else np.array(variables[name], dtype=float) for name in "xy")
        if claim is not Claim.OPTIMAL:
            return Answer(claim, status, point=Solution(ray=y if claim is Claim.INFEASIBLE else x))
        assert x is not None and y is not None
        if not (np.isfinite(x).all() and np.isfinite(y).all()):
            return Answer(claim, f"{status}, with NaN or infinity in its answer")
        problem = form.problem
        joined = np.bincount(form.source, form.sign * y, problem.m + problem.n).astype(np.float64)
        joined[np.isinf(problem.lower) & np.isinf(problem.upper)] = 0  # A solver may leave anything where no side is.
        return Answer(claim, status, point=Solution(x=x, lam=joined[problem.row_order], z=joined[problem.m :]))


def literal(values: Any) -> str:
    def row_of(row: Vector) -> str:
        return f"[{', '.join(map(numeral, row.tolist()))}]"

    if isinstance(values, int):
        return f"{values}  # The first so many rows are equalities."
    if not values.size:
        return f"np.zeros({values.shape})"
    if values.ndim == 1:
        return f"np.array({row_of(values)}, float)"
    return "np.array([\n" + "".join(f"    {row_of(row)},\n" for row in values) + "], float)"


def shell_script(solver: CommandSolver, settings: Settings) -> str:
    """Its inputs lie beside it."""
    values = {key: f'"$here"/{name}' for key, name in {"instance": INSTANCE, **EXPORTS}.items()}
    values |= {key: f'"$out"/{name}' for key, name in OUTPUTS.items()} | {"tolerance": repr(settings.tolerance)}

    def word_of(word: str) -> str:
        parts = PLACEHOLDER.split(word)  # Text and placeholders in turn.
        quoted = (values.get(part, "") if place % 2 else part and shlex.quote(part) for place, part in enumerate(parts))
        return "".join(quoted) or "''"

    shown = [f'"$out"/{name}' for key, name in OUTPUTS.items() if key != "solution" and solver.uses(key)]
    lines = ['here=$(dirname "$0") out=$(mktemp -d)', " ".join(map(word_of, solver.template))]
    lines += ['echo "exit status $?; its files are in $out"', *([f"tail -n +1 {' '.join(shown)}"] if shown else [])]
    return "\n".join([*lines, ""])
