"""The translation of Python keywords to the options of `qpforge generate`.

Their names, types and help come from the generator's own table.
"""

import difflib
import inspect
import json
import os
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
import numpy.typing as npt

from . import _core
from .errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

ANNOTATIONS = {
    "count": "int | float",  # A float is allowed so that n=1e6 works.
    "number": "float | str",
    "amount": "int | float | str",
    "angle": 'float | Literal["random"]',
    "switch": "bool",
    "name": "str",
    "vector": "ArrayLike | PathLike[str]",
    "file": "str | PathLike[str]",
}


class Option(NamedTuple):
    """One row of the generator's table of options."""

    name: str  # The name as the command spells it, without the leading dashes.
    kind: str
    choices: list[str]
    value: str  # The placeholder for its value in the help, such as FILE.
    help: str

    @property
    def keyword(self) -> str:
        return keyword_for(self.name)

    @property
    def flag(self) -> str:
        return ("-" if len(self.name) == 1 else "--") + self.name

    @property
    def annotation(self) -> str:
        return f"Literal{json.dumps(self.choices)}" if self.choices else ANNOTATIONS[self.kind]

    @property
    def description(self) -> str:
        if self.kind == "vector":
            return f"{self.help}, or an array"
        if self.name in ("family", "preset"):
            return f"{self.help}: {', '.join(self.choices)}"
        return self.help if self.kind in ("switch", "choice", "file") else f"{self.value}: {self.help}"


def keyword_for(name: str) -> str:
    """Return the Python keyword for an option of the command."""
    return "lam" if name == "lambda" else name.replace("-", "_")


CONFIG = Option("config", "file", [], "FILE", "a recipe as 'name = value' lines; the other keywords win")
DECLARED = {option.keyword: option for option in (*(Option(*row) for row in _core.options()), CONFIG)}


def normalise_keywords(given: Mapping[str, object]) -> dict[str, Any]:
    """Check the given keywords, and return those that are neither None nor False, in their Python spelling.

    A vector is copied into a new array, and a path becomes a string.
    """
    keywords: dict[str, Any] = {}
    for name, value in given.items():
        keyword = keyword_for(name)
        if isinstance(value, np.bool_):
            value = bool(value)
        if value is None or value is False:
            continue
        if keyword not in DECLARED:
            raise unknown_keyword(name)
        if keyword in keywords:
            raise InputError(f"{keyword} is given twice")
        if isinstance(value, os.PathLike):
            value = os.fspath(value)
        elif keyword in ("problem", "near") and not isinstance(value, str):
            raise InputError(f"{keyword} takes a path here; qpforge.plant() also takes what is in memory")
        elif DECLARED[keyword].kind == "vector" and not isinstance(value, str):
            value = copy_as_vector(keyword, value)
        elif isinstance(value, list | tuple | np.ndarray):
            raise InputError(f"{keyword} takes one value; only x, lam and eigenvalues take arrays")
        elif value is True and DECLARED[keyword].kind != "switch":
            raise InputError(f"{keyword} is not a switch, and needs a value")
        keywords[keyword] = value
    return keywords


def unknown_keyword(name: str) -> InputError:
    near = difflib.get_close_matches(keyword_for(name), DECLARED, 1)
    hint = f"did you mean {near[0]}, the command's {DECLARED[near[0]].flag}?" if near else "see help(qpforge.generate)"
    return InputError(f"a recipe has no option '{name}'; {hint}")


def copy_as_vector(keyword: str, values: Any) -> npt.NDArray[np.float64]:
    try:
        if np.iscomplexobj(values):
            raise TypeError("it is complex")
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as fault:
        raise InputError(f"{keyword} must hold real numbers: {fault}") from None
    if sum(extent != 1 for extent in array.shape) > 1:
        raise InputError(f"{keyword} must be a vector, but its shape is {array.shape}")
    return array.ravel()


def native_recipe(keywords: Mapping[str, Any]) -> _core.Recipe:
    """Return the compiled module's recipe for the keywords.

    Values other than arrays go as text through the command's own parser, so the package and the command cannot differ.
    """
    settings, vectors = {}, {}
    for keyword, value in keywords.items():
        if isinstance(value, np.ndarray):
            vectors[DECLARED[keyword].name] = value
        elif keyword != CONFIG.keyword:
            settings[DECLARED[keyword].name] = os.fsencode("" if value is True else str(value))
    config = keywords.get(CONFIG.keyword)
    return _core.recipe(settings, vectors, None if config is None else str(config))


def named_files(keywords: Mapping[str, Any]) -> dict[str, str]:
    """Return the keywords whose values are paths that exist. The text of a vector may be a list of numbers instead."""
    return {
        keyword: value
        for keyword, value in keywords.items()
        if DECLARED[keyword].kind in ("vector", "file") and isinstance(value, str) and os.path.exists(value)
    }


def command_words(keywords: Mapping[str, Any]) -> list[str]:
    """Return the keywords as arguments of `qpforge generate`."""
    words = []
    for keyword, value in keywords.items():
        flag, text = DECLARED[keyword].flag, str(value.tolist() if isinstance(value, np.ndarray) else value)
        words += [flag] if value is True else [f"{flag}={text}"] if text.startswith("--") else [flag, text]
    return words


def takes_options(function: Function) -> Function:
    """Add each option to the function's signature and docstring, for help() and for completion at a prompt."""
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    added = [
        inspect.Parameter(keyword, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option.annotation)
        for keyword, option in DECLARED.items()
    ]
    function.__dict__["__signature__"] = signature.replace(parameters=[*own, *added])
    function.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n\n{OPTIONS_HELP}"
    return function


HEADING = 'Options, with their defaults in brackets. An AMOUNT is a count, or a share such as 0.25 or "25%".\n'
OPTIONS_HELP = HEADING + "\n".join(
    textwrap.fill(f"  {keyword:<22}{option.description}", 112, subsequent_indent=" " * 24, break_on_hyphens=False)
    for keyword, option in DECLARED.items()
)
