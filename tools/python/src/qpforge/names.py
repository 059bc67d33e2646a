"""The names that a user's file gives to the parts of a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .errors import InputError


@dataclass(frozen=True)
class Names:
    """What an imported file calls the parts of a problem.

    As in Python's file names, a byte that is not UTF-8 is held as a lone surrogate, and is written back as it was.

    Attributes:
        variables, rows: Each is empty, or has one name for every variable or row.
        problem: The name of the problem.
        objective: The name of the objective's row in a QPS file.
    """

    variables: Sequence[str] = field(default=(), repr=False)
    rows: Sequence[str] = field(default=(), repr=False)
    problem: str = ""
    objective: str = ""

    def __post_init__(self) -> None:
        for kind in "variables", "rows":
            object.__setattr__(self, kind, tuple(getattr(self, kind)))


def names_from(lines: bytes, n: int, variables: range, rows: range) -> Names:
    """Return the names of the given ranges of variables and rows, from the text that `name_lines` makes."""
    if not lines:
        return Names()
    problem, objective, *rest = lines.decode(errors="surrogateescape").split("\n")
    parts = rest[variables.start : variables.stop], rest[n + rows.start : n + rows.stop]
    variable_names, row_names = (part if any(part) else () for part in parts)
    return Names(variable_names, row_names, problem, objective)


def name_lines(names: Names, n: int, m: int) -> bytes:
    """Return the names as a file stores them, one on each line: the problem, the objective, n variables and m rows."""
    lines = [names.problem, names.objective]
    for kind, given, count in ("variables", names.variables, n), ("rows", names.rows, m):
        if len(given) not in (0, count):
            raise InputError(f"names.{kind} has {len(given)} entries, not {count}; names=qpforge.Names() drops them")
        lines += given or [""] * count
    for name in lines:
        if not isinstance(name, str) or "\n" in name or "\r" in name:
            raise InputError(f"the name {name!r} is not one line of text")
    return "\n".join([*lines, ""]).encode(errors="surrogateescape")
