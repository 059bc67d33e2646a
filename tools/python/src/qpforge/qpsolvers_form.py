"""A problem of qpsolvers as an Instance."""

import numpy as np
import scipy.sparse as sp

from .instance import Instance, Matrix, Vector
from .row_split import RowSplit
from .validation import checked_matrix, shaped_vector


def instance_from_qpsolvers(content: object) -> Instance:
    import qpsolvers

    if not isinstance(content, qpsolvers.Problem):
        raise TypeError(f"expected an Instance or a qpsolvers.Problem, not {type(content).__name__}")
    rows: list[Matrix] = [sp.csr_matrix((0, content.q.size))]
    sides: list[Vector] = [np.empty(0)]
    for names, matrix, side in (("Ab", content.A, content.b), ("Gh", content.G, content.h)):
        if matrix is not None:
            rows.append(checked_matrix(names[0], matrix))
            sides.append(shaped_vector(names[1], side, rows[-1].shape[0]))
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
