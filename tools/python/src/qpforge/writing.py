"""Writes users' problems and solutions in our format."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import h5py
import numpy as np
import scipy.sparse as sp

from .atomic import atomic_output
from .blocks import block_text
from .errors import InputError
from .instance import Instance, Matrix, Solution, Vector
from .layout import FORMAT
from .row_split import RowSplit
from .validation import checked_instance, checked_matrix, checked_solution, checked_vector

if TYPE_CHECKING:
    import qpsolvers


def save(
    path: str | os.PathLike[str],
    content: Instance | Solution | qpsolvers.Problem | qpsolvers.Solution,
    *,
    force: bool = False,
) -> None:
    """Writes a problem, with its solution if it has one, or a solution alone. `force` overwrites."""
    ours = content if isinstance(content, Instance | Solution) else converted(content)
    checked = checked_instance(ours) if isinstance(ours, Instance) else checked_solution(ours)
    with atomic_output(Path(path), force=force) as partial, h5py.File(partial, "w", locking=False) as file:
        file.attrs.update({"format": np.bytes_(FORMAT), "format_version": oldest_version_for(checked)})
        if isinstance(checked, Instance):
            write_instance(file, checked)
        else:
            write_solution(file, checked)


def oldest_version_for(content: Instance | Solution) -> int:
    """So that an older qpforge takes every file that it can read rightly."""
    return 2 if isinstance(content, Instance) and (content.b_lower is not None or content.objective_constant) else 1


def converted(content: object) -> Instance | Solution:
    import qpsolvers

    if isinstance(content, qpsolvers.Solution):
        if not content.found:
            raise InputError("the solver found no solution; Solution.from_qpsolvers() gives its last point")
        return Solution.from_qpsolvers(content)
    if not isinstance(content, qpsolvers.Problem):
        raise TypeError(f"save() takes an Instance, a Solution or their qpsolvers forms, not {type(content).__name__}")
    rows: list[Matrix] = [sp.csr_matrix((0, content.q.size))]
    sides: list[Vector] = [np.empty(0)]
    for names, matrix, side in (("Ab", content.A, content.b), ("Gh", content.G, content.h)):
        if matrix is not None:
            rows.append(checked_matrix(names[0], matrix))
            sides.append(checked_vector(names[1], side, rows[-1].shape[0], allow=np.inf))
    instance = Instance(
        Q=checked_matrix("P", content.P),
        p=content.q,
        A=sp.csr_matrix(sp.vstack(rows)),
        b=np.concatenate(sides),
        equalities=0 if content.A is None else len(sides[1]),
        lb=content.lb,
        ub=content.ub,
    )
    if split := RowSplit.carried_by(content):  # Its solutions get one multiplier a row, so the rows must match.
        instance.A, lower, upper = split.joined_rows(instance.A, instance.b)
        instance.b_lower, instance.b = lower, upper
        instance.equalities = int(np.logical_and.accumulate(lower == upper).sum())
    return instance


def write_vectors(group: h5py.Group, vectors: dict[str, Vector | None]) -> None:
    group.update({name: values for name, values in vectors.items() if values is not None})


def write_matrix(group: h5py.Group, matrix: Matrix) -> None:
    columns = matrix.shape[1]
    group["data"] = matrix.data
    group["indices"] = matrix.indices.astype(np.int32 if columns < 2**31 else np.int64, copy=False)
    group["indptr"] = matrix.indptr.astype(np.int64, copy=False)
    group["ir"], group["jc"] = group["indices"], group["indptr"]
    group.attrs["shape"] = np.array(matrix.shape, dtype=np.int64)
    group.attrs["encoding-type"] = np.bytes_("csr_matrix")
    group.attrs["encoding-version"] = np.bytes_("0.1.0")
    group.attrs["MATLAB_sparse"] = np.uint64(columns)


def write_instance(file: h5py.File, instance: Instance) -> None:
    file.attrs["equalities"] = instance.equalities
    if instance.objective_constant:
        file.attrs["objective_constant"] = instance.objective_constant
    for name, blocks in (("variable_blocks", instance.blocks.variables), ("row_blocks", instance.blocks.rows)):
        if blocks:
            file.attrs[name] = np.bytes_(block_text(blocks))
    write_matrix(file.create_group("Q"), instance.Q)
    write_matrix(file.create_group("A"), instance.A)
    write_vectors(file, {name: getattr(instance, name) for name in ("p", "b", "b_lower", "lb", "ub", "eigenvalues")})
    if instance.solution:
        write_solution(file, instance.solution)


def write_solution(file: h5py.File, solution: Solution) -> None:
    group = file.create_group("solution")
    write_vectors(group, {"x": solution.x, "lambda": solution.lam, "z": solution.z, "ray": solution.ray})
    group.attrs["status"] = np.bytes_(solution.status)
    group.attrs.update({name: int(getattr(solution, name)) for name in ("exact", "primal_unique", "dual_unique")})
    if solution.objective is not None:
        group.attrs["objective"] = float(solution.objective)
