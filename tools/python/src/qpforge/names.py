"""What a user's file calls the parts of a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .errors import InputError


@dataclass(frozen=True)
class Names:
    """Each list is empty, or has one name for each variable or row.

    As in file names, a byte that is not UTF-8 is a lone surrogate, and is written back as it was.
    """

    variables: Sequence[str] = field(default=(), repr=False)
    rows: Sequence[str] = field(default=(), repr=False)
    problem: str = ""
    objective: str = ""  # Of the objective's row in QPS.

    def __post_init__(self) -> None:
        for kind in "variables", "rows":
            object.__setattr__(self, kind, tuple(getattr(self, kind)))


def names_from(lines: bytes, n: int, variables: range, rows: range) -> Names:
    """Those in the two ranges, from the text that a file has."""
    if not lines:
        return Names()
    problem, objective, *rest = lines.decode(errors="surrogateescape").split("\n")
    parts = rest[variables.start : variables.stop], rest[n + rows.start : n + rows.stop]
    variable_names, row_names = (part if any(part) else () for part in parts)
    return Names(variable_names, row_names, problem, objective)


def name_lines(names: Names, n: int, m: int) -> bytes:
    lines = [names.problem, names.objective]
    for kind, given, count in ("variables", names.variables, n), ("rows", names.rows, m):
        if len(given) not in (0, count):
            raise InputError(f"names.{kind} has {len(given)} entries, not {count}; names=qpforge.Names() drops them")
        lines += given or [""] * count
    for name in lines:
        if not isinstance(name, str) or "\n" in name or "\r" in name:
            raise InputError(f"the name {name!r} is not one line of text")
    return "\n".join([*lines, ""]).encode(errors="surrogateescape")
