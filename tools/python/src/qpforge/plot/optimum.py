"""The class Optimum, through which a picture reads a file's optimum, one window of a block at a time."""

from dataclasses import dataclass, field

import numpy as np
import numpy.typing as npt

from ..blocks import Block, Blocks
from ..instance import Vector
from ..stored import StoredFile, StoredMatrix
from .window import Rows, Variables, Window

LONGEST_SPAN = 1 << 16


@dataclass
class Optimum:
    """An open file with a known optimum. `place` and `infinity` are as in Window.around and Part."""

    file: StoredFile
    Q: StoredMatrix
    A: StoredMatrix
    blocks: Blocks
    place: float
    infinity: float
    cuts: dict[str, str] = field(default_factory=dict)  # The shown range of each axis that is cut, for the title.

    def block(self, name: str) -> Block:
        return next(block for block in (*self.blocks.variables, *self.blocks.rows) if block.name == name)

    def variables(self, name: str, *limits: int) -> Variables:
        """Return a window of the named block of variables, with at most `limits` entries along each axis."""
        return Variables(self.file, self._window(name, limits), self.infinity)

    def variables_at(self, name: str, *ranges: range) -> Variables:
        return Variables(self.file, Window(self.block(name), ranges), self.infinity)

    def x_at(self, columns: npt.NDArray[np.integer]) -> Vector:
        """Return x at these columns. It is read in short pieces, since the columns of a few rows can lie far apart."""
        wanted, places = np.unique(columns, return_inverse=True)
        spans = np.split(wanted, np.flatnonzero(np.diff(wanted // LONGEST_SPAN)) + 1)
        values = [self.file.read("/solution/x", int(span[0]), int(span[-1]) + 1)[span - span[0]] for span in spans]
        return np.concatenate(values, dtype=np.float64)[places]

    def rows(self, name: str, *limits: int) -> Rows:
        """Return a window of the named block of rows, with at most `limits` entries along each axis."""
        return Rows(self.file, self._window(name, limits), self.infinity)

    def _window(self, name: str, limits: tuple[int, ...]) -> Window:
        window = Window.around(self.block(name), self.place, limits)
        self.cuts = self.cuts | {axis: text for axis, text in window.cuts().items() if axis not in self.cuts}
        return window
