"""Our two-sided rows as the Ax = b and Gx ≤ h of qpsolvers, and the way back."""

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
    """The split problem stacks the equalities, then the upper sides, then the lower sides negated."""

    m: int
    equalities: int  # Split rows that are equalities.
    source: Indices  # Our row, for each split row.
    sign: Vector  # -1 for a lower side.

    @classmethod
    def of_sides(cls, lower: Vector, upper: Vector, *, free_rows: bool = True) -> RowSplit:
        equal = lower == upper
        has_lower = ~equal & (lower > -np.inf)
        has_upper = ~equal & ((upper < np.inf) | (~has_lower & free_rows))  # A row with no side stays with h = +∞.
        parts = [np.flatnonzero(kind) for kind in (equal, has_upper, has_lower)]
        sign = np.repeat([1.0, 1.0, -1.0], [part.size for part in parts])
        return cls(upper.size, parts[0].size, np.concatenate(parts), sign)

    @classmethod
    def carried_by(cls, problem: qpsolvers.Problem) -> RowSplit | None:
        """None unless `to_qpsolvers` split the problem's rows and their number is still the same."""
        split: RowSplit | None = getattr(problem, ATTRIBUTE, None)
        counts = [0 if sides is None else sides.size for sides in (problem.b, problem.h)]
        return split if split and counts == [split.equalities, split.source.size - split.equalities] else None

    def attach_to(self, problem: qpsolvers.Problem) -> None:
        setattr(problem, ATTRIBUTE, self)

    def split_matrix(self, A: Matrix) -> Matrix:
        return negated_rows(A[self.source], self.sign)

    def split_sides(self, lower: Vector, upper: Vector) -> Vector:
        return np.where(self.sign < 0, 0 - lower[self.source], upper[self.source])

    def split_multipliers(self, lam: Vector) -> Vector:
        signed = self.sign * lam[self.source]
        return np.concatenate([signed[: self.equalities], signed[self.equalities :].clip(min=0)])

    def joined_multipliers(self, stacked: Vector) -> Vector:
        return np.bincount(self.source, self.sign * stacked, self.m).astype(np.float64)

    def joined_rows(self, stacked: Matrix, sides: Vector) -> tuple[Matrix, Vector, Vector]:
        """A and its lower and upper sides."""
        kept, first = np.unique(self.source, return_index=True)
        rows = negated_rows(stacked[first], self.sign[first])
        starts = rows.indptr[np.searchsorted(kept, np.arange(self.m + 1))]  # A free row that was left out is empty.
        A: Matrix = sp.csr_matrix((rows.data, rows.indices, starts), (self.m, rows.shape[1]))
        if (self.split_matrix(A) - stacked).count_nonzero():
            raise InputError("the two halves of a two-sided row in G now differ; save a new qpsolvers.Problem of them")
        lower, upper = np.full(self.m, -np.inf), np.full(self.m, np.inf)
        lower[self.source[: self.equalities]] = sides[: self.equalities]
        lower[self.source[self.sign < 0]] = 0 - sides[self.sign < 0]
        upper[self.source[self.sign > 0]] = sides[self.sign > 0]
        return A, lower, upper


def negated_rows(matrix: Matrix, sign: Vector) -> Matrix:
    """A product with a diagonal matrix would drop stored zeros and unsort the rows."""
    data = matrix.data * np.repeat(sign, np.diff(matrix.indptr))
    return sp.csr_matrix((data, matrix.indices, matrix.indptr), matrix.shape)
