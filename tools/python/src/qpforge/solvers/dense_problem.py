"""A small problem in dense arrays, whose rows and variables keep their identity from one update to the next."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import scipy.sparse as sp

from ..instance import Instance, Vector
from ..row_split import Indices
from .form import all_sides

Self = TypeVar("Self", bound="DenseProblem")


@dataclass(frozen=True, eq=False, kw_only=True)
class DenseProblem:
    """Minimise ½ xᵀQx + pᵀx + constant subject to lower ≤ Cx ≤ upper, where C = [A; I] has the rows and bounds."""

    Q: Vector
    p: Vector
    A: Vector
    lower: Vector
    upper: Vector
    constant: float = 0.0
    labels: tuple[int, ...] = ()  # A name for each row of C. A problem outside a sequence has none.

    @property
    def n(self) -> int:
        return len(self.p)

    @property
    def m(self) -> int:
        return len(self.A)

    @cached_property
    def C(self) -> Vector:
        return np.vstack([self.A, np.eye(self.n)])

    @cached_property
    def row_order(self) -> Indices:
        """The order of the rows in an instance file, where the equalities come first."""
        return np.argsort((self.lower != self.upper)[: self.m], kind="stable")

    @property
    def without_answer(self) -> "DenseProblem":
        """A plain DenseProblem with the same data, without what a subclass adds."""
        return DenseProblem(**{one.name: getattr(self, one.name) for one in fields(DenseProblem)})

    def to_unsorted_instance(self) -> Instance:
        """Return an instance whose rows keep their places, so that an equality is a row with two equal sides."""
        (b_lower, lb), (b, ub) = np.split(self.lower, [self.m]), np.split(self.upper, [self.m])
        Q, A = sp.csr_matrix(self.Q), sp.csr_matrix(self.A)
        return Instance(Q=Q, p=self.p, A=A, b=b, b_lower=b_lower, lb=lb, ub=ub, objective_constant=self.constant)

    def is_stored_in(self, qp: Instance) -> bool:
        """Return whether the instance has this problem's matrices, p and sides, with the equalities first."""
        own = self.select(self.row_order, np.arange(self.n))
        if (qp.n, qp.m) != (own.n, own.m):
            return False
        theirs = qp.Q.toarray(), qp.p, qp.A.toarray(), *all_sides(qp)
        return all(map(np.array_equal, (own.Q, own.p, own.A, own.lower, own.upper), theirs))

    def select(self: Self, rows: Indices, columns: Indices) -> Self:
        """Return the problem on these rows of A and these variables, in this order."""
        return replace(self, **self._selection(rows, columns, np.concatenate([rows, self.m + columns])))

    def _selection(self, rows: Indices, columns: Indices, constraints: Indices) -> dict[str, Any]:
        return {
            "Q": self.Q[np.ix_(columns, columns)],
            "p": self.p[columns],
            "A": self.A[np.ix_(rows, columns)],
            "lower": self.lower[constraints],
            "upper": self.upper[constraints],
            "labels": self.labels and tuple(self.labels[index] for index in constraints),
        }

    def indices_of(self, labels: list[int]) -> tuple[Indices, Indices]:
        """Return the indices of the rows, and of the variables, that have these labels."""
        indices = np.array([self.labels.index(label) for label in labels], dtype=np.intp)
        return indices[indices < self.m], indices[indices >= self.m] - self.m

    def shared_with(self: Self, other: "DenseProblem") -> Self:
        """Return the part of this problem that the other one has too."""
        if self.labels == other.labels:
            return self
        return self.select(*self.indices_of([label for label in self.labels if label in other.labels]))
