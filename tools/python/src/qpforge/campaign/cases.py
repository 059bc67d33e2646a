"""The cases of a campaign: presets and families × sizes × seeds, a sweep of condition numbers, the suite, and files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from ..console import note
from ..errors import InputError
from ..families import DEFAULT_DIFFICULTY, FAMILIES, OVERFLOW_PRESETS, PLAIN, RANDOM, window_for
from ..harness.records import PRESET_CHOICES, SUITE, SWEEP, family_category
from ..harness.selection import ALL
from ..harness.user_files import has_optimum
from ..planning import plan
from ..program import run_program
from ..recipe import Recipe, refuse_own_options
from ..solvers.settings import Settings

SWEPT_CONDITIONS = ("1e2", "1e4", "1e6", "1e8", "1e10", "1e12")
SWEPT_OPTIONS = ("method", "spectrum", "eig-min", "eig-max", "eigenvalues")


@dataclass(frozen=True)
class Case:
    """One instance, or one sequence of instances, that every solver gets at one tolerance."""

    # The case's row in the report: a preset, a family at one difficulty, an instance of the suite, or a file.
    category: str
    recipe: Recipe
    is_sequence: bool = False  # If this is true, `recipe` is that of the last step.
    digest: str = ""  # The hash of the user's file, if the case has one.
    tolerance: float = Settings.tolerance

    @cached_property
    def members(self) -> list[Recipe]:
        """The recipe of each step of the sequence, or the one recipe of a single instance."""
        if not self.is_sequence:
            return [self.recipe]
        return [self.recipe.at_step(step) for step in range(self.recipe.step + 1)]


def list_cases(
    presets: Sequence[str],
    sizes: Sequence[int],
    seeds: Sequence[int],
    extra: Recipe,
    families: Sequence[str] = (),
    difficulties: Sequence[int] = (DEFAULT_DIFFICULTY,),
    *,
    own_sizes: bool = False,
) -> list[Case]:
    """Return the cases of the presets and families, with the small sizes first in case the campaign is cut short.

    `extra` holds options that go to every recipe. The name ALL stands for all families, or all presets but the overflow
    ones, that accept those options. With `own_sizes` an overflow preset gets its own size and not `sizes`.
    """
    if RANDOM in families:
        presets, families = [*presets, PLAIN], [family for family in families if family != RANDOM]
    refuse_own_options(extra, has_presets=bool(presets))
    makers: dict[str, Callable[[], list[Case]]] = {}
    for preset in expand_all(presets, [name for name in PRESET_CHOICES if name not in OVERFLOW_PRESETS]):
        own = [plan(preset=name).n for name in OVERFLOW_PRESETS if own_sizes and name == preset]
        makers[preset] = partial(preset_cases, preset, own or sizes, extra)
    for family in expand_all(families, FAMILIES):
        makers[family] = partial(family_cases, family, difficulties, sizes)
    cases: list[Case] = []
    refusals: dict[str, InputError] = {}
    for name, make in makers.items():
        try:
            cases += [case for base in make() for case in expand_seeds(base, seeds, extra)]
        except InputError as error:
            if name in presets or name in families:
                raise
            refusals[name] = error
    if refusals and not cases:
        raise next(iter(refusals.values()))
    for name, refusal in refusals.items():
        note(f"leaving out {name}: {refusal}")
    return sorted(cases, key=lambda case: case.recipe.size)


def expand_all(names: Sequence[str], all_names: Sequence[str]) -> Sequence[str]:
    """Return the names with ALL replaced by `all_names`."""
    return [*all_names, *(name for name in names if name not in (ALL, *all_names))] if ALL in names else names


def preset_cases(preset: str, sizes: Sequence[int], extra: Recipe) -> list[Case]:
    def recipe(n: int) -> Recipe:
        return Recipe({} if preset in (PLAIN, SWEEP) else {"preset": preset}).updated(n=n, **window_for(preset, n))

    if preset != SWEEP:
        return [Case(preset, recipe(n)) for n in sizes]
    if any(name in extra.options for name in SWEPT_OPTIONS):
        raise InputError(f"{SWEEP} sets the spectrum itself, so it cannot be combined with '{extra}'")
    return [Case(SWEEP, recipe(min(sizes)).updated(spectrum="geometric", eig_max=top)) for top in SWEPT_CONDITIONS]


def family_cases(family: str, difficulties: Sequence[int], sizes: Sequence[int]) -> list[Case]:
    return [
        Case(family_category(family, level), Recipe({"family": family}).updated(difficulty=level, n=n))
        for n in sizes
        for level in difficulties
    ]


def suite_cases(names: Sequence[str]) -> list[Case]:
    """Return the suite's instances that are named, or whose tier is, with the fewest nonzeros first."""
    chosen = (one for one in SUITE.values() if one.tier in names or one.name in names)
    return [Case(one.name, Recipe.parse(one.recipe.split())) for one in sorted(chosen, key=lambda one: one.nonzeros)]


def file_case(path: Path) -> Case:
    return Case(str(path), Recipe({"file": str(path)}))


def planted_cases(path: Path, seeds: Sequence[int], extra: Recipe) -> list[Case]:
    """Return a twin of the user's problem for each seed. It is planted next to the file's optimum, if it has one."""
    planted = Recipe(dict.fromkeys(["problem", "near"] if has_optimum(path) else ["problem"], str(path)))
    return [Case(f"{path} (planted)", Recipe(planted.updated(seed=seed).options | extra.options)) for seed in seeds]


def expand_seeds(base: Case, seeds: Sequence[int], extra: Recipe) -> list[Case]:
    """Return the case with the `extra` options for each seed. Raise InputError if `qpforge plan` refuses the recipe."""
    first = Recipe(base.recipe.updated(seed=seeds[0]).options | extra.options)
    try:
        run_program("plan", *first.words())
    except InputError as error:
        raise InputError(f"{first}: {error}") from None
    return [Case(base.category, first.updated(seed=seed)) for seed in seeds]
