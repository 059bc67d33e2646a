"""Turns keyword arguments into a call of `qpforge generate`."""

import os
import tempfile
import warnings
from pathlib import Path

import numpy as np

from .errors import InputError
from .instance import Instance
from .program import run_program
from .reading import load

VECTOR_OPTIONS = {"x", "lambda", "eigenvalues"}


def generate(*, path: str | os.PathLike[str] | None = None, **options: object) -> Instance:
    """Makes an instance, as in `generate(n=100, preset="degenerate")` or `generate(n=500, family="pde")`.

    The options are those of `qpforge generate`, with `_` for `-` and `lam` for `--lambda`. A switch takes True, and
    `x`, `lam` and `eigenvalues` take an array or a path. The file is kept only if `path` names it.
    """
    with tempfile.TemporaryDirectory(prefix="qpforge-") as scratch:
        target = Path(scratch, "instance.h5") if path is None else Path(path).absolute()
        words = [word for name, value in options.items() for word in option_words(name, value, Path(scratch))]
        done = run_program("generate", "-o", target, *words)
        for line in done.stderr.splitlines():
            if warning := line.partition("warning: ")[2]:
                warnings.warn(warning, stacklevel=2)
        return load(target)


def option_words(keyword: str, value: object, scratch: Path) -> list[str]:
    name = "lambda" if keyword == "lam" else keyword.replace("_", "-")
    flag = f"-{name}" if name in ("n", "m") else f"--{name}"
    if value is None:
        return []
    if isinstance(value, bool | np.bool_):
        return [flag] if value else []
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif name in VECTOR_OPTIONS and not isinstance(value, str):
        np.save(scratch / f"{name}.npy", np.asarray(value, dtype=float))
        value = scratch / f"{name}.npy"
    elif isinstance(value, list | tuple | np.ndarray):
        raise InputError(f"{keyword} takes one value; only x, lam and eigenvalues take arrays")
    return [flag, str(value)] if len(flag) == 2 else [f"{flag}={value}"]
