"""The classes Instance and Solution, which hold a problem and its answer in memory."""

from __future__ import annotations

import shlex
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp

from .blocks import Blocks, split_into_blocks
from .claims import Claims
from .cvxpy_form import cvxpy_problem, read_point
from .errors import InputError
from .keywords import command_words, normalise_keywords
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
    """An answer to a problem: the known one of an Instance, or a solver's. A vector that it lacks is None.

    At an optimum Qx + p + Aᵀ lam + z = 0, with lam and z ≤ 0 at a lower side and ≥ 0 at an upper one.

    Attributes:
        status: "optimal", "infeasible" or "unbounded".
        x: The optimum, or a feasible point of an unbounded problem.
        lam: The multipliers of the rows of A.
        z: The multipliers of the bounds, if there are bounds.
        ray: The proof that there is no optimum. For an infeasible problem it is a Farkas certificate with one entry for
            each row, and `z` holds the share of the bounds. For an unbounded one it is a direction of descent.
        objective: The optimal value, with the constant. It is +∞ for an infeasible instance, and -∞ for an unbounded
            one.
        exact: True if the KKT residuals of the stored doubles are 0.0 in any order of summation.
        primal_unique: True only if x is guaranteed to be unique. Compare a solver's x with this one only then.
        dual_unique: True only if the multipliers are guaranteed to be unique.
        objective_error_bound: How far `objective` can be from the optimal value, in a twin that is not exact.
    """

    status: Status = "optimal"
    x: Vector | None = None
    lam: Vector | None = None
    z: Vector | None = None
    ray: Vector | None = None
    objective: float | None = None
    exact: bool = False
    primal_unique: bool = False
    dual_unique: bool = False
    objective_error_bound: float | None = None

    @classmethod
    def from_qpsolvers(cls, solution: qpsolvers.Solution) -> Solution:
        """Return the point that a solver gave for `Instance.to_qpsolvers()`, whether or not it calls it optimal.

        The result has one multiplier for each of our rows, or none at all if the solver left any out. Raise InputError
        if the solver gave no point.
        """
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
                answer.lam = split.join_multipliers(answer.lam)
            answer.z = np.array(solution.z_box, dtype=float) if bounded else None
        return answer

    @classmethod
    def from_osqp(cls, instance: Instance, x: npt.ArrayLike, y: npt.ArrayLike | None = None) -> Solution:
        """Return the Solution for an answer x, y to `instance.to_osqp()`, where Px + q + Aᵀy = 0.

        y is split into `lam` and `z`. Without y the result has x alone.
        """
        lam, z = (None, None) if y is None else split_multipliers(instance, y)
        return cls(x=np.array(x, dtype=float), lam=lam, z=z)

    @classmethod
    def from_cvxpy(cls, instance: Instance, problem: cvxpy.Problem) -> Solution:
        """Return the Solution that `problem` holds, which is a model from `instance.to_cvxpy()` that has been solved.

        If the model is infeasible or unbounded, the result has that status and no ray.
        """
        verdict = str(problem.status).removesuffix("_inaccurate")
        if verdict in ("infeasible", "unbounded"):
            return cls(status="infeasible" if verdict == "infeasible" else "unbounded")
        return cls.from_osqp(instance, *read_point(instance, problem))


