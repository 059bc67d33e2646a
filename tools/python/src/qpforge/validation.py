"""Turns what users hand us into the arrays that the format wants, or says what is wrong."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any, get_args

import numpy as np
import scipy.sparse as sp

from .errors import InputError
from .instance import Instance, Matrix, Solution, Status, Vector


def real_array(name: str, values: Any) -> Vector:
    try:
        if not np.iscomplexobj(values):
            return np.asarray(values, dtype=np.float64)
    except ValueError as fault:
        raise InputError(f"{name} must be an array of numbers: {fault}") from None
    raise InputError(f"{name} has complex entries")


def shaped_vector(name: str, values: Any, length: int | None) -> Vector:
    """A row or a column will do."""
    array = real_array(name, values)
    if sum(extent != 1 for extent in array.shape) > 1:
        raise InputError(f"{name} must be a vector, but its shape is {array.shape}")
    array = array.ravel()
    if length not in (None, array.size):
        raise InputError(f"{name} has {array.size} entries, not {length}")
    return array


def checked_vector(name: str, values: Any, length: int | None, *, allow: float | None = None) -> Vector:
    """`allow` is the infinity that may appear."""
    array = shaped_vector(name, values, length)
    if (bad := np.flatnonzero(~np.isfinite(array) & (array != allow))).size:
        raise InputError(f"{name}[{bad[0]}] is {array[bad[0]]}")
    return array


def optional_vector(name: str, values: Any, length: int | None, *, allow: float | None = None) -> Vector | None:
    return None if values is None else checked_vector(name, values, length, allow=allow)


def checked_matrix(name: str, values: Any) -> Matrix:
    if np.ndim(values) != 2:
        raise InputError(f"{name} must be a matrix, but its shape is {np.shape(values)}")
    given = sp.csr_matrix(values, copy=True)
    matrix: Matrix = sp.csr_matrix((real_array(name, given.data), given.indices, given.indptr), given.shape)
    matrix.sum_duplicates()
    if not np.isfinite(matrix.data).all():
        raise InputError(f"{name} has an entry that is NaN or infinite")
    return matrix


def with_symmetric_pattern(Q: Matrix) -> Matrix:
    if (difference := sp.coo_matrix(Q - Q.T)).nnz:
        i, j = int(difference.row[0]), int(difference.col[0])
        raise InputError(
            f"Q is not symmetric: Q[{i},{j}] = {Q[i, j]} but Q[{j},{i}] = {Q[j, i]}. "
            "Give both triangles; (Q + Q.T) / 2 removes a difference due to rounding"
        )
    Q.eliminate_zeros()  # A stored zero may have no mirror image.
    return Q


def checked_lower_sides(values: Any, m: int, equalities: int) -> Vector | None:
    if values is None:
        return None
    sides = real_array("b_lower", values).copy()
    ignored = sides.reshape(-1)[:equalities]
    ignored[~np.isfinite(ignored)] = -np.inf  # Anything may stand there, but other programs may not expect it.
    return checked_vector("b_lower", sides, m, allow=-np.inf)


def checked_constant(value: object) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"objective_constant is {value!r}, not a finite number")
    return float(value)


def checked_sizes(instance: Instance, Q: Matrix, A: Matrix) -> tuple[int, int]:
    """n and m."""
    instance.refuse_if_partial()
    (m, n), equalities = A.shape, instance.equalities
    if n == 0 or Q.shape != (n, n):
        raise InputError(f"Q is {Q.shape[0]} × {Q.shape[1]} and A is {m} × {n}, which do not make a problem")
    if not isinstance(equalities, int | np.integer) or not 0 <= equalities <= m:
        raise InputError(f"equalities is {equalities}; it counts the leading rows of A, from 0 to {m}")
    return n, m


def checked_status(status: Status) -> Status:
    if status not in get_args(Status):
        raise InputError(f"status is {status!r}, not one of {', '.join(get_args(Status))}")
    return status


def checked_instance(instance: Instance) -> Instance:
    """What `save` stores. It has no claims about the matrices, which the caller may have changed."""
    Q, A = checked_matrix("Q", instance.Q), checked_matrix("A", instance.A)
    (n, m), equalities = checked_sizes(instance, Q, A), instance.equalities
    for name, blocks, count in (("variables", instance.blocks.variables, n), ("rows", instance.blocks.rows, m)):
        if blocks and blocks[-1].stop != count:
            raise InputError(f"blocks.{name} covers {blocks[-1].stop} of {count}; blocks=qpforge.Blocks() drops them")
    checked = Instance(
        Q=with_symmetric_pattern(Q),
        p=checked_vector("p", instance.p, n),
        A=A,
        b=checked_vector("b", instance.b, m, allow=np.inf),
        equalities=int(equalities),
        lb=optional_vector("lb", instance.lb, n, allow=-np.inf),
        ub=optional_vector("ub", instance.ub, n, allow=np.inf),
        eigenvalues=optional_vector("eigenvalues", instance.eigenvalues, n),
        solution=instance.solution and checked_solution(instance.solution, n, m),
        b_lower=checked_lower_sides(instance.b_lower, m, int(equalities)),
        objective_constant=checked_constant(instance.objective_constant),
        blocks=instance.blocks,
        names=instance.names,
    )
    if (bad := np.flatnonzero(np.isinf(checked.b[:equalities]))).size:
        raise InputError(f"b[{bad[0]}] is inf, on an equality")
    if (solution := checked.solution) and solution.objective is None:
        if solution.status != "optimal":
            solution.objective = np.inf if solution.status == "infeasible" else -np.inf
        elif solution.x is not None:
            solution.objective = checked.objective_at(solution.x)
    return checked


def checked_solution(solution: Solution, n: int | None = None, m: int | None = None) -> Solution:
    if checked_status(solution.status) == "optimal" and solution.x is None:
        raise InputError("an optimal solution needs x")
    return replace(
        solution,
        x=optional_vector("x", solution.x, n),
        lam=optional_vector("lam", solution.lam, m),
        z=optional_vector("z", solution.z, n),
        ray=optional_vector("ray", solution.ray, m if solution.status == "infeasible" else n),
    )
