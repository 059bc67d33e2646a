"""The class Instances, which turns the user's recipe into that of each size of a ladder."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...harness.user_files import hash_files
from ...program import run_program
from ...recipe import Recipe

SIZE_OPTIONS = ("n", "copies", "grid", "horizon")
PLANTED_FILES = ("problem", "near")


@dataclass(frozen=True)
class Instances:
    recipe: Recipe

    @classmethod
    def parse(cls, words: Sequence[str]) -> "Instances":
        recipe = Recipe.parse(words)
        if sized := recipe.only(*SIZE_OPTIONS).words():
            raise InputError(f"--sizes chooses the size, so the recipe cannot have {sized[0]}")
        return cls(Recipe(dict(sorted(recipe.options.items()))))

    @property
    def inputs(self) -> str:
        """The hashes of the files that the recipe names, which tell whether their content has changed."""
        files = self.recipe.only("config", "x", "lambda", "eigenvalues", *PLANTED_FILES).options
        return " ".join(f"{name}:{hash_files(Path(file))}" for name, file in files.items())

    @cached_property
    def _n_of_one_copy(self) -> int:
        return int(json.loads(run_program("plan", "--json", *self.recipe.words()).stdout)["n"])

    def words(self, size: int) -> list[str]:
        """Return the arguments of `qpforge generate` for about `size` variables.

        A user's own problem reaches that size through --copies.
        """
        if self.recipe.file:
            return self.recipe.updated(copies=max(1, round(size / self._n_of_one_copy))).words()
        return self.recipe.updated(n=size).words()

    def plan(self, size: int, ranks: int) -> dict[str, Any]:
        try:
            plan: dict[str, Any] = json.loads(run_program("plan", "--json", "--ranks", ranks, *self.words(size)).stdout)
        except InputError as error:
            raise InputError(f"at size {size}: {error}") from None
        return plan

    def config_text(self, instance: Path) -> str:
        """Return the instance's recipe as a config file, for a solver that calls `read_recipe`.

        An instance file stores only a hash of the problem that it was planted in, so the problem's path is put back.
        """
        stored = run_program("info", instance, "--recipe").stdout
        for name, file in self.recipe.only(*PLANTED_FILES).options.items():
            before, _, after = stored.partition(f"{name} = <")
            stored = f'{before}{name} = "{Path(file).absolute()}"{after.partition(">")[2]}'
        return stored
