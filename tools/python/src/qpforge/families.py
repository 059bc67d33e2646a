"""The structured families and the presets, as the generator lists them."""

from typing import cast

from .keywords import DECLARED
from .options import Family, Preset

RANDOM: Family = "random"  # The default of --family, which has no structure.
FAMILIES = cast(tuple[Family, ...], tuple(name for name in DECLARED["family"].choices if name != RANDOM))
PRESETS = cast(tuple[Preset, ...], tuple(DECLARED["preset"].choices))
DIFFICULTIES = range(1, 6)
DEFAULT_DIFFICULTY = 3
SMALLEST_SIZE = 10  # Below this target a family's instances hardly get smaller.
PLAIN = "plain"  # Among presets, it stands for none.
# Random pairings fill a factor of the KKT matrix completely. Up to this size that does no harm.
LARGEST_WITHOUT_WINDOW = 500
WINDOW = 32
