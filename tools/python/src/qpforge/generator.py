"""The class Generator, which builds any range of an instance's rows with no file and no communication."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from . import _core
from .errors import InputError
from .from_core import VECTORS, Arrays, blocks_from, claims_from, matrix_from
from .instance import Matrix, Status, Vector
from .keywords import named_files, native_recipe, normalise_keywords, takes_options
from .options import Options
from .ranges import clip_range

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False, kw_only=True)
class VariableRows:
    """The part of an instance that belongs to a range of variables. A vector that the instance lacks is None.

    Attributes:
        Q: These variables' rows of Q, with all n columns.
        p, lb, ub, eigenvalues: The same range of each of the problem's vectors.
        x, z: The same range of the known answer, and of the multipliers of the bounds.
        ray: The same range of the direction that proves the problem unbounded.
        objective: These variables' share of the optimal value, or None if there is no optimum.
        objective_constant: Their share of the problem's constant, which `objective` includes.
    """

    Q: Matrix
    p: Vector
    objective: float | None
    objective_constant: float
    lb: Vector | None = None
    ub: Vector | None = None
    eigenvalues: Vector | None = None
    x: Vector | None = None
    z: Vector | None = None
    ray: Vector | None = None


@dataclass(eq=False, kw_only=True)
class ConstraintRows:
    """The part of an instance that belongs to a range of constraints. A vector that the instance lacks is None.

    Attributes:
        A: These rows of A, with all n columns.
        b, b_lower: Their upper and lower sides.
        lam: Their multipliers in the known answer.
        ray: Their entries of the certificate that proves the problem infeasible.
    """

    A: Matrix
    b: Vector
    b_lower: Vector | None = None
    lam: Vector | None = None
    ray: Vector | None = None


class Generator:
    """Builds any range of the rows that `generate` gives, so that each rank of a solver can make its own share.

    The cost follows the entries asked for, not n. Threads that share a Generator take turns. A forked child can go on
    using it. A pickle holds only the recipe, so the copy reads again any files that the recipe names.

    Attributes:
        n, m, equalities, claims, blocks: The same as those of the whole Instance.
        status, exact, primal_unique, dual_unique: The same as those of its Solution.
    """

    @takes_options
    def __init__(self, **options: Unpack[Options]) -> None:
        """Prepare the instance that `generate` makes of the same options. A bad option raises InputError."""
        keywords = normalise_keywords(options)
        native = _core.Generator(native_recipe(keywords))
        facts = native.description
        self._native: _core.Generator | None = native
        # A pickled copy may work in another folder.
        self._keywords = keywords | {name: str(Path(file).absolute()) for name, file in named_files(keywords).items()}
        self._stored_recipe = facts.recipe  # This holds a hash of each vector, problem and answer that was given.
        assert facts.claims
        self.n, self.m, self.equalities = facts.n, facts.m, facts.equalities
        self.status = cast(Status, facts.claims.status.name)
        self.exact = facts.claims.exact
        self.primal_unique, self.dual_unique = facts.claims.primal_unique, facts.claims.dual_unique
        self.claims, self.blocks = claims_from(facts.claims), blocks_from(facts.blocks)
        for message in native.warnings:
            warnings.warn(message, stacklevel=2)

    def variables(self, rows: range | slice) -> VariableRows:
        """Return these rows of Q, with the same entries of every vector of length n.

        `rows` is a range or a slice with step 1. As with a slice, a range that reaches beyond n ends there.
        """
        part = clip_range(rows, self.n)
        arrays, objective, constant = self._build_if_needed().variables(part.start, part.stop)
        Q = matrix_from(arrays, "Q", self.n)
        share = objective if self.status == "optimal" else None
        return VariableRows(Q=Q, objective=share, objective_constant=constant, **vectors_in(arrays))

    def constraints(self, rows: range | slice) -> ConstraintRows:
        """Return these rows of A, with the same entries of every vector of length m.

        `rows` is a range or a slice with step 1, and ends at m at the latest. Rows before `equalities` have Ax = b.
        """
        part = clip_range(rows, self.m)
        arrays = self._build_if_needed().constraints(part.start, part.stop)
        return ConstraintRows(A=matrix_from(arrays, "A", self.n), **vectors_in(arrays))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": None}

    def _build_if_needed(self) -> _core.Generator:
        """Return the compiled generator, which a copy builds here at its first use.

        It is not built in unpickling, where an error would kill a pool's worker and hang the pool.
        """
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
