"""The two kinds of result."""

import shlex
import time
from dataclasses import dataclass, field

from .recipe import Recipe
from .verdict import Verdict

Group = tuple[str, str, Verdict]  # Failures of one solver in one category with one verdict: one of them is shrunk.


@dataclass(frozen=True)
class Finding:
    solver: str
    category: str  # A preset, or a family at one difficulty.
    verdict: Verdict
    version: str
    recipe: str
    n: int
    m: int
    detail: str
    finished: float = field(default_factory=time.time, kw_only=True)

    @property
    def group(self) -> Group:
        return self.solver, self.category, self.verdict

    @property
    def parsed_recipe(self) -> Recipe:
        return Recipe.parse(shlex.split(self.recipe))


@dataclass(frozen=True)
class Run(Finding):
    status: str
    seconds: float | None
    condition: float | None
    measures: dict[str, float]

    @property
    def explanation(self) -> str:
        return "; ".join(filter(None, [self.status, self.detail]))


@dataclass(frozen=True)
class Reproduction(Finding):
    command: str
    script: str
