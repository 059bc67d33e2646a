"""Draws recipes: a random subset of the controls, each with a value that suits the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

from ..families import DIFFICULTIES, FAMILIES, RANDOM, families_that_take
from ..keywords import DECLARED

Keywords = dict[str, Any]  # Keyword arguments of `generate`.

SIZES = (1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 6, 8, 10, 10, 15, 20, 30)
STRUCTURED_SHARE = 0.15  # The share of fresh recipes that have a structured family.
SHARES = (0.1, 0.25, 0.5, 1.0)


def draw_percent(random: Random) -> str:
    return f"{random.choice(SHARES):.0%}"


def draw_power(random: Random, least: int, most: int) -> str:
    return f"1e{random.randint(least, most)}"


def draw_spectrum(random: Random) -> Keywords:
    low = random.choice([0, 0, random.randint(-8, 4)])
    shape = random.choice(DECLARED["spectrum"].choices)
    return {"spectrum": shape, "eig_min": f"1e{low}", "eig_max": draw_power(random, low + 1, low + 10)}


def draw_bounds(random: Random) -> Keywords:
    kind = random.choice(DECLARED["bound_kind"].choices)
    if kind != "around":
        return {"bound_kind": kind, "active_bounds": random.choice(SHARES)}
    return {
        "bounds": draw_percent(random),
        "active_bounds": random.choice(SHARES),
        "one_sided": random.choice([0, 0.5, 1]),
    }


# Each control draws some keywords of `generate`, and is switched on or off as a whole.
CONTROLS: dict[str, Callable[[Random], Keywords]] = {
    "spectrum": draw_spectrum,
    "cholesky": lambda random: {"method": "cholesky", "bandwidth": random.randint(0, 3)},
    "diagonal": lambda _: {"rotations": 0},
    "row length": lambda random: {"a_nnz_per_row": random.choice([1, 2, 8])},
    "active": lambda random: {"active": random.choice([0, *SHARES])},
    "equalities": lambda random: {"equalities": random.randint(1, 3)},
    "dependent": lambda random: {"equalities": random.randint(3, 4), "dependent_equalities": 1},
    "repeated": lambda random: {"equalities": random.randint(2, 3), "repeated_equalities": 1},
    "parallel": lambda random: {"parallel_rows": random.randint(1, 2)},
    "near parallel": lambda random: {"near_parallel": 1, "near_parallel_angle": draw_power(random, -10, -2)},
    "empty rows": lambda _: {"empty_rows": 1},
    "dense rows": lambda _: {"dense_rows": 1},
    "real rows": lambda _: {"coefficients": "real"},
    "shuffle": lambda _: {"shuffle": True},
    "slack": lambda random: {"slack": random.choice([0, draw_power(random, -6, 6)])},
    "single point": lambda _: {"single_point": True},
    "bounds": draw_bounds,
    "infinity": lambda random: {"infinity": random.choice(["1e8", "1e10", "1e20", "1e30"])},
    "real optimum": lambda _: {"optimum": "real"},
    "degenerate": lambda random: {"weakly_active": random.choice(SHARES)},
    "multipliers": lambda random: {"multiplier_decades": random.randint(1, 8)},
    "slacks": lambda random: {"slack_decades": random.randint(1, 8)},
    "singular": lambda random: {"zero_eigenvalues": draw_percent(random)},
    "linear": lambda _: {"linear_variables": 1},
    "row scale": lambda random: {"row_decades": random.randint(1, 10)},
    "column scale": lambda random: {"column_decades": random.randint(1, 8)},
    "cost scale": lambda random: {"cost_decades": random.randint(-8, 8)},
    "infeasible": lambda random: {"status": "infeasible", "margin": draw_power(random, -3, 2)},
    "unbounded": lambda random: {"status": "unbounded", "margin": draw_power(random, -3, 2)},
    "x scale": lambda random: {"x_scale": draw_power(random, -8, 8)},
    "multiplier scale": lambda random: {"multiplier_scale": draw_power(random, -8, 8)},
    "fixed": lambda _: {"fixed_variables": 1},
    "two-sided": lambda random: {"two_sided_rows": draw_percent(random)},
    "free rows": lambda _: {"free_rows": 1},
    "least squares": lambda _: {"least_squares": True},
    "linear program": lambda _: {"linear": True},
}
COMMON_CONTROLS = ("degenerate", "row scale", "column scale", "cost scale", "infeasible")
# No two controls of one group go into the same recipe.
EXCLUSIVE_CONTROLS = (
    ("spectrum", "cholesky"),
    ("diagonal", "cholesky"),
    ("equalities", "dependent", "repeated"),
    ("infeasible", "unbounded", "single point"),
    ("unbounded", "infinity"),
    ("slack", "slacks"),
    ("least squares", "unbounded"),
    *(("least squares", name) for name in ("multipliers", "multiplier scale")),
    *(("x scale", name) for name in ("infinity", "slack")),
    ("free rows", "single point"),
)
# The least n that a control needs.
LEAST_N = {"near parallel": 2, "dependent": 3, "repeated": 2, "unbounded": 2, "dense rows": 2}
# The rows that each unit of a keyword's value needs.
ROWS_TAKEN = {"equalities": 1, "parallel_rows": 1, "near_parallel": 2, "empty_rows": 1, "dense_rows": 1, "free_rows": 1}


@dataclass(frozen=True)
class Scope:
    """What the user lets the search draw."""

    families: Sequence[str] = (RANDOM, *FAMILIES)
    difficulties: Sequence[int] = tuple(DIFFICULTIES)
    sizes: Sequence[int] = SIZES
    fixed: Keywords = field(default_factory=dict)  # The options after --, which every recipe gets.


@dataclass(frozen=True)
class ControlMix:
    """A drawn recipe, kept as its controls so that it can be mutated."""

    family: str
    n: int
    spare_rows: int  # The rows beyond those that the controls need. A structured family has its difficulty here.
    seed: int
    controls: dict[str, Keywords]

    def keywords(self) -> Keywords:
        chosen = {name: value for control in self.controls.values() for name, value in control.items()}
        if self.family != RANDOM:
            return {"family": self.family, "difficulty": self.spare_rows, "n": self.n, "seed": self.seed, **chosen}
        m = self.spare_rows + sum(rows * chosen.get(name, 0) for name, rows in ROWS_TAKEN.items())
        m += 2 * ("status" in chosen) + 2 * self.n * ("single_point" in chosen) + ("parallel_rows" in chosen)
        m += chosen.get("bound_kind") == "simplex"
        return {"n": self.n, "m": m, "seed": self.seed, **chosen}

    def with_control(self, name: str, random: Random) -> "ControlMix":
        """Return the recipe with new values for this control, and without those that it excludes, if n allows it."""
        if self.n < LEAST_N.get(name, 1):
            return self
        excluded = {other_name for group in EXCLUSIVE_CONTROLS if name in group for other_name in group}
        kept = {other: options for other, options in self.controls.items() if other not in excluded}
        return ControlMix(self.family, self.n, self.spare_rows, self.seed, kept | {name: CONTROLS[name](random)})


def controls_of(family: str) -> list[str]:
    if family == RANDOM:
        return [name for name in CONTROLS if name != "linear program"]
    return [*COMMON_CONTROLS, *["linear program"] * (family in families_that_take("linear"))]


def draw_bare_mix(family: str, scope: Scope, random: Random) -> ControlMix:
    """Draw the sizes and the seed of a recipe that has no controls yet."""
    n = random.choice(scope.sizes)
    spare = random.randint(0, random.choice([n, 3 * n])) if family == RANDOM else random.choice(scope.difficulties)
    return ControlMix(family, n, spare, random.randrange(1, 10_000), {})


def draw_mix(scope: Scope, random: Random) -> ControlMix:
    structured = [family for family in scope.families if family != RANDOM]
    is_structured = structured and (RANDOM not in scope.families or random.random() < STRUCTURED_SHARE)
    mix = draw_bare_mix(random.choice(structured) if is_structured else RANDOM, scope, random)
    names = controls_of(mix.family)
    for name in random.sample(names, random.randint(0, 2) if is_structured else random.randint(1, 7)):
        mix = mix.with_control(name, random)
    return mix


def mutate_mix(mix: ControlMix, scope: Scope, random: Random) -> ControlMix:
    """Return the recipe with one more control, other values for one, one fewer, or other sizes and another seed."""
    kind, names = random.randrange(4), list(mix.controls)
    if kind == 0 or not names:
        return mix.with_control(random.choice(controls_of(mix.family)), random)
    if kind == 1:
        return mix.with_control(random.choice(names), random)
    if kind == 2:
        names.remove(random.choice(names))
        return ControlMix(mix.family, mix.n, mix.spare_rows, mix.seed, {name: mix.controls[name] for name in names})
    other = draw_bare_mix(mix.family, scope, random)
    fitting = {name: options for name, options in mix.controls.items() if other.n >= LEAST_N.get(name, 1)}
    return ControlMix(other.family, other.n, other.spare_rows, other.seed, fitting)
