"""A problem and its answer, in memory."""

from __future__ import annotations

import shlex
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp

from .blocks import Blocks, views
from .claims import Claims
from .cvxpy_form import cvxpy_problem, point_in
from .errors import InputError
from .keywords import checked_keywords, command_words
from .names import Names
from .osqp_form import OsqpForm, osqp_form, split_multipliers
from .row_split import RowSplit

if TYPE_CHECKING:
    import cvxpy
    import qpsolvers

Vector: TypeAlias = npt.NDArray[np.float64]
Matrix: TypeAlias = "sp.csr_matrix[np.float64]"
Status: TypeAlias = Literal["optimal", "infeasible", "unbounded"]


@dataclass(eq=False, kw_only=True)
class Solution:
    """At an optimum Qx + p + Aᵀ lam + z = 0, with lam and z ≤ 0 at a lower side and ≥ 0 at an upper one."""

    status: Status = "optimal"
    x: Vector | None = None
    lam: Vector | None = None
    z: Vector | None = None
    ray: Vector | None = None
    objective: float | None = None
    exact: bool = False
    primal_unique: bool = False
    dual_unique: bool = False
    objective_error_bound: float | None = None  # Of a planted optimum that is not exact.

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
            if split := RowSplit.carried_by(problem):
                answer.lam = split.joined_multipliers(answer.lam)
            answer.z = np.array(solution.z_box, dtype=float) if bounded else None
        return answer

    @classmethod
    def from_osqp(cls, instance: Instance, x: npt.ArrayLike, y: npt.ArrayLike | None = None) -> Solution:
        """From an answer to `instance.to_osqp()`, where Px + q + Aᵀy = 0."""
        lam, z = (None, None) if y is None else split_multipliers(instance, y)
        return cls(x=np.array(x, dtype=float), lam=lam, z=z)

    @classmethod
    def from_cvxpy(cls, instance: Instance, problem: cvxpy.Problem) -> Solution:
        """From `instance.to_cvxpy()`, once it is solved. A verdict of infeasible or unbounded comes with no ray."""
        verdict = str(problem.status).removesuffix("_inaccurate")
        if verdict in ("infeasible", "unbounded"):
            return cls(status="infeasible" if verdict == "infeasible" else "unbounded")
        return cls.from_osqp(instance, *point_in(instance, problem))


@dataclass(eq=False, kw_only=True)
class Instance:
    """Minimise ½ xᵀQx + pᵀx + objective_constant subject to b_lower ≤ Ax ≤ b and lb ≤ x ≤ ub.

    The first `equalities` rows have Ax = b, whatever `b_lower` holds there.
    """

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
    b_lower: Vector | None = None
    objective_constant: float = 0.0
    blocks: Blocks = Blocks()  # noqa: RUF009  A class-level default also serves an older pickle.
    claims: Claims = Claims()  # noqa: RUF009
    recipe: dict[str, Any] | None = None  # The keywords of `generate` that made it.
    names: Names = Names()  # noqa: RUF009

    @property
    def n(self) -> int:
        return int(self.Q.shape[1])

    @property
    def m(self) -> int:
        return int(self.A.shape[0])

    def row_sides(self) -> tuple[Vector, Vector]:
        """The l and u of l ≤ Ax ≤ u, which are equal on an equality."""
        upper = np.array(self.b, dtype=float)
        lower = np.full(self.m, -np.inf) if self.b_lower is None else np.array(self.b_lower, dtype=float)
        lower[: self.equalities] = upper[: self.equalities]
        return lower, upper

    def objective_at(self, x: npt.ArrayLike) -> float:
        """With the constant, which a solver's own value lacks."""
        self.refuse_if_partial()
        point = np.asarray(x, dtype=float)
        return float((np.asarray(self.Q @ point) / 2 + self.p) @ point + self.objective_constant)

    def view_variables(self, values: npt.ArrayLike) -> dict[str, npt.NDArray[Any]]:
        """A vector such as x or lb by block, with no copy: `qp.view_variables(x)["states"][stage, state]`."""
        self.refuse_if_partial()
        return views(self.blocks.variables, values, self.n, "variables")

    def view_rows(self, values: npt.ArrayLike) -> dict[str, npt.NDArray[Any]]:
        """The same for a vector such as lam or b."""
        self.refuse_if_partial()
        return views(self.blocks.rows, values, self.m, "rows")

    def to_qpsolvers(self, *, dense: bool = False, free_rows: bool = True) -> qpsolvers.Problem:
        """The same problem, less the constant, for `qpsolvers.solve_problem`. Solvers such as quadprog need `dense`.

        G holds the upper sides, then the lower sides negated. `Solution.from_qpsolvers` joins their multipliers again.
        A row with no side has h = +∞, which SCS cannot take; `free_rows=False` leaves it out.
        """
        import qpsolvers  # It imports every installed solver, which takes a second.

        self.refuse_if_partial()

        def convert(matrix: Matrix) -> Vector | sp.csc_matrix[np.float64]:
            return matrix.toarray() if dense else matrix.tocsc()

        rows, sides, k, split = self.A, self.b, self.equalities, None
        if self.b_lower is not None or not (free_rows or np.isfinite(sides).all()):
            lower, upper = self.row_sides()
            split = RowSplit.of_sides(lower, upper, free_rows=free_rows)
            rows, sides, k = split.split_matrix(sp.csr_matrix(rows)), split.split_sides(lower, upper), split.equalities
        G, h = (convert(rows[k:]), sides[k:].copy()) if k < len(sides) else (None, None)
        A, b = (convert(rows[:k]), sides[:k].copy()) if k > 0 else (None, None)
        lb, ub = (None if bound is None else bound.copy() for bound in (self.lb, self.ub))
        problem = qpsolvers.Problem(convert(self.Q), self.p.copy(), G, h, A, b, lb, ub)
        if split:
            split.attach_to(problem)
        return problem

    def to_osqp(self) -> OsqpForm:
        """P, q, A, l and u of l ≤ Ax ≤ u, less the constant. Our rows come first, then one a bounded variable."""
        self.refuse_if_partial()
        return osqp_form(self)

    def to_cvxpy(self) -> cvxpy.Problem:
        """The same problem, with its constant. Its one variable is `problem.var_dict["x"]`."""
        self.refuse_if_partial()
        return cvxpy_problem(self)

    def command(self, output: str = "instance.h5") -> str:
        """The line for a shell that writes the instance as it was generated."""
        if self.recipe is None:
            raise InputError("the instance has no recipe")
        return shlex.join(["qpforge", "generate", *command_words(checked_keywords(self.recipe)), "-o", output])

    def refuse_if_partial(self) -> None:
        if self.partial:
            raise InputError("a range of rows is not a whole problem: load the file without `rows` and `constraints`")
