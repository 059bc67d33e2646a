"""The options of `qpforge generate` as text, in a form that campaigns can edit and store."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass

from .errors import InputError
from .families import RANDOM

OPTION = re.compile(r"--(?P<name>[a-z][a-z0-9-]*)(=(?P<value>.*))?|-(?P<letter>[a-z])(?P<attached>.*)")
# The options of `generate` that qpforge-stress sets itself, each with the flag of qpforge-stress that chooses it.
OWN_OPTIONS = {
    "preset": "--presets",
    "family": "--families",
    "difficulty": "--difficulties",
    "n": "--sizes",
    "seed": "--seeds",
    "file": "--files",
    "problem": "--files and --steps",
    "instance": "--suite",
}


@dataclass(frozen=True)
class Recipe:
    """The options of `qpforge generate` that determine one instance. Every edit returns a new Recipe.

    The option "file" is not one of the command's. A recipe that has it stands for a user's file as it is.
    """

    options: dict[str, str]  # The values by name, without the leading dashes. A switch has the value "".

    @classmethod
    def parse(cls, words: Iterable[str]) -> "Recipe":
        """Return the recipe that these command-line arguments give. Their names and values are not checked."""
        options: dict[str, str] = {}
        name = None
        for word in words:
            if match := OPTION.fullmatch(word):
                name = match["name"] or match["letter"]
                options[name] = match["value"] or match["attached"] or ""
            elif name and not options[name]:
                options[name] = word
            else:
                raise InputError(f"'{word}' is not an option of 'qpforge generate'")
        return cls(options)

    @property
    def size(self) -> int:
        """The n that is asked for. A family's true n is only near it."""
        return int(float(self.options["n"]))

    @property
    def family(self) -> str:
        return self.options.get("family", RANDOM)

    @property
    def is_file(self) -> bool:
        return "file" in self.options

    @property
    def file(self) -> str:
        """The user's file that the recipe stands for or plants an optimum in, or "" if there is none."""
        return self.options.get("file") or self.options.get("problem", "")

    @property
    def step(self) -> int:
        return int(float(self.options.get("step", 0)))

    def at_step(self, step: int) -> "Recipe":
        """Return the recipe of one step of the sequence.

        Step 0 has neither --step nor --drift, so that it shares the results of the plain instance.
        """
        return self.updated(step=step) if step else self.without("step", "drift")

    def only(self, *names: str) -> "Recipe":
        return Recipe({name: value for name, value in self.options.items() if name in names})

    def updated(self, **options: object) -> "Recipe":
        return Recipe(self.options | {name.replace("_", "-"): str(value) for name, value in options.items()})

    def without(self, *names: str) -> "Recipe":
        return Recipe({name: value for name, value in self.options.items() if name not in names})

    def words(self) -> list[str]:
        """Return the options as command-line arguments."""
        pairs = ((("-" if len(name) == 1 else "--") + name, value) for name, value in self.options.items())
        return [word for pair in pairs for word in pair if word]

    def __str__(self) -> str:
        return shlex.join(self.words())


def refuse_own_options(extra: Recipe, *, has_presets: bool) -> None:
    """Raise InputError if the options after `--` include one that qpforge-stress sets itself."""
    for name, ours in OWN_OPTIONS.items():
        if name in extra.options and (has_presets or name != "preset"):  # A family may take --preset.
            raise InputError(f"give '{name}' with {ours}, not after --")