@dataclass(eq=False, kw_only=True)
class Instance:
    """A convex QP, with its answer if that is known.

    Minimise ½ xᵀQx + pᵀx + objective_constant subject to b_lower ≤ Ax ≤ b and lb ≤ x ≤ ub. The first `equalities` rows
    have Ax = b, whatever `b_lower` holds there.

    Attributes:
        Q, A: SciPy CSR matrices. Q holds both triangles.
        p, b: The linear cost, and the upper sides of the rows.
        b_lower, lb, ub: The lower sides of the rows, and the bounds. Each is None if the problem has none.
        eigenvalues: The eigenvalues of Q in any order, if they were prescribed.
        solution: The known answer, or None.
        claims: What is known of Q, A and the active set.
        blocks: Which variables and rows belong together, in a structured family.
        names: What an imported file calls the variables and rows.
        recipe: The keywords of `generate` that make the instance, or None.
        partial: True if `load` read only a range of rows. Such an instance cannot be converted or saved.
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
    partial: bool = False
    b_lower: Vector | None = None
    objective_constant: float = 0.0
    blocks: Blocks = Blocks()  # noqa: RUF009  A class-level default also serves an older pickle.
    claims: Claims = Claims()  # noqa: RUF009
    recipe: dict[str, Any] | None = None
    names: Names = Names()  # noqa: RUF009

    @property
    def n(self) -> int:
        """The number of variables."""
        return int(self.Q.shape[1])

    @property
    def m(self) -> int:
        """The number of rows of A."""
        return int(self.A.shape[0])

    def row_sides(self) -> tuple[Vector, Vector]:
        """Return new arrays l and u such that the rows are l ≤ Ax ≤ u. The two are equal on an equality."""
        upper = np.array(self.b, dtype=float)
        lower = np.full(self.m, -np.inf) if self.b_lower is None else np.array(self.b_lower, dtype=float)
        lower[: self.equalities] = upper[: self.equalities]
        return lower, upper

    def objective_at(self, x: npt.ArrayLike) -> float:
        """Return ½ xᵀQx + pᵀx + objective_constant. A solver's own value lacks the constant."""
        self.refuse_if_partial()
        point = np.asarray(x, dtype=float)
        return float((np.asarray(self.Q @ point) / 2 + self.p) @ point + self.objective_constant)

    def view_variables(self, values: npt.ArrayLike) -> dict[str, npt.NDArray[Any]]:
        """Split a vector of length n, such as x or lb, into one array for each block of variables, with no copy.

        The arrays are returned by name, as in `qp.view_variables(x)["states"][stage, state]`. Raise InputError if the
        instance has no blocks.
        """
        self.refuse_if_partial()
        return split_into_blocks(self.blocks.variables, values, self.n, "variables")

    def view_rows(self, values: npt.ArrayLike) -> dict[str, npt.NDArray[Any]]:
        """Split a vector of length m, such as lam or b, into one array for each block of rows, with no copy.

        The arrays are returned by name. Raise InputError if the rows have no blocks.
        """
        self.refuse_if_partial()
        return split_into_blocks(self.blocks.rows, values, self.m, "rows")

    def to_qpsolvers(self, *, dense: bool = False, free_rows: bool = True) -> qpsolvers.Problem:
        """Return the problem without its constant, as a qpsolvers.Problem for `qpsolvers.solve_problem`.

        G holds the upper sides, then the lower sides negated. `Solution.from_qpsolvers` joins their multipliers again.

        Args:
            dense: Give dense matrices, which solvers such as quadprog need, and not CSC.
            free_rows: Keep a row that has no side, with h = +∞. SCS cannot take that, so it needs False.
        """
        import qpsolvers  # This is imported late, since it loads every installed solver, which takes a second.

        self.refuse_if_partial()

        def convert(matrix: Matrix) -> Vector | sp.csc_matrix[np.float64]:
            return matrix.toarray() if dense else matrix.tocsc()

        rows, sides, k, split = self.A, self.b, self.equalities, None
        if self.b_lower is not None or not (free_rows or np.isfinite(sides).all()):
            lower, upper = self.row_sides()
            split = RowSplit.from_sides(lower, upper, free_rows=free_rows)
            rows, sides, k = split.split_matrix(sp.csr_matrix(rows)), split.split_sides(lower, upper), split.equalities
        G, h = (convert(rows[k:]), sides[k:].copy()) if k < len(sides) else (None, None)
        A, b = (convert(rows[:k]), sides[:k].copy()) if k > 0 else (None, None)
        lb, ub = (None if bound is None else bound.copy() for bound in (self.lb, self.ub))
        problem = qpsolvers.Problem(convert(self.Q), self.p.copy(), G, h, A, b, lb, ub)
        if split:
            split.attach_to(problem)
        return problem

    def to_osqp(self) -> OsqpForm:
        """Return the problem without its constant, as the P, q, A, l and u that OSQP takes.

        In l ≤ Ax ≤ u our rows come first, and then one row for each variable that has a bound.
        """
        self.refuse_if_partial()
        return osqp_form(self)

    def to_cvxpy(self) -> cvxpy.Problem:
        """Return the problem with its constant, as a cvxpy.Problem whose one variable is `problem.var_dict["x"]`."""
        self.refuse_if_partial()
        return cvxpy_problem(self)

    def command(self, output: str = "instance.h5") -> str:
        """Return the shell command that writes the instance, as it was generated, to the file `output`.

        Raise InputError if the instance has no recipe.
        """
        if self.recipe is None:
            raise InputError("the instance has no recipe")
        return shlex.join(["qpforge", "generate", *command_words(normalise_keywords(self.recipe)), "-o", output])

    def refuse_if_partial(self) -> None:
        """Raise InputError if only a range of the instance's rows was loaded."""
        if self.partial:
            raise InputError("a range of rows is not a whole problem: load the file without `rows` and `constraints`")
