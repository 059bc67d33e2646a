"""The conversion of our two-sided rows to the Ax = b and Gx ≤ h of qpsolvers, and back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp

from .errors import InputError

if TYPE_CHECKING:
    import qpsolvers

    from .instance import Matrix, Vector

Indices: TypeAlias = npt.NDArray[np.intp]

# A qpsolvers.Solution knows only its problem, so the problem carries the split under this name.
ATTRIBUTE = "qpforge_row_split"


@dataclass(frozen=True, eq=False)
class RowSplit:
    """The map from our m two-sided rows to the split rows of qpsolvers, each of which has one side.

    The split rows are the equalities, then the upper sides, then the lower sides negated.
    """

    m: int
    equalities: int  # The number of split rows that are equalities.
    source: Indices  # The index of our row from which each split row comes.
    sign: Vector  # The factor of each split row: -1 for a lower side, and otherwise 1.

    @classmethod
    def from_sides(cls, lower: Vector, upper: Vector, *, free_rows: bool = True) -> RowSplit:
        """Return the split of lower ≤ Ax ≤ upper. A row with no side is left out unless `free_rows` is true."""
        equal = lower == upper
        has_lower = ~equal & (lower > -np.inf)
        has_upper = ~equal & ((upper < np.inf) | (~has_lower & free_rows))  # A row with no side stays with h = +∞.
        parts = [np.flatnonzero(kind) for kind in (equal, has_upper, has_lower)]
        sign = np.repeat([1.0, 1.0, -1.0], [part.size for part in parts])
        return cls(upper.size, parts[0].size, np.concatenate(parts), sign)

    @classmethod
    def carried_by(cls, problem: qpsolvers.Problem) -> RowSplit | None:
        """Return the split that `to_qpsolvers` attached to the problem.

        Return None if there is none, or if the number of rows has changed since.
        """
        split: RowSplit | None = getattr(problem, ATTRIBUTE, None)
        counts = [0 if sides is None else sides.size for sides in (problem.b, problem.h)]
        return split if split and counts == [split.equalities, split.source.size - split.equalities] else None

    def attach_to(self, problem: qpsolvers.Problem) -> None:
        setattr(problem, ATTRIBUTE, self)

    def split_matrix(self, A: Matrix) -> Matrix:
        return negate_rows(A[self.source], self.sign)

    def split_sides(self, lower: Vector, upper: Vector) -> Vector:
        return np.where(self.sign < 0, 0 - lower[self.source], upper[self.source])

    def split_multipliers(self, lam: Vector) -> Vector:
        """Return the multipliers of the split rows. A row's multiplier goes to the side that its sign points to."""
        signed = self.sign * lam[self.source]
        return np.concatenate([signed[: self.equalities], signed[self.equalities :].clip(min=0)])

    def join_multipliers(self, stacked: Vector) -> Vector:
        """Return one multiplier for each of our rows: the signed sum of those of its split rows."""
        return np.bincount(self.source, self.sign * stacked, self.m).astype(np.float64)

    def join_rows(self, stacked: Matrix, sides: Vector) -> tuple[Matrix, Vector, Vector]:
        """Return our A and its lower and upper sides, from the split rows and their sides."""
        kept, first = np.unique(self.source, return_index=True)
        rows = negate_rows(stacked[first], self.sign[first])
        starts = rows.indptr[np.searchsorted(kept, np.arange(self.m + 1))]  # A free row that was left out is empty.
        A: Matrix = sp.csr_matrix((rows.data, rows.indices, starts), (self.m, rows.shape[1]))
        if (self.split_matrix(A) - stacked).count_nonzero():
            raise InputError("the two halves of a two-sided row in G now differ; save a new qpsolvers.Problem of them")
        lower, upper = np.full(self.m, -np.inf), np.full(self.m, np.inf)
        lower[self.source[: self.equalities]] = sides[: self.equalities]
        lower[self.source[self.sign < 0]] = 0 - sides[self.sign < 0]
        upper[self.source[self.sign > 0]] = sides[self.sign > 0]
        return A, lower, upper


def negate_rows(matrix: Matrix, sign: Vector) -> Matrix:
    """Return the matrix with each row multiplied by its sign.

    A product with a diagonal matrix is avoided, since it would drop stored zeros and unsort the rows.
    """
    data = matrix.data * np.repeat(sign, np.diff(matrix.indptr))
    return sp.csr_matrix((data, matrix.indices, matrix.indptr), matrix.shape)
