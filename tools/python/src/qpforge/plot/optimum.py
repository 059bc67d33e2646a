"""A file's optimum, block by block."""

from dataclasses import dataclass, field

from ..blocks import Block, Blocks
from ..stored import StoredFile, StoredMatrix
from .window import Rows, Variables, Window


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

    def rows(self, name: str, *limits: int) -> Rows:
        return Rows(self.file, self._window(name, limits), self.infinity)

    def _window(self, name: str, limits: tuple[int, ...]) -> Window:
        window = Window.around(self.block(name), self.place, limits)
        self.cuts = self.cuts | {axis: text for axis, text in window.cuts().items() if axis not in self.cuts}
        return window
