"""Which variables and rows belong together, and the text in which a file says so."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from .errors import InputError

WORD = r"[A-Za-z0-9_-]+"
LINE = re.compile(rf"\s*({WORD})\s+([0-9]{{1,19}})((?:\s+{WORD}=[1-9][0-9]{{0,18}})+)\s*")


@dataclass(frozen=True)
class Block:
    """Consecutive variables or rows of one meaning. They form an array whose last axis varies fastest."""

    name: str
    first: int
    axes: tuple[str, ...]
    shape: tuple[int, ...]

    @property
    def stop(self) -> int:
        return self.first + math.prod(self.shape)


@dataclass(frozen=True)
class Blocks:
    """Each list is empty, or covers all variables or all rows in order."""

    variables: tuple[Block, ...] = ()
    rows: tuple[Block, ...] = ()


def block_text(blocks: Sequence[Block]) -> str:
    """A line a block, such as "states 0 stage=100 state=4"."""
    text = ""
    for block in blocks:
        if len(block.axes) != len(block.shape):
            raise InputError(f"block '{block.name}' has the axes {block.axes} but the shape {block.shape}")
        axes = (f"{axis}={size}" for axis, size in zip(block.axes, block.shape, strict=True))
        text += f"{block.name} {block.first} {' '.join(axes)}\n"
    return text


def parse_blocks(text: str, count: int, source: str) -> tuple[Block, ...]:
    blocks: list[Block] = []
    end = 0
    for line in text.splitlines():
        match = LINE.fullmatch(line)
        if not match or int(match[2]) != end:
            raise InputError(f"{source} has {line!r} where a block such as 'name {end} axis={count - end}' belongs")
        axes, sizes = zip(*(word.split("=") for word in match[3].split()), strict=True)
        blocks.append(Block(match[1], end, axes, tuple(map(int, sizes))))
        end = blocks[-1].stop
    if blocks and end != count:
        raise InputError(f"{source} covers {end} of {count}")
    return tuple(blocks)


def views(blocks: Sequence[Block], values: npt.ArrayLike, count: int, what: str) -> dict[str, npt.NDArray[Any]]:
    array = np.asarray(values)
    if array.shape != (count,):
        raise InputError(f"expected a vector over the {count} {what}, but its shape is {array.shape}")
    if count and not blocks:
        raise InputError(f"the {what} have no blocks; a structured family gives them, unless it is shuffled")
    if len({block.name for block in blocks}) < len(blocks):
        raise InputError(f"two blocks of {what} have the same name; slice with each block's `first` and `stop`")
    return {block.name: array[block.first : block.stop].reshape(block.shape) for block in blocks}
