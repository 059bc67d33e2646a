"""Exact arithmetic on arrays of doubles, and an exact test of definiteness."""

from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, TypeAlias

import numpy as np
import numpy.typing as npt
from scipy.sparse.csgraph import connected_components

from ..instance import Vector

Rationals: TypeAlias = npt.NDArray[Any]  # The entries are Fractions, and floats for the infinities.
Integers: TypeAlias = npt.NDArray[Any]  # The entries are Python's integers, which do not overflow.
Definiteness: TypeAlias = Literal["definite", "semidefinite", "unproven"]

DIGITS = 53  # The bits of a double's significand.
# The largest block that is tested. The integers grow with each step, so this order takes seconds.
LARGEST_ELIMINATION = 100


def rational(values: Vector) -> Rationals:
    entries = [value if abs(value) == np.inf else Fraction(value) for value in values.ravel().tolist()]
    return np.array(entries, dtype=object).reshape(values.shape)


def to_doubles(values: Rationals) -> Vector:
    return values.astype(np.float64)


def odd_parts(values: Vector) -> tuple[npt.NDArray[np.int64], npt.NDArray[np.int64]]:
    """Return the arrays k and e for which each finite value is k · 2^e, where k is odd or 0."""
    fractions, exponents = np.frexp(values)
    whole = np.ldexp(fractions, DIGITS).astype(np.int64)
    zeros = np.frexp(np.maximum(whole & -whole, 1))[1] - 1
    return whole >> zeros, np.where(whole == 0, 0, exponents.astype(np.int64) + zeros - DIGITS)


def integers(values: Vector) -> tuple[Integers, Fraction]:
    """Return integers and one power of two whose products are the values."""
    odd, exponents = odd_parts(values)
    least = int(exponents.min(initial=0))
    return odd.astype(object) << (exponents - least).astype(object), Fraction(2) ** least


def product(matrix: Vector, vector: Vector) -> Rationals:
    """Return the exact product of a matrix and a vector."""
    rows, columns = np.nonzero((matrix != 0) & (vector != 0))
    (entries, entry_unit), (factors, factor_unit) = integers(matrix[rows, columns]), integers(vector)
    sums = np.zeros(len(matrix), dtype=object)
    np.add.at(sums, rows, entries * factors[columns])
    result: Rationals = sums * np.array(entry_unit * factor_unit, dtype=object)
    return result


def dot(left: Vector, right: Vector) -> Fraction:
    """Return the exact dot product. An infinite entry may stand opposite a zero."""
    used = (left != 0) & (right != 0)
    return Fraction(product(left[None, used], right[used])[0])


def sums_need_no_rounding(matrix: Vector, vector: Vector) -> bool:
    """Return whether doubles give the product exactly, in any order of summation."""
    units = odd_parts(matrix)[1] + odd_parts(vector)[1]
    least = np.where((matrix != 0) & (vector != 0), units, 900).min(axis=1, initial=900)
    return bool((np.abs(matrix) @ np.abs(vector) < np.ldexp(1.0, least + DIGITS)).all())


def definiteness(Q: Vector) -> Definiteness:
    """Return whether Q is positive "definite" or "semidefinite", by exact elimination of each diagonal block.

    The result is "unproven" if Q is neither, is not symmetric, or has a block that is too large to test.
    """
    if not np.array_equal(Q, Q.T):
        return "unproven"
    labels = connected_components(Q != 0, directed=False)[1] if len(Q) > 10 else np.zeros(len(Q), int)
    blocks = (Q[np.ix_(labels == label, labels == label)] for label in range(labels.max() + 1))
    found = {
        block_definiteness(block.tobytes(), len(block)) if len(block) <= LARGEST_ELIMINATION else None
        for block in blocks
    }
    return "definite" if found == {"definite"} else "unproven" if found & {None, "unproven"} else "semidefinite"


@lru_cache(maxsize=256)
def block_definiteness(entries: bytes, order: int) -> Definiteness:
    """Return the definiteness of one block, by Bareiss's elimination, whose divisions leave no remainder."""
    matrix, last_pivot = integers(np.frombuffer(entries))[0].reshape(order, order), 1
    found: Definiteness = "definite"
    while matrix.size:
        pivot, row, matrix = matrix[0, 0], matrix[0, 1:], matrix[1:, 1:]
        if pivot < 0 or (pivot == 0 and row.any()):
            return "unproven"
        if pivot == 0:
            found = "semidefinite"
        else:
            matrix, last_pivot = (matrix * pivot - np.outer(row, row)) // last_pivot, pivot
    return found
