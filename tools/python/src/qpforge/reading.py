"""The functions `load`, `load_solution` and `info`, which read instance and solution files."""

import os
from dataclasses import dataclass
from typing import Any

from . import _core
from .blocks import Blocks
from .claims import Claims
from .errors import ResourceError
from .from_core import VECTORS, Arrays, blocks_from, claims_from, instance_from, recipe_from, solution_from
from .instance import Instance, Solution, Status
from .keywords import DECLARED, keyword_for
from .ranges import clip_range
from .single_precision import SinglePrecision
from .stored import StoredFile

BYTES_PER_ENTRY = 12
BYTES_PER_ROW = 32
SURELY_AVAILABLE = 1e6  # Loading so many bytes is quicker than asking the system how much memory is free.


@dataclass(frozen=True, eq=False, kw_only=True)
class Info:
    """What a file says of itself. `info` does not test these statements, but `verify` does.

    Attributes:
        format_version: The version of the file format.
        n, m, equalities: The numbers of variables, of rows of A, and of leading rows that are equalities.
        nnz_q, nnz_a: The numbers of stored entries of Q and of A.
        status, objective: The status and the optimal value of the stored solution, or None if there is none.
        claims, blocks: The same as those of the Instance.
        recipe: The keywords that generate the instance again, or None.
        single_precision: Whether the numbers survive a cast to float32. It is None if the file is too large to read in
            a moment, or if its numbers cannot be read. `verify` then tells.
    """

    format_version: int
    n: int
    m: int
    equalities: int
    nnz_q: int
    nnz_a: int
    status: Status | None
    objective: float | None
    claims: Claims
    blocks: Blocks
    recipe: dict[str, Any] | None
    single_precision: SinglePrecision | None = None


def load(
    path: str | os.PathLike[str], *, rows: range | slice | None = None, constraints: range | slice | None = None
) -> Instance:
    """Read a file, or a range of its rows, and return the Instance.

    If only one range is given, it serves for both. As with a slice, a range ends where its matrix does. An instance
    that lacks some rows has `partial` set.

    Args:
        path: An instance file, or anything that `qpforge import` reads. The latter is parsed whole, even for a range.
        rows: The rows of Q to read, with the same entries of every vector of length n.
        constraints: The rows of A to read, with the same entries of every vector of length m.

    Raises:
        FileNotFoundError: The file is not there.
        InputError: The file is damaged or unfinished.
        ResourceError: What is asked for does not fit the memory.
    """
    with StoredFile(path, in_parts=True) as file:
        Q, A = file.matrices()
        q_rows = clip_range(constraints if rows is None else rows, Q.rows)
        a_rows = clip_range(rows if constraints is None else constraints, A.rows)
        parts = (Q, q_rows), (A, a_rows)
        needed = sum(BYTES_PER_ENTRY * matrix.entries_in(part) + BYTES_PER_ROW * len(part) for matrix, part in parts)
        refuse_if_too_large(path, needed, "; read a part with rows=range(start, stop)")
        claims = file.description.claims
        by_constraint = ("b", "b_lower", "lam", "ray" if claims and claims.status.name == "infeasible" else "")
        arrays = Q.arrays(q_rows) | A.arrays(a_rows)
        for name, dataset in VECTORS.items():
            if dataset in file.lengths:
                part = a_rows if name in by_constraint else q_rows
                arrays[dataset] = file.read(dataset, part.start, part.stop)
        names = file.names(q_rows, a_rows)
    instance = instance_from(file.description, arrays)
    instance.names = names
    instance.equalities = min(max(instance.equalities - a_rows.start, 0), len(a_rows))
    instance.partial = len(q_rows) < Q.rows or len(a_rows) < A.rows
    instance.recipe = recipe_from(file.description, {} if instance.partial else arrays)
    return instance


def load_solution(path: str | os.PathLike[str]) -> Solution:
    """Return the Solution in a solution file, or the known answer in an instance file without its matrices."""
    with StoredFile(path, solution_only=True, in_parts=True) as file:
        assert file.description.claims
        return solution_from(file.description.claims, read_vectors(file, list(file.lengths)))


def info(path: str | os.PathLike[str]) -> Info:
    """Return the sizes, claims and recipe of an instance file of any size as an Info, without loading its matrices."""
    with StoredFile(path, in_parts=True) as file:
        facts = file.description
        Q, A = file.matrices()
        named = {keyword_for(name) for name in facts.recipe}
        own = [path for name, path in VECTORS.items() if name in named & DECLARED.keys() and path in file.lengths]
        recipe = recipe_from(facts, read_vectors(file, own))
        single_precision = file.single_precision_if_quick()
    solution = solution_from(facts.claims, {}) if facts.claims else None
    return Info(
        format_version=facts.format_version,
        n=facts.n,
        m=facts.m,
        equalities=facts.equalities,
        nnz_q=Q.entries,
        nnz_a=A.entries,
        status=solution.status if solution else None,
        objective=solution.objective if solution else None,
        claims=claims_from(facts.claims),
        blocks=blocks_from(facts.blocks),
        recipe=recipe,
        single_precision=single_precision,
    )


def read_vectors(file: StoredFile, datasets: list[str]) -> Arrays:
    refuse_if_too_large(file.path, 8 * sum(file.lengths[dataset] for dataset in datasets))
    return {dataset: file.read(dataset) for dataset in datasets}


def refuse_if_too_large(path: str | os.PathLike[str], needed: int, advice: str = "") -> None:
    if needed > SURELY_AVAILABLE and needed > (available := _core.available_memory()):
        raise ResourceError(
            f"{path}: loading needs {needed / 2**30:.1f} GiB and {available / 2**30:.1f} GiB are available{advice}"
        )
