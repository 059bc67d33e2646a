"""The sorted eigenvalues of Q, thinned to what a picture can show."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp

from ..instance import Vector
from ..stored import StoredFile, StoredMatrix
from .survey import CHUNK, chunks

DENSE_LIMIT = 2000
BLOCK = 250
BLOCKS = 16
# Eigenvalues are binned by their sign, their exponent and 8 bits of their fraction, so a bin is at most 0.4% wide.
BIN_BITS = 20


@dataclass
class Spectrum:
    source: str  # How the values were obtained, for the title.
    places: Vector  # The position of each value in the ascending spectrum, from 1 to n.
    values: Vector


def spectrum_of(file: StoredFile, Q: StoredMatrix) -> Spectrum:
    """Return the stored eigenvalues, or else computed ones for a small Q, or else an estimate."""
    n = Q.rows
    if "/eigenvalues" in file.lengths:
        return sort_and_spread("prescribed", file.read("/eigenvalues"), n) if n <= CHUNK else bin_eigenvalues(file)
    if n <= DENSE_LIMIT:
        return sort_and_spread("computed", np.linalg.eigvalsh(diagonal_block(Q, 0, n)), n)
    # By interlacing, the eigenvalues of diagonal blocks lie within the range of Q's. For a banded Q they also follow
    # its distribution.
    starts = np.linspace(0, n - BLOCK, BLOCKS).astype(np.int64).tolist()
    samples = [np.linalg.eigvalsh(diagonal_block(Q, start, start + BLOCK)) for start in starts]
    return sort_and_spread(f"estimated from {BLOCKS} diagonal blocks", np.concatenate(samples), n)


def sort_and_spread(source: str, values: npt.NDArray[np.floating[Any]], n: int) -> Spectrum:
    """Sort the values, and spread them evenly over the positions 1 to n."""
    return Spectrum(source, np.linspace(1, n, values.size), np.sort(values).astype(np.float64))


def bin_eigenvalues(file: StoredFile) -> Spectrum:
    """Return the stored eigenvalues as a staircase with one step for each bin. They are read in chunks."""
    shift = np.uint64(64 - BIN_BITS)
    counts = np.zeros(1 << BIN_BITS, dtype=np.int64)
    for first, last in chunks(0, file.description.n):
        bins = file.read("/eigenvalues", first, last).view(np.uint64) >> shift
        counts += np.bincount(bins.astype(np.int64), minlength=counts.size)
    filled = np.flatnonzero(counts)
    values = (filled.astype(np.uint64) << shift).view(np.float64)
    order = np.argsort(values)
    sizes = counts[filled][order]
    ends = np.cumsum(sizes)
    places = np.column_stack([ends - sizes + 1, ends]).ravel().astype(np.float64)
    return Spectrum("prescribed", places, np.repeat(values[order], 2))


def diagonal_block(Q: StoredMatrix, start: int, stop: int) -> Vector:
    """Return Q[start:stop, start:stop] as a dense matrix."""
    offsets, size = Q.offsets(start, stop), stop - start
    block = np.zeros((size, size))
    for first, last in chunks(int(offsets[0]), int(offsets[-1])):
        rows = np.repeat(np.arange(size), np.diff(offsets.clip(first, last)))
        columns = Q.column_indices(first, last).astype(np.int64) - start
        inside = (columns >= 0) & (columns < size)
        block += sp.coo_matrix((Q.values(first, last)[inside], (rows[inside], columns[inside])), block.shape).toarray()
    return block
