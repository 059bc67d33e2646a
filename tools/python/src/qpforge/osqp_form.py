"""The conversion of an instance to OSQP's form l ≤ Ax ≤ u, in which bounds are rows, and of its multipliers back."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp

from .errors import InputError

if TYPE_CHECKING:
    from .instance import Instance, Vector


class OsqpForm(NamedTuple):
    """A problem as OSQP's `setup` takes it: minimise ½ xᵀPx + qᵀx subject to l ≤ Ax ≤ u.

    P and A are CSC matrices, and P holds both triangles.
    """

    P: sp.csc_matrix[np.float64]
    q: Vector
    A: sp.csc_matrix[np.float64]
    l: Vector  # noqa: E741
    u: Vector


def variable_sides(instance: Instance) -> tuple[npt.NDArray[np.intp], Vector, Vector]:
    """Return the indices of the variables that have a bound, and their lower and upper bounds."""
    lower = np.full(instance.n, -np.inf) if instance.lb is None else np.asarray(instance.lb, dtype=float)
    upper = np.full(instance.n, np.inf) if instance.ub is None else np.asarray(instance.ub, dtype=float)
    bounded = np.flatnonzero((lower > -np.inf) | (upper < np.inf))
    return bounded, lower[bounded], upper[bounded]


def osqp_form(instance: Instance) -> OsqpForm:
    bounded, lb, ub = variable_sides(instance)
    lower, upper = instance.row_sides()
    unit_rows = sp.csr_matrix((np.ones(bounded.size), bounded, np.arange(bounded.size + 1)), (bounded.size, instance.n))
    A = sp.csc_matrix(sp.vstack([sp.csr_matrix(instance.A), unit_rows]))
    P = sp.csc_matrix(instance.Q, copy=True)
    return OsqpForm(P, np.array(instance.p, dtype=float), A, np.concatenate([lower, lb]), np.concatenate([upper, ub]))


def split_multipliers(instance: Instance, y: npt.ArrayLike) -> tuple[Vector, Vector | None]:
    """Split the multipliers y of OSQP's form into lam, for our rows, and z, for the bounds."""
    bounded, stacked = variable_sides(instance)[0], np.array(y, dtype=float)
    if stacked.shape != (instance.m + bounded.size,):
        raise InputError(f"y has the shape {stacked.shape}, but to_osqp() gave {instance.m + bounded.size} rows")
    if instance.lb is None and instance.ub is None:
        return stacked, None
    z = np.zeros(instance.n)
    z[bounded] = stacked[instance.m :]
    return stacked[: instance.m], z
