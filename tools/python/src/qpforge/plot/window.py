"""Windows, which are the parts of blocks that a picture shows, so that it reads little of a file of any size."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import numpy.typing as npt

from ..blocks import Block
from ..instance import Matrix, Vector
from ..stored import StoredFile, StoredMatrix

MOST_ENTRIES = 1 << 20

Mask = npt.NDArray[np.bool_]


@dataclass(frozen=True)
class Window:
    """A rectangular part of a block, given by one range for each axis."""

    block: Block
    ranges: tuple[range, ...]

    @classmethod
    def around(cls, block: Block, place: float, limits: tuple[int, ...]) -> "Window":
        """Return a window with at most `limits` entries along each axis.

        `place` positions it, from 0 at the start of every axis to 1 at the end.
        """
        lengths = [min(size, limit) for size, limit in zip(block.shape, limits, strict=True)]
        starts = [round(place * (size - length)) for size, length in zip(block.shape, lengths, strict=True)]
        return cls(block, tuple(range(start, start + length) for start, length in zip(starts, lengths, strict=True)))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.ranges))

    def contiguous_ranges(self) -> list[range]:
        """Return the contiguous ranges of the whole vector that make up the window, in order."""
        sizes = self.block.shape
        last_cut = max((axis for axis, size in enumerate(sizes) if self.shape[axis] < size), default=0)
        strides = [math.prod(sizes[axis + 1 :]) for axis in range(last_cut + 1)]
        corners = itertools.product(*self.ranges[:last_cut], [self.ranges[last_cut].start])
        starts = (sum(index * stride for index, stride in zip(corner, strides, strict=True)) for corner in corners)
        length = self.shape[last_cut] * strides[-1]
        return [range(self.block.first + start, self.block.first + start + length) for start in starts]

    def cuts(self) -> dict[str, str]:
        """Return a description of the shown range of each axis that is not shown whole."""
        return {
            axis: f"{axis} {shown[0]:,}{f' to {shown[-1]:,}' if len(shown) > 1 else ''} of {size:,}"
            for axis, shown, size in zip(self.block.axes, self.ranges, self.block.shape, strict=True)
            if len(shown) < size
        }


@dataclass(frozen=True)
class Part:
    """A window on those of a file's vectors that have one entry for each variable, or one for each row."""

    file: StoredFile
    window: Window
    infinity: float  # A side or bound of this magnitude or more counts as absent.

    def axis(self, number: int) -> npt.NDArray[np.int64]:
        """Return the block's indices that the window covers along one axis."""
        shown = self.window.ranges[number]
        return np.arange(shown.start, shown.stop)

    def read(self, name: str, absent: float = 0.0) -> Vector:
        """Return the window of a dataset, or an array of the value `absent` if the file lacks that dataset."""
        if name not in self.file.lengths:
            return np.full(self.window.shape, absent)
        pieces = [self.file.read(name, span.start, span.stop) for span in self.window.contiguous_ranges()]
        return np.concatenate(pieces, dtype=np.float64).reshape(self.window.shape)

    def limit(self, name: str) -> Vector:
        """Return the window of a dataset of sides or bounds. An absent limit becomes NaN, which is not drawn."""
        values = self.read(name, np.nan)
        return np.where(abs(values) < self.infinity, values, np.nan)

    def rows_of(self, matrix: StoredMatrix) -> list[Matrix] | None:
        """Return the window's rows as one matrix for each contiguous range, or None if they hold too many entries."""
        spans = self.window.contiguous_ranges()
        if sum(map(matrix.entries_in, spans)) > MOST_ENTRIES:
            return None
        return [matrix.read(span) for span in spans]


class Variables(Part):
    @cached_property
    def x(self) -> Vector:
        return self.read("/solution/x")

    @cached_property
    def lower(self) -> Vector:
        return self.limit("/lb")

    @cached_property
    def upper(self) -> Vector:
        return self.limit("/ub")

    @property
    def at_lower(self) -> Mask:
        return self.x <= self.lower

    @property
    def at_upper(self) -> Mask:
        return self.x >= self.upper


class Rows(Part):
    @cached_property
    def lam(self) -> Vector:
        return self.read("/solution/lambda")

    def values_and_sides(self, A: StoredMatrix) -> tuple[Vector, Vector, Vector] | None:
        """Return Ax and its lower and upper sides, for a window whose rows are contiguous.

        Each row is divided by its largest entry, which undoes --row-decades. Return None if the rows are empty, hold
        too many entries or span too much of x.
        """
        pieces = self.rows_of(A)
        if not pieces or not pieces[0].nnz:
            return None
        (rows,) = pieces
        first, stop = int(rows.indices.min()), int(rows.indices.max()) + 1
        if stop - first > MOST_ENTRIES:
            return None
        rows = rows[:, first:stop]
        largest = abs(rows).max(axis=1).toarray().ravel()
        scale = np.where(largest > 0, largest, 1)
        values = rows @ self.file.read("/solution/x", first, stop)
        return values / scale, self.limit("/b_lower") / scale, self.limit("/b") / scale
