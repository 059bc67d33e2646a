"""The names of the structured families and of the presets, and the defaults with which tests and campaigns use them."""

from functools import cache
from typing import Any, Literal, cast

from .errors import InputError
from .keywords import DECLARED
from .options import Family, Preset
from .planning import plan

RANDOM: Family = "random"  # The default of --family, which has no structure.
FAMILIES = cast(tuple[Family, ...], tuple(name for name in DECLARED["family"].choices if name != RANDOM))
PRESETS = cast(tuple[Preset, ...], tuple(DECLARED["preset"].choices))
# The overflow presets have a large size of their own, and --window would undo one of them. They are run only when they
# are named.
OVERFLOW_PRESETS = tuple(name for name in PRESETS if name.startswith("overflow-"))
DIFFICULTIES = range(1, 6)
DEFAULT_DIFFICULTY = 3
SMALLEST_SIZE = 10  # A family's instances hardly get smaller if n is below this.
PLAIN = "plain"  # The name that stands for "no preset" in a list of presets.
# Without --window, the rotations pair variables at random, so a factor of the KKT matrix fills in completely. Up to
# this n that does no harm.
LARGEST_WITHOUT_WINDOW = 500
WINDOW = 32


def window_for(preset: str, n: int) -> dict[str, int]:
    """Return the option, if any, that keeps the factor of a preset's KKT matrix sparse."""
    return {"window": WINDOW} if n > LARGEST_WITHOUT_WINDOW and preset not in OVERFLOW_PRESETS else {}


@cache
def families_that_take(switch: Literal["linear", "refine"]) -> tuple[Family, ...]:
    """Return the structured families that accept the switch --linear, or --refine."""

    def takes_it(family: Family) -> bool:
        options: dict[str, Any] = {"n": SMALLEST_SIZE, "family": family, switch: True}
        try:
            plan(**options)
        except InputError:
            return False
        return True

    return tuple(filter(takes_it, FAMILIES))
