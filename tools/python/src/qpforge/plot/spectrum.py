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
# The sign, the exponent and 8 bits of a double's fraction: bins 0.4% wide over the whole range.
BIN_BITS = 20


@dataclass
class Spectrum:
    source: str
    places: Vector  # Of each value in ascending order, from 1 to n.
    values: Vector


def spectrum_of(file: StoredFile, Q: StoredMatrix) -> Spectrum:
    n = Q.rows
    if "/eigenvalues" in file.lengths:
        return spread("prescribed", file.read("/eigenvalues"), n) if n <= CHUNK else binned(file)
    if n <= DENSE_LIMIT:
        return spread("computed", np.linalg.eigvalsh(diagonal_block(Q, 0, n)), n)
    # By interlacing these lie within Q's spectrum, and for a banded Q they follow its distribution.
    starts = np.linspace(0, n - BLOCK, BLOCKS).astype(np.int64).tolist()
    samples = [np.linalg.eigvalsh(diagonal_block(Q, start, start + BLOCK)) for start in starts]
    return spread(f"estimated from {BLOCKS} diagonal blocks", np.concatenate(samples), n)


def spread(source: str, values: npt.NDArray[np.floating[Any]], n: int) -> Spectrum:
    return Spectrum(source, np.linspace(1, n, values.size), np.sort(values).astype(np.float64))


def binned(file: StoredFile) -> Spectrum:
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
    offsets, size = Q.offsets(start, stop), stop - start
    block = np.zeros((size, size))
    for first, last in chunks(int(offsets[0]), int(offsets[-1])):
        rows = np.repeat(np.arange(size), np.diff(offsets.clip(first, last)))
        columns = Q.column_indices(first, last).astype(np.int64) - start
        inside = (columns >= 0) & (columns < size)
        block += sp.coo_matrix((Q.values(first, last)[inside], (rows[inside], columns[inside])), block.shape).toarray()
    return block
