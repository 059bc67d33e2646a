"""Arranges a problem in the form that a solver takes, and maps the solver's multipliers back to ours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp

from ..instance import Instance, Matrix, Solution, Vector
from ..row_split import Indices, RowSplit
from ..to_core import to_canonical_csr

# A matrix is copied in chunks, since the indices for all of it would take several times its memory.
ENTRIES_AT_ONCE = 1 << 16


@dataclass(eq=False, kw_only=True)
class Problem:
    """Minimise ½ xᵀPx + qᵀx + constant subject to Ax = b, l ≤ Gx ≤ u and lb ≤ x ≤ ub.

    The multipliers y are those of A, then of G, then of the bounds if those are apart. They have qpforge's signs:
    Px + q + (Aᵀ, Gᵀ, I) y = 0. Matrices are in CSC form, or dense. A side that is absent is infinite.
    """

    P: Any
    q: Vector
    constant: float
    A: Any  # A has no rows unless the equalities are apart.
    b: Vector
    G: Any
    l: Vector  # noqa: E741
    u: Vector
    k: int  # If the rows are one-sided, the first k of G are equalities, and the others have no lower side.
    lb: Vector  # lb and ub are empty unless the bounds are apart.
    ub: Vector


@dataclass(frozen=True, eq=False)
class AnswerReader:
    """Turns a solver's x and y into our point. It is all that must stay in memory beside a running solver."""

    n: int
    m: int
    has_bounds: bool
    source: Indices  # `source` and `sign` have the meaning that they have in Constraints.
    # The sign is 0 where a constraint has no side, since a solver may leave any number there.
    sign: npt.NDArray[np.int8]

    def solution(self, x: Vector, y: Vector | None) -> Solution:
        if y is None:
            return Solution(x=x)
        joined = np.bincount(self.source, self.sign * np.where(self.sign, y, 0), self.m + self.n).astype(np.float64)
        return Solution(x=x, lam=joined[: self.m], z=joined[self.m :] if self.has_bounds else None)


@dataclass(frozen=True, eq=False)
class Constraints:
    """An instance's constraints in the order of a solver's y: number i is sign[i] times our constraint source[i].

    Our constraints are the m rows, and then the bounds of the n variables.
    """

    instance: Instance
    source: Indices
    sign: Vector
    lower: Vector
    upper: Vector
    equalities: int  # The number of leading equalities. It is 0 unless the form puts them first.

    def matrix(self, part: slice = slice(None)) -> Any:
        """Return the rows of these constraints in CSC form, stored zeros included."""
        qp, source = self.instance, self.source[part]
        is_row = source < qp.m
        starts = qp.A.indptr[np.minimum(source, qp.m)]
        lengths = np.where(is_row, qp.A.indptr[np.minimum(source + 1, qp.m)] - starts, 1)
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        columns = np.repeat(np.maximum(source - qp.m, 0).astype(qp.A.indices.dtype), lengths)
        values = np.repeat(self.sign[part], lengths)
        for first in range(0, values.size, ENTRIES_AT_ONCE):
            entries = np.arange(first, min(first + ENTRIES_AT_ONCE, values.size))
            rows = np.searchsorted(offsets, entries, side="right") - 1
            entries, rows = entries[is_row[rows]], rows[is_row[rows]]
            places = entries + (starts[rows] - offsets[rows])
            columns[entries], values[entries] = qp.A.indices[places], values[entries] * qp.A.data[places]
        return sp.csr_matrix((values, columns, offsets), (source.size, qp.n)).tocsc()

    def reader(self) -> AnswerReader:
        qp, has_side = self.instance, np.isfinite(self.lower) | np.isfinite(self.upper)
        source, sign = self.source.astype(np.min_scalar_type(-qp.m - qp.n)), (self.sign * has_side).astype(np.int8)
        return AnswerReader(qp.n, qp.m, qp.lb is not None or qp.ub is not None, source, sign)

    def solution(self, x: Vector, y: Vector | None) -> Solution:
        """Return our point for a solver's x and y. Scripts that users keep call this."""
        return self.reader().solution(x, y)

    def multipliers(self, point: Solution) -> Vector:
        """Return the solver's y for one of our points. A multiplier whose sign belongs to an absent side becomes 0."""
        qp = self.instance
        parts = (np.zeros(size) if part is None else part for part, size in ((point.lam, qp.m), (point.z, qp.n)))
        y = self.sign * np.concatenate(list(parts))[self.source]
        return np.where(np.isfinite(np.where(y < 0, self.lower, self.upper)), y, 0.0)


