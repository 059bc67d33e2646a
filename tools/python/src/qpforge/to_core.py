"""The conversion of problems and answers to the compiled module's `Source`, through which it reads them.

An array that already has the right type and layout is not copied.
"""

from __future__ import annotations

import math
import os
from contextlib import suppress
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import scipy.sparse as sp

from . import _core
from .blocks import Block
from .claims import Activity, Claims
from .errors import InputError
from .from_core import OPTIONAL_VECTORS, SOLUTION_VECTORS, Arrays
from .instance import Instance, Solution
from .names import Names, name_lines
from .qpsolvers_form import instance_from_qpsolvers
from .stored import open_source
from .validation import check_constant, check_sizes, check_status, copy_as_csr, to_vector

if TYPE_CHECKING:
    import qpsolvers

AnyProblem: TypeAlias = "Instance | qpsolvers.Problem | str | os.PathLike[str]"


def source_of(problem: AnyProblem, *, with_names: bool = False) -> _core.Source:
    if isinstance(problem, str | os.PathLike):
        return open_source(problem)
    instance = problem if isinstance(problem, Instance) else instance_from_qpsolvers(problem)
    return instance_source(instance, with_names=with_names)


def named_source_of(problem: AnyProblem) -> _core.Source:
    """Return a source with the problem's names, or without them if they no longer fit its sizes.

    Only the functions that write a file must refuse such names.
    """
    with suppress(InputError):
        if isinstance(problem, Instance):
            return instance_source(problem, with_names=True)
    return source_of(problem)


def instance_source(instance: Instance, *, with_names: bool = False) -> _core.Source:
    """Return a view of the instance. Only the shapes are checked here, as the compiled module checks the numbers."""
    Q, A = (to_canonical_csr(name, getattr(instance, name)) for name in "QA")
    n, m = check_sizes(instance, Q, A)
    arrays: Arrays = {"/p": to_vector("p", instance.p, n), "/b": to_vector("b", instance.b, m)}
    for name, matrix in (("Q", Q), ("A", A)):
        arrays |= {
            f"/{name}/{part}": np.ascontiguousarray(getattr(matrix, part)) for part in ("data", "indices", "indptr")
        }
    for name, path in OPTIONAL_VECTORS.items():
        if (values := getattr(instance, name)) is not None:
            arrays[path] = to_vector(name, values, m if name == "b_lower" else n)
    facts = _core.Description()
    facts.equalities, facts.objective_constant = int(instance.equalities), check_constant(instance.objective_constant)
    facts.blocks = _core.Blocks(
        [*map(native_block, instance.blocks.variables)], [*map(native_block, instance.blocks.rows)]
    )
    if with_names and instance.names != Names():
        facts.set_name_lines(name_lines(instance.names, n, m), n, m)
    if instance.solution:
        facts.claims = native_claims(instance.solution, instance.claims)
        arrays |= solution_arrays(instance.solution, n, m)
    return _core.view_arrays("the instance", facts, arrays)


def solution_source(solution: Solution, n: int | None = None, m: int | None = None) -> _core.Source:
    facts = _core.Description()
    facts.claims = native_claims(solution, Claims())
    return _core.view_arrays("the answer", facts, solution_arrays(solution, n, m))


def to_canonical_csr(name: str, matrix: Any) -> Any:
    """Return the matrix itself if it is float64 CSR with sorted, distinct columns, and otherwise such a copy."""
    is_csr = isinstance(matrix, sp.csr_matrix | sp.csr_array)
    return (
        matrix if is_csr and matrix.dtype == np.float64 and matrix.has_canonical_format else copy_as_csr(name, matrix)
    )


def solution_arrays(solution: Solution, n: int | None, m: int | None) -> Arrays:
    lengths = {"x": n, "lam": m, "z": n, "ray": m if solution.status == "infeasible" else n}
    given = ((name, path, getattr(solution, name)) for name, path in SOLUTION_VECTORS.items())
    return {path: to_vector(name, values, lengths[name]) for name, path, values in given if values is not None}


def native_claims(solution: Solution, claims: Claims) -> _core.Claims:
    native = _core.Claims()
    native.status = _core.Status[check_status(solution.status)]
    native.objective = math.nan if solution.objective is None else float(solution.objective)
    native.objective_error_bound = solution.objective_error_bound
    for name in ("exact", "primal_unique", "dual_unique"):
        setattr(native, name, bool(getattr(solution, name)))
    for field in fields(claims):
        if (claim := getattr(claims, field.name)) is not None:
            setattr(native, field.name, _core.Activity(*claim) if isinstance(claim, Activity) else claim)
    return native


def native_block(block: Block) -> _core.Block:
    if len(block.axes) != len(block.shape):
        raise InputError(f"block '{block.name}' has the axes {block.axes} but the shape {block.shape}")
    return _core.Block(block.name, int(block.first), [*map(_core.Axis, block.axes, map(int, block.shape))])
