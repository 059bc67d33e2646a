"""A summary of a stored matrix's pattern, which stays small however large the matrix is."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt

from ..stored import StoredMatrix

CELLS = 400
CHUNK = 1 << 19


@dataclass
class Survey:
    name: str
    rows: int
    columns: int
    density: npt.NDArray[np.int64]  # The number of stored entries in each cell of a grid over the matrix.
    row_lengths: Counter[int]  # The number of rows of each length. It stays small: k lengths need k²/2 entries.


def chunks(start: int, stop: int) -> Iterator[tuple[int, int]]:
    return ((first, min(first + CHUNK, stop)) for first in range(start, stop, CHUNK))


def survey(matrix: StoredMatrix) -> Survey:
    """Summarise the matrix in one pass.

    The pass goes by chunks of entries, since one dense row may be too long to hold.
    """
    height, width = max(1, min(matrix.rows, CELLS)), max(1, min(matrix.columns, CELLS))
    density = np.zeros(height * width, dtype=np.int64)
    row_lengths: Counter[int] = Counter()
    for start, stop in chunks(0, matrix.rows):
        offsets = matrix.offsets(start, stop)
        lengths, counts = np.unique(np.diff(offsets), return_counts=True)
        row_lengths.update(dict(zip(lengths.tolist(), counts.tolist(), strict=True)))
        first_cells = np.arange(start, stop) * height // matrix.rows * width
        for first, last in chunks(int(offsets[0]), int(offsets[-1])):
            cells = matrix.column_indices(first, last).astype(np.int64) * width // matrix.columns
            cells += np.repeat(first_cells, np.diff(offsets.clip(first, last)))
            density += np.bincount(cells, minlength=density.size)
    return Survey(matrix.name, matrix.rows, matrix.columns, density.reshape(height, width), row_lengths)
