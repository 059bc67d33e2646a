"""Reads instance and solution files."""

import math
import os
from typing import get_args

import h5py
import numpy as np
import psutil
import scipy.sparse as sp

from .blocks import Blocks, parse_blocks
from .errors import Error, InputError
from .instance import Instance, Matrix, Solution, Status, Vector
from .layout import StoredMatrix, integer, member, open_file, open_matrices, scalar, text, vector

BYTES_AN_ENTRY = 12
BYTES_A_ROW = 32

Span = tuple[range, int]  # The entries to read, and the length of the whole vector.


def load(
    path: str | os.PathLike[str], *, rows: range | slice | None = None, constraints: range | slice | None = None
) -> Instance:
    """Reads an instance, or only `rows` of Q and `constraints` of A with the same entries of each vector.

    If one range is given it serves for both. As with a slice, a range ends where its matrix does.
    """
    with open_file(path) as file:
        Q, A = open_matrices(file)
        q_rows = clipped(constraints if rows is None else rows, Q.rows)
        a_rows = clipped(rows if constraints is None else constraints, A.rows)
        refuse_if_too_large(path, [(Q, q_rows), (A, a_rows)])
        equalities = integer(file, "equalities", 0)
        if not 0 <= equalities <= A.rows:
            raise InputError(f"attribute 'equalities' is {equalities}, but A has {A.rows} rows")
        by_variable, by_constraint = (q_rows, Q.rows), (a_rows, A.rows)
        return Instance(
            Q=read_rows(Q, q_rows),
            p=read_vector(file, "p", by_variable),
            A=read_rows(A, a_rows),
            b=read_vector(file, "b", by_constraint),
            equalities=min(max(equalities - a_rows.start, 0), len(a_rows)),
            lb=read_if_present(file, "lb", by_variable),
            ub=read_if_present(file, "ub", by_variable),
            eigenvalues=read_if_present(file, "eigenvalues", by_variable),
            solution=read_solution(file, by_variable, by_constraint) if "solution" in file else None,
            partial=len(q_rows) < Q.rows or len(a_rows) < A.rows,
            b_lower=read_if_present(file, "b_lower", by_constraint),
            objective_constant=read_constant(file),
            blocks=read_blocks(file, Q.rows, A.rows),
        )


def load_solution(path: str | os.PathLike[str]) -> Solution:
    """Reads a solution file, or the planted answer of an instance without its matrices."""
    with open_file(path) as file:
        return read_solution(file, None, None)


def clipped(wanted: range | slice | None, length: int) -> range:
    if wanted is None:
        return range(length)
    if not isinstance(wanted, range | slice) or wanted.step not in (None, 1):
        raise InputError(f"rows must be a range or a slice with step 1, not {wanted!r}")
    rows = range(length)[wanted.start : wanted.stop]
    return range(rows.start, max(rows.start, rows.stop))


def refuse_if_too_large(path: str | os.PathLike[str], parts: list[tuple[StoredMatrix, range]]) -> None:
    entries = sum(int(matrix.indptr[rows.stop]) - int(matrix.indptr[rows.start]) for matrix, rows in parts)
    needed = BYTES_AN_ENTRY * entries + BYTES_A_ROW * sum(len(rows) for _, rows in parts)
    if needed > (available := psutil.virtual_memory().available):
        raise Error(
            f"{path}: loading needs {needed / 2**30:.1f} GiB and {available / 2**30:.1f} GiB are available; "
            "read a part with rows=range(start, stop)"
        )


def read_rows(matrix: StoredMatrix, rows: range) -> Matrix:
    offsets = matrix.offsets(rows.start, rows.stop)
    first, last = int(offsets[0]), int(offsets[-1])
    values = matrix.data[first:last].astype(np.float64, copy=False)
    return sp.csr_matrix((values, matrix.column_indices(first, last), offsets - first), (len(rows), matrix.columns))


def read_vector(owner: h5py.Group, name: str, span: Span | None) -> Vector:
    entries = slice(span[0].start, span[0].stop) if span else slice(None)
    return np.asarray(vector(owner, name, span[1] if span else None)[entries], dtype=np.float64)


def read_if_present(owner: h5py.Group, name: str, span: Span | None) -> Vector | None:
    return read_vector(owner, name, span) if name in owner else None


def read_constant(file: h5py.File) -> float:
    constant = scalar(file, "objective_constant", 0.0)
    if not isinstance(constant, float | int) or not math.isfinite(constant):
        raise InputError(f"attribute 'objective_constant' is {constant!r}, not a finite number")
    return float(constant)


def read_blocks(file: h5py.File, n: int, m: int) -> Blocks:
    counts = {"variable_blocks": n, "row_blocks": m}
    return Blocks(*(parse_blocks(text(file, name), count, f"attribute '{name}'") for name, count in counts.items()))


def read_solution(file: h5py.File, by_variable: Span | None, by_constraint: Span | None) -> Solution:
    group = member(file, "solution", h5py.Group)
    status, objective = scalar(group, "status", "optimal"), scalar(group, "objective")
    if status not in get_args(Status):
        raise InputError(f"the status is {status!r}, not one of {', '.join(get_args(Status))}")
    if not isinstance(objective, float | int | None):
        raise InputError(f"the objective is {objective!r}, not a number")
    return Solution(
        status=status,
        x=read_if_present(group, "x", by_variable),
        lam=read_if_present(group, "lambda", by_constraint),
        z=read_if_present(group, "z", by_variable),
        ray=read_if_present(group, "ray", by_constraint if status == "infeasible" else by_variable),
        objective=None if objective is None else float(objective),
        exact=integer(group, "exact", 0) == 1,
        primal_unique=integer(group, "primal_unique", 0) == 1,
        dual_unique=integer(group, "dual_unique", 0) == 1,
    )
