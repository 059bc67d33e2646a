"""A small dense problem with its known answer, which can be edited and then planted again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..instance import Instance, Solution, Status, Vector
from ..row_split import Indices
from ..solvers.dense_problem import DenseProblem
from ..solvers.form import all_sides
from .rational import Rationals, dot, odd_parts, product, rational, to_doubles


@dataclass(frozen=True, eq=False, kw_only=True)
class Planted(DenseProblem):
    """A problem with its optimum, or with the ray that proves it infeasible or unbounded."""

    status: Status
    x: Vector  # An optimum, or a feasible point of an unbounded problem, or 0 for an infeasible one.
    y: Vector  # The multipliers of C, or the Farkas ray of an infeasible problem, or 0 for an unbounded one.
    ray: Vector  # The ray of descent of an unbounded problem, or else 0.

    @classmethod
    def from_instance(cls, qp: Instance) -> Planted:
        known = qp.solution
        assert known is not None
        (lower, upper), n, status = all_sides(qp), qp.n, known.status

        def given(values: Any, length: int = n) -> Vector:
            return np.zeros(length) if values is None else np.array(values, dtype=float)

        on_rows = {"optimal": known.lam, "infeasible": known.ray, "unbounded": None}[status]
        return cls(
            status=status,
            Q=sp.csr_matrix(qp.Q).toarray(),
            p=given(qp.p),
            A=sp.csr_matrix(qp.A).toarray(),
            lower=lower,
            upper=upper,
            x=given(None if status == "infeasible" else known.x),
            y=np.concatenate([given(on_rows, qp.m), given(None if status == "unbounded" else known.z)]),
            ray=given(known.ray if status == "unbounded" else None),
            constant=qp.objective_constant,
        )

    @cached_property
    def values(self) -> Rationals:
        """The exact product Cx."""
        return np.concatenate([product(self.A, self.x), rational(self.x)])

    @cached_property
    def multiplier_sides(self) -> Vector:
        """The side that each multiplier belongs to: lower where y < 0, upper where y > 0, and 0 where y = 0."""
        return np.where(self.y < 0, self.lower, np.where(self.y > 0, self.upper, 0.0))

    @cached_property
    def gain(self) -> Fraction:
        """The exact −yᵀ(multiplier_sides), which is positive for a Farkas ray, or −1 if such a side is infinite."""
        return -dot(self.y, self.multiplier_sides) if np.isfinite(self.multiplier_sides).all() else Fraction(-1)

    @cached_property
    def gradient_terms(self) -> Rationals:
        """The exact value of Qx + Cᵀy, which is −p at an optimum and 0 for a Farkas ray."""
        return product(np.hstack([self.Q, self.C.T]), np.concatenate([self.x, self.y]))

    @cached_property
    def objective(self) -> float:
        if self.status != "optimal":
            return np.inf if self.status == "infeasible" else -np.inf
        halved: Rationals = product(self.Q, self.x) / 2 + rational(self.p)
        return float((halved * rational(self.x)).sum() + Fraction(self.constant))

    @cached_property
    def instance(self) -> Instance:
        """The problem as an Instance, with the equalities first. It has the answer, and makes no other claim."""
        equal, rows, bounds = (self.lower == self.upper)[: self.m], self.row_order, slice(self.m, None)
        lb, ub, on_rows = self.lower[bounds], self.upper[bounds], self.y[rows]
        has_bounds = np.isfinite([lb, ub]).any()
        z = self.y[bounds] if has_bounds else None
        solution = {
            "optimal": Solution(x=self.x, lam=on_rows, z=z),
            "infeasible": Solution(status="infeasible", ray=on_rows, z=z),
            "unbounded": Solution(status="unbounded", x=self.x, ray=self.ray),
        }[self.status]
        return Instance(
            Q=sp.csr_matrix(self.Q),
            p=self.p,
            A=sp.csr_matrix(self.A[rows]),
            b=self.upper[rows],
            b_lower=self.lower[rows] if np.isfinite(self.lower[: self.m][~equal]).any() else None,
            equalities=int(equal.sum()),
            lb=lb if has_bounds else None,
            ub=ub if has_bounds else None,
            objective_constant=self.constant,
            solution=replace(solution, objective=self.objective),
        )

    def _selection(self, rows: Indices, columns: Indices, constraints: Indices) -> dict[str, Any]:
        """Select the answer's entries with the data's. The answer is not planted again."""
        answer = {"x": self.x[columns], "y": self.y[constraints], "ray": self.ray[columns]}
        return super()._selection(rows, columns, constraints) | answer

    def replant(self, **changes: Any) -> Planted:
        """Return the problem with another Q, A, x, y or ray, and with the rest changed so that the answer holds.

        Every slack stays, but a side with a multiplier becomes tight. At an optimum p becomes −(Qx + Cᵀy), to the
        nearest double. In an infeasible problem one row of A and its sides change instead.
        """
        changed = replace(self, **changes)
        if self.status == "infeasible":
            return changed._restore_farkas_ray(self.gain)
        values, is_equality = to_doubles(changed.values), self.lower == self.upper
        lower, upper = (self._shift_sides(sides, changed.values) for sides in (self.lower, self.upper))
        return replace(
            changed,
            p=0.0 - to_doubles(changed.gradient_terms) if self.status == "optimal" else self.p,
            lower=np.where(is_equality | (changed.y < 0), values, np.minimum(lower, values)),
            upper=np.where(is_equality | (changed.y > 0), values, np.maximum(upper, values)),
        )

    def _shift_sides(self, sides: Vector, values: Rationals) -> Vector:
        """Return the sides, each moved by as much as its row's entry of Cx moves to reach `values`."""
        moved, shifted = np.isfinite(sides) & (values != self.values), sides.copy()
        shifted[moved] = to_doubles(rational(sides[moved]) + values[moved] - self.values[moved])
        return shifted

    def _restore_farkas_ray(self, gain: Fraction) -> Planted:
        """Change one row with y ≠ 0 so that Cᵀy = 0 again, and its sides so that the Farkas ray has this gain."""
        if not (conflict := np.flatnonzero(self.y[: self.m])).size or not np.isfinite(self.multiplier_sides).all():
            return self
        # The row with the least odd factor in its multiplier is chosen, since a power of two divides exactly.
        row = min(conflict[::-1], key=lambda row: abs(odd_parts(self.y[row : row + 1])[0][0]))
        weight, A, lower, upper = Fraction(self.y[row]), self.A.copy(), self.lower.copy(), self.upper.copy()
        A[row] = to_doubles(rational(A[row]) - self.gradient_terms / weight)
        for sides in (lower, upper):
            if np.isfinite(sides[row]):
                sides[row] = float(Fraction(sides[row]) + (self.gain - gain) / weight)
        return replace(self, A=A, lower=lower, upper=upper)
