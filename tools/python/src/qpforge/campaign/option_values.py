"""The options that qpforge-stress and qpforge-ladder share, and the parsers of their values.

Each parser is named after what it returns, for use as a `type` of argparse. Its error says what is allowed.
"""

import math
import re
from argparse import ArgumentTypeError, _ArgumentGroup
from difflib import get_close_matches
from functools import partial
from pathlib import Path

from ..benchmark import TIERS
from ..console import Common
from ..families import FAMILIES, RANDOM
from ..grading import CRITERIA
from ..harness.records import PRESET_CHOICES, SUITE
from ..harness.selection import ALL
from ..harness.verdict import SERIOUS, Verdict
from ..solvers.settings import Settings

MOST_SEEDS = 100_000
MOST_STEPS = 10_000


def names(text: str) -> list[str]:
    """Parse a list that is separated by commas or blanks, and drop repeats."""
    if not (items := list(dict.fromkeys(text.replace(",", " ").split()))):
        raise ArgumentTypeError("the list is empty")
    return items


def names_among(text: str, allowed: list[str]) -> list[str]:
    for name in (chosen := names(text)):
        if name not in allowed:
            hint = "".join(f" Did you mean '{close}'?" for close in get_close_matches(name, allowed, 1))
            raise ArgumentTypeError(f"'{name}' is not one of {', '.join(allowed)}.{hint}")
    return chosen


def presets(text: str) -> list[str]:
    if family := next((name for name in names(text) if name in FAMILIES), None):
        raise ArgumentTypeError(f"'{family}' is a family: give it with --families")
    return names_among(text, [*PRESET_CHOICES, ALL])


def families(text: str) -> list[str]:
    if preset := next((name for name in names(text) if name in PRESET_CHOICES), None):
        raise ArgumentTypeError(f"'{preset}' is a preset: give it with --presets")
    return names_among(text, [*FAMILIES, RANDOM, ALL])


def suite_parts(text: str) -> list[str]:
    for name in (chosen := names(text)):
        if name not in (*TIERS, *SUITE):
            hint = "".join(f" Did you mean '{close}'?" for close in get_close_matches(name, [*TIERS, *SUITE], 1))
            raise ArgumentTypeError(f"'{name}' is none of {', '.join(TIERS)}, nor in 'qpforge suite'.{hint}")
    return chosen


def difficulties(text: str) -> list[int]:
    chosen: set[int] = set()
    for item in names(text):
        match = re.fullmatch(r"([1-5])(?:-([1-5]))?", "1-5" if item == ALL else item)
        if not match or (match[2] or match[1]) < match[1]:
            raise ArgumentTypeError(f"'{item}' is not a difficulty from 1 to 5, a range such as 2-4, or all")
        chosen.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(chosen)


def verdicts(text: str) -> frozenset[Verdict]:
    failures = frozenset(Verdict) - {Verdict.RIGHT, Verdict.UNRESOLVED, Verdict.UNSUPPORTED}
    sets = {"none": frozenset[Verdict](), "serious": SERIOUS, "all": failures}
    sets |= {verdict.value: frozenset([verdict]) for verdict in Verdict if verdict in failures}
    return frozenset().union(*(sets[name] for name in names_among(text, list(sets))))


def positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise ArgumentTypeError(f"'{text}' is not a positive number")
    return value


def tolerance(text: str) -> float:
    if (value := positive(text)) >= 1:
        raise ArgumentTypeError(f"'{text}' is not below 1")
    return value


def tolerances(text: str) -> list[float]:
    """Parse a list of tolerances, and sort it with the loosest first."""
    return sorted({tolerance(item) for item in names(text)}, reverse=True)


def count(text: str) -> int:
    if not (value := positive(text)).is_integer():
        raise ArgumentTypeError(f"'{text}' is not a whole number")
    return int(value)


def steps(text: str) -> int:
    if (value := count(text)) > MOST_STEPS:
        raise ArgumentTypeError(f"'{text}' is more than {MOST_STEPS:,} steps")
    return value


def sizes(text: str) -> list[int]:
    return sorted({count(item) for item in names(text)})


def seeds(text: str) -> list[int]:
    chosen: list[int] = []
    for item in names(text):
        match = re.fullmatch(r"([0-9]+)(?:-([0-9]+))?", item)
        if not match or not 0 <= int(match[2] or match[1]) - int(match[1]) < MOST_SEEDS:
            raise ArgumentTypeError(f"'{item}' is not a seed or a range such as 1-5 of at most {MOST_SEEDS:,} seeds")
        chosen += range(int(match[1]), int(match[2] or match[1]) + 1)
    return list(dict.fromkeys(chosen))


def shard(text: str) -> tuple[int, int]:
    """Parse I/N into the shard and the number of shards. N/N is shard 0, so a job array may count from 0 or from 1."""
    match = re.fullmatch(r"([0-9]+)/([1-9][0-9]*)", text)
    if not match or int(match[1]) > int(match[2]):
        raise ArgumentTypeError(f"'{text}' is not I/N with I from 0 to N - 1, or from 1 to N")
    return int(match[1]) % int(match[2]), int(match[2])


def add_adapter_options(group: _ArgumentGroup, default: str) -> None:
    group.add_argument(
        "--solvers", type=names, metavar="LIST", help=Common(f"installed solvers to run, or all (default: {default})")
    )
    repeated = partial(group.add_argument, action="append", default=[])
    repeated(
        "--adapter",
        type=Path,
        metavar="FILE.py",
        help=Common("run your own solver from a Python file, under the file's name; may be repeated"),
    )
    repeated(
        "--variant",
        metavar="NAME=SOLVER",
        help="run SOLVER under another NAME, so that --set can give it other settings; may be repeated",
    )
    repeated("--set", metavar="SOLVER.OPTION=VALUE", help="change one of a solver's own settings; may be repeated")


def add_grading_options(group: _ArgumentGroup, *, several: bool = False) -> None:
    group.add_argument(
        "--tolerance",
        type=tolerances if several else tolerance,
        default=str(Settings.tolerance),
        metavar="EPS",
        help=Common(f"accuracy that is asked for and graded{'; a list runs each value' * several} (default: 1e-6)"),
    )
    add = group.add_mutually_exclusive_group().add_argument
    listed = ", ".join(CRITERIA)
    add(
        "--criterion",
        choices=CRITERIA,
        default="",
        metavar="NAME",
        help=f"how residuals are scaled, as in 'qpforge check': {listed} (default: attainable)",
    )
    add(
        "--relative",
        action="store_true",
        help="allow a residual of EPS × (1 + the size of its terms); short for --criterion mixed",
    )
