"""A file's optimum, block by block."""

from dataclasses import dataclass, field

import numpy as np
import numpy.typing as npt

from ..blocks import Block, Blocks
from ..instance import Vector
from ..stored import StoredFile, StoredMatrix
from .window import Rows, Variables, Window

RUN_LENGTH = 1 << 16


@dataclass
class Optimum:
    file: StoredFile
    Q: StoredMatrix
    A: StoredMatrix
    blocks: Blocks
    place: float
    infinity: float
    cuts: dict[str, str] = field(default_factory=dict)  # What the windows so far have left out, for the title.

    def block(self, name: str) -> Block:
        return next(block for block in (*self.blocks.variables, *self.blocks.rows) if block.name == name)

    def variables(self, name: str, *limits: int) -> Variables:
        return Variables(self.file, self._window(name, limits), self.infinity)

    def variables_at(self, name: str, *ranges: range) -> Variables:
        return Variables(self.file, Window(self.block(name), ranges), self.infinity)

    def x_at(self, columns: npt.NDArray[np.integer]) -> Vector:
        """Read x in short runs, since the columns of a few rows can lie far apart."""
        wanted, places = np.unique(columns, return_inverse=True)
        runs = np.split(wanted, np.flatnonzero(np.diff(wanted // RUN_LENGTH)) + 1)
        values = [self.file.read("/solution/x", int(run[0]), int(run[-1]) + 1)[run - run[0]] for run in runs]
        return np.concatenate(values, dtype=np.float64)[places]

    def rows(self, name: str, *limits: int) -> Rows:
        return Rows(self.file, self._window(name, limits), self.infinity)

    def _window(self, name: str, limits: tuple[int, ...]) -> Window:
        window = Window.around(self.block(name), self.place, limits)
        self.cuts = self.cuts | {axis: text for axis, text in window.cuts().items() if axis not in self.cuts}
        return window
