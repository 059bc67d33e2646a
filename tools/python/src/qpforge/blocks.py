"""The block structure of a problem: which variables and which rows belong together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from .errors import InputError


@dataclass(frozen=True)
class Block:
    """Consecutive variables or rows of one meaning, such as the states of all stages.

    They form an array whose last axis varies fastest.

    Attributes:
        name: The block's name, such as "states".
        first: The index of its first variable or row.
        axes: The name of each axis of the array, such as ("stage", "state").
        shape: The length of each axis.
    """

    name: str
    first: int
    axes: tuple[str, ...]
    shape: tuple[int, ...]

    @property
    def stop(self) -> int:
        """The index that follows the block's last variable or row."""
        return self.first + math.prod(self.shape)


@dataclass(frozen=True)
class Blocks:
    """The blocks of a problem's `variables` and of its `rows`.

    Each tuple is empty, or covers all variables or all rows in order.
    """

    variables: tuple[Block, ...] = ()
    rows: tuple[Block, ...] = ()


def split_into_blocks(
    blocks: Sequence[Block], values: npt.ArrayLike, count: int, what: str
) -> dict[str, npt.NDArray[Any]]:
    """Return each block's part of a vector of length `count`, in the block's shape and with no copy.

    `what` is "variables" or "rows", for the error messages.
    """
    array = np.asarray(values)
    if array.shape != (count,):
        raise InputError(f"expected a vector over the {count} {what}, but its shape is {array.shape}")
    if count and not blocks:
        raise InputError(f"the {what} have no blocks; a structured family gives them, unless it is shuffled")
    if len({block.name for block in blocks}) < len(blocks):
        raise InputError(f"two blocks of {what} have the same name; slice with each block's `first` and `stop`")
    return {block.name: array[block.first : block.stop].reshape(block.shape) for block in blocks}
