"""A problem and its answer, in memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp

from .errors import InputError

if TYPE_CHECKING:
    import qpsolvers

Vector: TypeAlias = npt.NDArray[np.float64]
Matrix: TypeAlias = "sp.csr_matrix[np.float64]"
Status: TypeAlias = Literal["optimal", "infeasible", "unbounded"]


@dataclass(eq=False, kw_only=True)
class Solution:
    """At an optimum Qx + p + Aᵀ lam + z = 0, with z ≤ 0 at a lower bound and z ≥ 0 at an upper one."""

    status: Status = "optimal"
    x: Vector | None = None
    lam: Vector | None = None
    z: Vector | None = None
    ray: Vector | None = None
    objective: float | None = None
    exact: bool = False
    primal_unique: bool = False
    dual_unique: bool = False

    @classmethod
    def from_qpsolvers(cls, solution: qpsolvers.Solution) -> Solution:
        """The point that a solver returned for `Instance.to_qpsolvers()`, whether or not it calls it optimal."""
        problem = solution.problem
        if solution.x is None:
            raise InputError("the solver returned no point")
        answer = cls(x=np.array(solution.x, dtype=float))
        by_kind = [(problem.A, solution.y), (problem.G, solution.z)]
        multipliers = [values for rows, values in by_kind if rows is not None]
        bounded = problem.lb is not None or problem.ub is not None
        if all(values is not None for values in multipliers) and not (bounded and solution.z_box is None):
            answer.lam = np.concatenate([np.empty(0), *(np.asarray(values) for values in multipliers)])
            answer.z = np.array(solution.z_box, dtype=float) if bounded else None
        return answer


@dataclass(eq=False, kw_only=True)
class Instance:
    """Minimise ½ xᵀQx + pᵀx subject to Ax ≤ b, with equality in the first `equalities` rows, and lb ≤ x ≤ ub."""

    Q: Matrix
    p: Vector
    A: Matrix
    b: Vector
    equalities: int = 0
    lb: Vector | None = None
    ub: Vector | None = None
    eigenvalues: Vector | None = None
    solution: Solution | None = None
    partial: bool = False  # Only a range of rows was loaded.

    @property
    def n(self) -> int:
        return int(self.Q.shape[1])

    @property
    def m(self) -> int:
        return int(self.A.shape[0])

    def to_qpsolvers(self, *, dense: bool = False) -> qpsolvers.Problem:
        """The same problem for `qpsolvers.solve_problem`. Solvers such as quadprog need `dense`."""
        import qpsolvers  # It imports every installed solver, which takes a second.

        if self.partial:
            raise InputError("a range of rows is not a whole problem: load the file without `rows` and `constraints`")

        def convert(matrix: Matrix) -> Vector | sp.csc_matrix[np.float64]:
            return matrix.toarray() if dense else matrix.tocsc()

        k = self.equalities
        G, h = (convert(self.A[k:]), self.b[k:].copy()) if k < self.m else (None, None)
        A, b = (convert(self.A[:k]), self.b[:k].copy()) if k > 0 else (None, None)
        lb, ub = (None if bound is None else bound.copy() for bound in (self.lb, self.ub))
        return qpsolvers.Problem(convert(self.Q), self.p.copy(), G, h, A, b, lb, ub)
