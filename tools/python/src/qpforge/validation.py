"""The conversion of users' arguments to the shapes and types of the file format.

The numbers themselves are checked by the compiled module.
"""

from numbers import Real
from typing import Any, get_args

import numpy as np
import scipy.sparse as sp

from .errors import InputError
from .instance import Instance, Matrix, Status, Vector


def real_array(name: str, values: Any) -> Vector:
    try:
        if not np.iscomplexobj(values):
            return np.asarray(values, dtype=np.float64)
    except ValueError as fault:
        raise InputError(f"{name} must be an array of numbers: {fault}") from None
    raise InputError(f"{name} has complex entries")


def to_vector(name: str, values: Any, length: int | None) -> Vector:
    """Return the values, which may be a row or a column, as a flat float64 array. A `length` of None allows any."""
    array = real_array(name, values)
    if sum(extent != 1 for extent in array.shape) > 1:
        raise InputError(f"{name} must be a vector, but its shape is {array.shape}")
    array = array.ravel()
    if length not in (None, array.size):
        raise InputError(f"{name} has {array.size} entries, not {length}")
    return array


def copy_as_csr(name: str, values: Any) -> Matrix:
    """Return a float64 CSR copy of a dense or sparse matrix, with duplicate entries summed."""
    if np.ndim(values) != 2:
        raise InputError(f"{name} must be a matrix, but its shape is {np.shape(values)}")
    given = sp.csr_matrix(values, copy=True)
    matrix: Matrix = sp.csr_matrix((real_array(name, given.data), given.indices, given.indptr), given.shape)
    matrix.sum_duplicates()
    return matrix


def check_constant(value: object) -> float:
    if not isinstance(value, Real):
        raise InputError(f"objective_constant is {value!r}, not a real number")
    return float(value)


def check_sizes(instance: Instance, Q: Matrix, A: Matrix) -> tuple[int, int]:
    """Return n and m, or raise InputError if Q, A and `equalities` do not make a whole problem."""
    instance.refuse_if_partial()
    (m, n), equalities = A.shape, instance.equalities
    if n == 0 or Q.shape != (n, n):
        raise InputError(f"Q is {Q.shape[0]} × {Q.shape[1]} and A is {m} × {n}, which do not make a problem")
    if not isinstance(equalities, int | np.integer) or abs(int(equalities)) >= 2**63:
        raise InputError(f"equalities is {equalities!r}; it counts the leading rows of A, from 0 to {m}")
    return n, m


def check_status(status: Status) -> Status:
    if status not in get_args(Status):
        raise InputError(f"status is {status!r}, not one of {', '.join(get_args(Status))}")
    return status
