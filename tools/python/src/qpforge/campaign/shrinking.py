"""The search for the smallest recipe on which a solver still fails."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ..families import RANDOM, SMALLEST_SIZE
from ..recipe import Recipe

SIZES = (2, 3, 4, 6, 10, 16, 30, 50, 100, 200, 500)
SEEDS = (1, 2, 3)
ESSENTIAL = ("family", "difficulty", "n", "seed")  # The search never removes these options.


@dataclass(frozen=True)
class Failure:
    recipe: Recipe
    n: int
    m: int
    spelled_out: Recipe  # The same instance with no preset: the options that differ from the defaults.
    detail: str


class RecipeSearch:
    """A greedy search for a recipe with fewer variables, rows and options that fails as `start` does.

    `fails` returns None for a recipe that is invalid or has another verdict. It is called at most `budget` times.
    """

    def __init__(self, start: Failure, fails: Callable[[Recipe], Failure | None], budget: int) -> None:
        self.best = start
        self._fails = fails
        self._budget = budget
        self._tried = {str(start.recipe)}

    def run(self) -> Failure:
        """Return the smallest failure found.

        A failure may come and go with the size, so sizes are tried from the smallest up, and not by bisection.
        """
        self._adopt_first(self._fewer_variables())
        if "preset" in self.best.recipe.options:
            self._adopt_first([self.best.spelled_out])
        while True:
            before = self.best
            for name in [name for name in self.best.recipe.options if name not in ESSENTIAL]:
                self._adopt_first([self.best.recipe.without(name)])
            if self.best.recipe.family == RANDOM:
                self._adopt_first([self.best.recipe.updated(rotations=0)])  # A diagonal Q.
                self._adopt_first(self._fewer_rows())
            else:
                self._adopt_first(self._easier())
            self._adopt_first(self._fewer_variables())
            if self.best is before:
                return self.best

    def _adopt_first(self, candidates: Iterable[Recipe]) -> None:
        """Make the first candidate that fails, and is no larger than the best so far, the new best."""
        for recipe in candidates:
            if len(self._tried) > self._budget:
                return
            if str(recipe) in self._tried:
                continue
            self._tried.add(str(recipe))
            if (found := self._fails(recipe)) and (found.n, found.m) <= (self.best.n, self.best.m):
                self.best = found
                return

    def _fewer_variables(self) -> Iterator[Recipe]:
        recipe, n, m = self.best.recipe, self.best.recipe.size, self.best.m
        least = 1 if recipe.family == RANDOM else SMALLEST_SIZE
        for size in sorted(size for size in {*SIZES, n // 10, n // 2, 3 * n // 4, n - 1} if least <= size < n):
            smaller = recipe.without("rank").updated(n=size)
            if "m" in recipe.options:
                smaller = smaller.updated(m=max(1, m * size // n))
            yield from (
                smaller.updated(seed=seed) for seed in dict.fromkeys([recipe.options["seed"], *map(str, SEEDS)])
            )

    def _easier(self) -> Iterator[Recipe]:
        recipe = self.best.recipe
        return (recipe.updated(difficulty=level) for level in range(1, int(recipe.options["difficulty"])))

    def _fewer_rows(self) -> Iterator[Recipe]:
        recipe, m = self.best.recipe.without("rank"), self.best.m
        return (recipe.updated(m=rows) for rows in sorted({1, 2, m // 4, m // 2, m - 1}) if 1 <= rows < m)
