"""The structured families that the program generates."""

FAMILIES = ("control", "pde", "obstacle", "shape", "portfolio", "lasso", "network")
RANDOM = "random"  # The default of --family, which has no structure.
DIFFICULTIES = range(1, 6)
DEFAULT_DIFFICULTY = 3
SMALLEST_SIZE = 10  # Below this target a family's instances hardly get smaller.
