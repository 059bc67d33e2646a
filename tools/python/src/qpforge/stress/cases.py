"""The instances of a campaign: presets × sizes × seeds, and a sweep of condition numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..program import run_program
from .recipe import Recipe

PLAIN = "plain"
SWEEP = "condition-sweep"
PRESETS = (
    "ill-conditioned",
    "degenerate",
    "near-degenerate",
    "overdetermined",
    "dependent-equalities",
    "near-parallel",
    "single-point",
    "singular",
    "badly-scaled",
    "box",
    "dense-row",
    "empty-rows",
    "infeasible",
    "unbounded",
)
FAMILIES = (PLAIN, *PRESETS, SWEEP)
SWEPT_CONDITIONS = ("1e2", "1e4", "1e6", "1e8", "1e10", "1e12")
SWEPT_OPTIONS = ("method", "spectrum", "eig-min", "eig-max", "eigenvalues")
# Random pairings fill a factor of the KKT matrix completely. Up to this size that does no harm.
LARGEST_WITHOUT_WINDOW = 500
WINDOW = 32
OWN_OPTIONS = {"preset": "--presets", "n": "--sizes", "seed": "--seeds"}


@dataclass(frozen=True)
class Case:
    family: str
    recipe: Recipe


def list_cases(families: Sequence[str], sizes: Sequence[int], seeds: Sequence[int], extra: Recipe) -> list[Case]:
    """Small sizes first, so that a campaign that is cut short has covered every family."""
    for name, ours in OWN_OPTIONS.items():
        if name in extra.options:
            raise InputError(f"give '{name}' with {ours}, not after --")
    if SWEEP in families and not can_sweep(extra):
        raise InputError(f"{SWEEP} sets the spectrum itself, so it cannot be combined with '{extra}'")
    cases = []
    for n in sorted(sizes):
        for family in families:
            for base in recipes_of(family, n, is_smallest=n == min(sizes)):
                first = Recipe(base.updated(seed=seeds[0]).options | extra.options)
                refuse_if_invalid(first)
                cases += [Case(family, first.updated(seed=seed)) for seed in seeds]
    return cases


def can_sweep(extra: Recipe) -> bool:
    return not any(name in extra.options for name in SWEPT_OPTIONS)


def recipes_of(family: str, n: int, *, is_smallest: bool) -> list[Recipe]:
    recipe = Recipe({} if family in (PLAIN, SWEEP) else {"preset": family}).updated(n=n)
    if n > LARGEST_WITHOUT_WINDOW:
        recipe = recipe.updated(window=WINDOW)
    if family != SWEEP:
        return [recipe]
    return [recipe.updated(spectrum="geometric", eig_max=top) for top in SWEPT_CONDITIONS if is_smallest]


def refuse_if_invalid(recipe: Recipe) -> None:
    try:
        run_program("plan", *recipe.words())
    except InputError as error:
        raise InputError(f"{recipe}: {error}") from None