@dataclass(frozen=True, kw_only=True)
class Form:
    """How a solver takes a Problem. The default is OSQP's: every constraint is a row of l ≤ Gx ≤ u."""

    two_sided: bool = True  # If False, each finite side of an inequality is a row of Gx ≤ u.
    bounds_apart: bool = False  # If False, the bounds are the last rows of G.
    equalities_apart: bool = False  # If False, the equalities are rows of G.
    triangle: Literal["both", "upper", "lower"] = "both"  # The part of P that is stored.
    dense: bool = False

    def constraints(self, qp: Instance, peers: Sequence[Instance] = (), *, every_side: bool = False) -> Constraints:
        """Return the instance's constraints in this form. With `every_side`, an absent side gets a row too.

        `peers` are other instances of the same sizes, which must fit the same rows, as in a sequence of updates.
        """
        qp = replace(qp, Q=to_canonical_csr("Q", qp.Q), A=to_canonical_csr("A", qp.A))
        m, (lower, upper) = qp.m, all_sides(qp)
        lowers, uppers = np.array([(lower, upper), *map(all_sides, peers)]).transpose(1, 0, 2)
        has_lower, has_upper = (np.isfinite(sides).any(axis=0) | every_side for sides in (lowers, uppers))
        bounds, is_equality = m + np.arange(qp.n), (lowers == uppers).all(axis=0)[:m]
        if not self.two_sided:
            pattern = np.where(has_lower[:m], is_equality, -np.inf), np.where(has_upper[:m], 1.0, np.inf)
            split = RowSplit.from_sides(*pattern, free_rows=False)
            rows, equalities = (split.source, split.sign), split.equalities
        elif self.equalities_apart:
            rows, equalities = (np.argsort(~is_equality, kind="stable"), np.ones(m)), int(is_equality.sum())
        else:
            rows, equalities = (np.arange(m), np.ones(m)), 0
        below, above = bounds[has_lower[m:]], bounds[has_upper[m:]]
        if self.bounds_apart or self.two_sided:
            whole = bounds if self.bounds_apart else np.union1d(below, above)
            blocks = [rows, (whole, np.ones(whole.size))]
        else:
            blocks = [rows, (below, -np.ones(below.size)), (above, np.ones(above.size))]
        source, sign = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        lower, upper = lower[source], np.where(sign < 0, 0 - lower[source], upper[source])
        if not self.two_sided:
            lower[equalities : source.size - qp.n * self.bounds_apart] = -np.inf
        return Constraints(qp, source, sign, lower, upper, equalities)

    def problem(self, constraints: Constraints) -> Problem:
        """Return the arrays that the solver gets."""
        qp, lower, upper = constraints.instance, constraints.lower, constraints.upper
        first, last = constraints.equalities * self.equalities_apart, upper.size - qp.n * self.bounds_apart
        parts = self._hessian(qp.Q), constraints.matrix(slice(first)), constraints.matrix(slice(first, last))
        P, A, G = (part.toarray(order="C") if self.dense else part for part in parts)
        sides = {"b": upper[:first], "l": lower[first:last], "u": upper[first:last], "lb": lower[last:]}
        vectors = {name: np.array(part, float) for name, part in (sides | {"ub": upper[last:], "q": qp.p}).items()}
        return Problem(P=P, A=A, G=G, k=constraints.equalities - first, constant=qp.objective_constant, **vectors)

    def _hessian(self, Q: Matrix) -> Any:
        if self.triangle == "both":
            return Q.tocsc()
        rows = np.repeat(np.arange(Q.shape[0], dtype=Q.indices.dtype), np.diff(Q.indptr))
        kept = np.flatnonzero(Q.indices >= rows if self.triangle == "upper" else Q.indices <= rows)
        return sp.csr_matrix((Q.data[kept], Q.indices[kept], np.searchsorted(kept, Q.indptr)), Q.shape).tocsc()


def all_sides(qp: Instance) -> tuple[Vector, Vector]:
    """Return the lower and the upper sides of the rows and then of the variables."""
    lower, upper = qp.row_sides()
    lb, ub = np.full(qp.n, -np.inf) if qp.lb is None else qp.lb, np.full(qp.n, np.inf) if qp.ub is None else qp.ub
    return np.concatenate([lower, lb]), np.concatenate([upper, ub])
