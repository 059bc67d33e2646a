"""The instances of a campaign: presets × sizes × seeds, and a sweep of condition numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..console import note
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


def list_cases(families: Sequence[str] | None, sizes: Sequence[int], seeds: Sequence[int], extra: Recipe) -> list[Case]:
    """With no families named, all that go with `extra`. Small sizes come first, in case the campaign is cut short."""
    for name, ours in OWN_OPTIONS.items():
        if name in extra.options:
            raise InputError(f"give '{name}' with {ours}, not after --")
    cases: list[Case] = []
    refusals: dict[str, InputError] = {}
    for family in families or FAMILIES:
        try:
            cases += cases_of(family, sizes, seeds, extra)
        except InputError as error:
            refusals[family] = error
    if refusals and (families or not cases):
        raise next(iter(refusals.values()))
    for family, refusal in refusals.items():
        note(f"leaving out {family}: {refusal}")
    return sorted(cases, key=lambda case: int(case.recipe.options["n"]))


def cases_of(family: str, sizes: Sequence[int], seeds: Sequence[int], extra: Recipe) -> list[Case]:
    if family == SWEEP and any(name in extra.options for name in SWEPT_OPTIONS):
        raise InputError(f"{SWEEP} sets the spectrum itself, so it cannot be combined with '{extra}'")
    cases = []
    for n in [min(sizes)] if family == SWEEP else sizes:
        for base in recipes_of(family, n):
            first = Recipe(base.updated(seed=seeds[0]).options | extra.options)
            refuse_if_invalid(first)
            cases += [Case(family, first.updated(seed=seed)) for seed in seeds]
    return cases


def recipes_of(family: str, n: int) -> list[Recipe]:
    recipe = Recipe({} if family in (PLAIN, SWEEP) else {"preset": family}).updated(n=n)
    if n > LARGEST_WITHOUT_WINDOW:
        recipe = recipe.updated(window=WINDOW)
    if family != SWEEP:
        return [recipe]
    return [recipe.updated(spectrum="geometric", eig_max=top) for top in SWEPT_CONDITIONS]


def refuse_if_invalid(recipe: Recipe) -> None:
    try:
        run_program("plan", *recipe.words())
    except InputError as error:
        raise InputError(f"{recipe}: {error}") from None
