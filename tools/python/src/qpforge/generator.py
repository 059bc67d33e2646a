"""Any range of an instance's rows, with no file and no messages."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from . import _core
from .from_core import VECTORS, Arrays, blocks_from, claims_from, matrix_from
from .instance import Matrix, Status, Vector
from .keywords import checked_keywords, native_recipe, takes_options
from .options import Options
from .ranges import clipped

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False, kw_only=True)
class VariableRows:
    """Some rows of Q, with all n columns, and what belongs to those variables. None where the instance has none."""

    Q: Matrix
    p: Vector
    objective: float | None  # These variables' share of the optimal value, if there is one.
    objective_constant: float  # Their share of the problem's constant, which `objective` includes.
    lb: Vector | None = None
    ub: Vector | None = None
    eigenvalues: Vector | None = None
    x: Vector | None = None
    z: Vector | None = None
    ray: Vector | None = None


@dataclass(eq=False, kw_only=True)
class ConstraintRows:
    """Some rows of A, with all n columns, and what belongs to those constraints."""

    A: Matrix
    b: Vector
    b_lower: Vector | None = None
    lam: Vector | None = None
    ray: Vector | None = None


class Generator:
    """Gives any range of the rows that `generate` gives, so each rank of a solver can build its own share.

    The cost follows the entries asked for, not n. Threads that share a Generator take turns.
    """

    @takes_options
    def __init__(self, **options: Unpack[Options]) -> None:
        self._native = _core.Generator(native_recipe(checked_keywords(options)))
        facts = self._native.description
        assert facts.claims
        self.n, self.m, self.equalities = facts.n, facts.m, facts.equalities
        self.status = cast(Status, facts.claims.status.name)
        self.exact = facts.claims.exact
        self.primal_unique, self.dual_unique = facts.claims.primal_unique, facts.claims.dual_unique
        self.claims, self.blocks = claims_from(facts.claims), blocks_from(facts.blocks)
        for caution in self._native.warnings:
            warnings.warn(caution, stacklevel=2)

    def variables(self, rows: range | slice) -> VariableRows:
        """As with a slice, a range ends where its matrix does."""
        part = clipped(rows, self.n)
        arrays, objective, constant = self._native.variables(part.start, part.stop)
        Q = matrix_from(arrays, "Q", self.n)
        share = objective if self.status == "optimal" else None
        return VariableRows(Q=Q, objective=share, objective_constant=constant, **vectors_in(arrays))

    def constraints(self, rows: range | slice) -> ConstraintRows:
        """Rows before `equalities` have Ax = b."""
        part = clipped(rows, self.m)
        arrays = self._native.constraints(part.start, part.stop)
        return ConstraintRows(A=matrix_from(arrays, "A", self.n), **vectors_in(arrays))


def vectors_in(arrays: Arrays) -> dict[str, Any]:
    return {name: arrays[path] for name, path in VECTORS.items() if path in arrays}
