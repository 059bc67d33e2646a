"""Reads a window of a block, so that a picture needs little of a file of any size."""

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
    block: Block
    ranges: tuple[range, ...]

    @classmethod
    def around(cls, block: Block, place: float, limits: tuple[int, ...]) -> "Window":
        """At most `limits` along each axis. `place` runs from 0 at an axis's start to 1 at its end."""
        lengths = [min(size, limit) for size, limit in zip(block.shape, limits, strict=True)]
        starts = [round(place * (size - length)) for size, length in zip(block.shape, lengths, strict=True)]
        return cls(block, tuple(range(start, start + length) for start, length in zip(starts, lengths, strict=True)))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.ranges))

    def runs(self) -> list[range]:
        """The stretches of the whole vector that make up the window, in order."""
        sizes = self.block.shape
        last_cut = max((axis for axis, size in enumerate(sizes) if self.shape[axis] < size), default=0)
        strides = [math.prod(sizes[axis + 1 :]) for axis in range(last_cut + 1)]
        corners = itertools.product(*self.ranges[:last_cut], [self.ranges[last_cut].start])
        starts = (sum(index * stride for index, stride in zip(corner, strides, strict=True)) for corner in corners)
        length = self.shape[last_cut] * strides[-1]
        return [range(self.block.first + start, self.block.first + start + length) for start in starts]

    def cuts(self) -> dict[str, str]:
        """What is shown of each axis that is not shown whole."""
        return {
            axis: f"{axis} {shown[0]:,}{f' to {shown[-1]:,}' if len(shown) > 1 else ''} of {size:,}"
            for axis, shown, size in zip(self.block.axes, self.ranges, self.block.shape, strict=True)
            if len(shown) < size
        }


@dataclass(frozen=True)
class Part:
    """A window of a file's vectors of one length."""

    file: StoredFile
    window: Window
    infinity: float  # A limit as large as this stands for none.

    def axis(self, number: int) -> npt.NDArray[np.int64]:
        shown = self.window.ranges[number]
        return np.arange(shown.start, shown.stop)

    def read(self, name: str, absent: float = 0.0) -> Vector:
        if name not in self.file.lengths:
            return np.full(self.window.shape, absent)
        pieces = [self.file.read(name, run.start, run.stop) for run in self.window.runs()]
        return np.concatenate(pieces, dtype=np.float64).reshape(self.window.shape)

    def limit(self, name: str) -> Vector:
        """NaN, which is not drawn, where there is none."""
        values = self.read(name, np.nan)
        return np.where(abs(values) < self.infinity, values, np.nan)

    def rows_of(self, matrix: StoredMatrix) -> list[Matrix] | None:
        """A piece for each run, or None if the rows hold too many entries."""
        runs = self.window.runs()
        if sum(map(matrix.entries_in, runs)) > MOST_ENTRIES:
            return None
        return [matrix.read(run) for run in runs]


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
        """Ax and its sides for one run of rows, each over its largest entry, which undoes --row-decades.

        None if the rows reach too much of x.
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
