"""Any range of an instance's rows, with no file and no messages."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from . import _core
from .errors import InputError
from .from_core import VECTORS, Arrays, blocks_from, claims_from, matrix_from
from .instance import Matrix, Status, Vector
from .keywords import checked_keywords, named_files, native_recipe, takes_options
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

    The cost follows the entries asked for, not n. Threads that share a Generator take turns. A forked child
    can go on using it. A pickle holds only the recipe, so the copy reads any files that the recipe names again.
    """

    @takes_options
    def __init__(self, **options: Unpack[Options]) -> None:
        keywords = checked_keywords(options)
        native = _core.Generator(native_recipe(keywords))
        facts = native.description
        self._native: _core.Generator | None = native
        # A pickled copy may work in another folder.
        self._keywords = keywords | {name: str(Path(file).absolute()) for name, file in named_files(keywords).items()}
        self._stored_recipe = facts.recipe  # It has a hash of each vector, problem and answer.
        assert facts.claims
        self.n, self.m, self.equalities = facts.n, facts.m, facts.equalities
        self.status = cast(Status, facts.claims.status.name)
        self.exact = facts.claims.exact
        self.primal_unique, self.dual_unique = facts.claims.primal_unique, facts.claims.dual_unique
        self.claims, self.blocks = claims_from(facts.claims), blocks_from(facts.blocks)
        for caution in native.warnings:
            warnings.warn(caution, stacklevel=2)

    def variables(self, rows: range | slice) -> VariableRows:
        """As with a slice, a range ends where its matrix does."""
        part = clipped(rows, self.n)
        arrays, objective, constant = self._built().variables(part.start, part.stop)
        Q = matrix_from(arrays, "Q", self.n)
        share = objective if self.status == "optimal" else None
        return VariableRows(Q=Q, objective=share, objective_constant=constant, **vectors_in(arrays))

    def constraints(self, rows: range | slice) -> ConstraintRows:
        """Rows before `equalities` have Ax = b."""
        part = clipped(rows, self.m)
        arrays = self._built().constraints(part.start, part.stop)
        return ConstraintRows(A=matrix_from(arrays, "A", self.n), **vectors_in(arrays))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": None}

    def _built(self) -> _core.Generator:
        """A copy is built at its first use: an error in unpickling would kill a pool's worker and hang the pool."""
        if self._native is None:
            native = _core.Generator(native_recipe(self._keywords))
            ours, theirs = self._stored_recipe, native.description.recipe
            if changed := sorted({name for name, _ in ours.items() ^ theirs.items()}):
                raise InputError(
                    "this copy of a Generator would give another instance than the original, as a file that it reads "
                    f"has changed; the recipes differ in {', '.join(changed)}"
                )
            self._native = native
        return self._native


def vectors_in(arrays: Arrays) -> dict[str, Any]:
    return {name: arrays[path] for name, path in VECTORS.items() if path in arrays}
