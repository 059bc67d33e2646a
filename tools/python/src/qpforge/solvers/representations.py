"""Other ways to store the same numbers for a solver.

A finding's script holds a copy of each function here that it calls, so those may use only NumPy and SciPy.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

# This representation changes no array but the arrangement: a side that is absent gets a row too.
INFINITE_SIDES = "infinite sides"


def both_triangles(matrix: Any) -> Any:
    return (matrix + matrix.T - sp.diags(matrix.diagonal())).tocsc()


def triangle(matrix: Any, part: Any) -> Any:
    return part(matrix) if isinstance(matrix, np.ndarray) else sp.csc_matrix(part(matrix.toarray()))


def with_stored_zeros(matrix: Any, part: Any) -> Any:
    rows, columns = np.nonzero(part(np.ones(matrix.shape)))
    return sp.csc_matrix((matrix.toarray()[rows, columns], (rows, columns)), matrix.shape)


def in_halves(matrix: Any) -> Any:
    """Return the matrix with each entry stored twice, at half its value."""
    return sp.csc_matrix((np.repeat(matrix.data / 2, 2), np.repeat(matrix.indices, 2), 2 * matrix.indptr), matrix.shape)


def unsorted(matrix: Any) -> Any:
    """Return the matrix with the row indices of each column in descending order."""
    order = np.lexsort((-matrix.indices, np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))))
    return sp.csc_matrix((matrix.data[order], matrix.indices[order], matrix.indptr), matrix.shape)


def with_wide_indices(matrix: Any) -> Any:
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


def strided(array: Any) -> Any:
    """Return a view of every other entry of a larger array, as a slice of a user's table is."""
    if isinstance(array, np.ndarray):
        return np.stack([array, array + 1], axis=-1)[..., 0]
    array.data = strided(array.data)
    return array


def with_infinity(sides: Any, infinity: float) -> Any:
    return np.clip(sides, -infinity, infinity)


def is_sparse(name: str, value: Any) -> bool:
    return not isinstance(value, np.ndarray) and value.shape[0] > 0


def is_dense_matrix(name: str, value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 2


def is_whole(name: str, value: Any) -> bool:
    entries = value if isinstance(value, np.ndarray) else value.data
    return bool((abs(entries) < 2**31).all() and (entries == entries.round()).all())


def has_infinity(name: str, value: Any) -> bool:
    return isinstance(value, np.ndarray) and bool(np.isinf(value).any())


def is_vacuous(name: str, value: Any) -> bool:
    """Return whether the problem is the same without this field."""
    if name in ("P", "q"):
        return not abs(value).sum()
    return not value.shape[0] if name in ("A", "b", "G") else bool(np.isinf(value).all())


@dataclass(frozen=True)
class Representation:
    """One way to store a field of a Problem, as the code that converts the field and the test of where that applies."""

    code: str  # An expression in {field}, and in {part}, a function that keeps the entries which the form allows.
    applies: Callable[[str, Any], bool] = lambda name, value: True
    # Whether the stored entries change their positions. An update of a matrix names its entries by position, so it is
    # not defined once they have moved.
    moves_entries: bool = False
    triangle: str = ""  # The part of P that is stored afterwards, or "" if that stays as it was.


ABSENT = "None for what is absent"
# The representations are applied in this order, so that none undoes another.
REPRESENTATIONS = {
    INFINITE_SIDES: Representation("{field}", lambda name, value: False),
    "infinity as 1e20": Representation("with_infinity({field}, 1e20)", has_infinity),
    "infinity as 1e30": Representation("with_infinity({field}, 1e30)", has_infinity),
    "both triangles": Representation("both_triangles({field})", is_sparse, moves_entries=True, triangle="both"),
    "the upper triangle": Representation("triangle({field}, np.triu)", moves_entries=True, triangle="upper"),
    "the lower triangle": Representation("triangle({field}, np.tril)", moves_entries=True, triangle="lower"),
    "stored zeros": Representation("with_stored_zeros({field}, {part})", is_sparse, moves_entries=True),
    "integer entries": Representation("{field}.astype(int)", is_whole),
    "repeated entries": Representation("in_halves({field})", is_sparse, moves_entries=True),
    "unsorted indices": Representation("unsorted({field})", is_sparse, moves_entries=True),
    "compressed rows": Representation("{field}.tocsr()", is_sparse, moves_entries=True),
    "64-bit indices": Representation("with_wide_indices({field})", is_sparse),
    "column-major order": Representation("np.asfortranarray({field})", is_dense_matrix),
    "strided arrays": Representation("strided({field})"),
    ABSENT: Representation("None", is_vacuous),
}
