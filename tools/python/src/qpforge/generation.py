"""The function `generate`, which makes a whole instance from keywords."""

from __future__ import annotations

import os
import tempfile
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _core
from .errors import InputError
from .from_core import instance_from
from .instance import Instance
from .keywords import command_words, named_files, native_recipe, normalise_keywords, takes_options
from .names import names_from
from .options import Options
from .program import named_program, run_program
from .reading import load

if TYPE_CHECKING:
    from typing_extensions import Unpack


@takes_options
def generate(
    *,
    path: str | os.PathLike[str] | None = None,
    force: bool | None = False,
    resume: bool | None = False,
    no_verify: bool | None = False,
    wide_indices: bool | None = False,
    **options: Unpack[Options],
) -> Instance:
    """Return a new Instance, whose `solution` is its known answer.

    Examples are `generate(n=100, preset="degenerate")` and `generate(n=500, family="pde")`. The options are those of
    `qpforge generate`, with `_` for `-` and `lam` for `--lambda`, and they give the same bits. An option that is None
    or False is left out. The command's warnings become Python warnings.

    Args:
        path: A file to which the instance is also written, and which is then verified. The next four apply to it.
        force: Overwrite the file if it exists.
        resume: Continue a run that was stopped.
        no_verify: Do not verify the file.
        wide_indices: Store 64-bit column indices, even if 32 bits would do.

    Raises:
        InputError: An option is bad, or the file exists.
        ResourceError: There is too little memory or disk, or a write failed.
        CheckFailed: The new file failed its verification.
    """
    given: dict[str, object] = dict(options)
    given.pop("json", None)  # The command's flag, which changes nothing here.
    switches = {"force": force, "resume": resume, "no-verify": no_verify, "wide-indices": wide_indices}
    flags = [name for name, value in switches.items() if given.pop(name, value)]
    keywords = normalise_keywords(given)
    if named_program():
        instance, messages = generate_with_program(keywords, path, flags)
    else:
        if path is not None:
            refuse_to_overwrite_inputs(keywords, Path(path))
        instance, messages, _ = make_instance(native_recipe(keywords), path, flags)
    for message in messages:
        warnings.warn(message, stacklevel=2)
    instance.recipe = keywords
    return instance


class Generated(NamedTuple):
    instance: Instance
    messages: list[str]
    moved: _core.Movement | None  # How far a twin's data lie from the user's problem. None for other instances.


def make_instance(recipe: _core.Recipe, path: str | os.PathLike[str] | None, flags: list[str]) -> Generated:
    """Generate the instance with the compiled module: in memory, or by writing `path` and loading it."""
    if path is not None:
        switches = ("force" in flags, "resume" in flags, "no-verify" not in flags, "wide-indices" in flags)
        messages, moved = _core.generate_file(recipe, path, *switches)
        return Generated(load(path), messages, moved)
    generator = _core.Generator(recipe)
    description = generator.description
    n, m = description.n, description.m
    arrays, objective, description.objective_constant = generator.variables(0, n)
    instance = instance_from(description, arrays | generator.constraints(0, m))
    instance.names = names_from(generator.name_lines(), n, range(n), range(m))
    if instance.solution and instance.solution.status == "optimal":
        instance.solution.objective = objective
    return Generated(instance, generator.warnings, generator.moved)


def refuse_to_overwrite_inputs(keywords: dict[str, Any], path: Path) -> None:
    for file in named_files(keywords).values():
        if path.exists() and path.samefile(file):
            raise InputError(f"writing {path} would overwrite the input {file}")


def generate_with_program(
    keywords: dict[str, Any], path: str | os.PathLike[str] | None, flags: list[str]
) -> tuple[Instance, list[str]]:
    """Generate the instance with the program that QPFORGE_PROGRAM names, and return it with the program's warnings."""
    with tempfile.TemporaryDirectory(prefix="qpforge-") as scratch:
        target = Path(scratch, "instance.h5") if path is None else Path(path).absolute()
        files = {
            name: Path(scratch, f"{name}.npy") for name, value in keywords.items() if isinstance(value, np.ndarray)
        }
        for name, file in files.items():
            np.save(file, keywords[name])
        done = run_program("generate", "-o", target, *command_words(keywords | files), *(f"--{flag}" for flag in flags))
        return load(target), [text for line in done.stderr.splitlines() if (text := line.partition("warning: ")[2])]
