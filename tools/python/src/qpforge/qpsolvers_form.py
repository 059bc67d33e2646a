"""The conversion of a qpsolvers.Problem to an Instance."""

import numpy as np
import scipy.sparse as sp

from .instance import Instance, Matrix, Vector
from .row_split import RowSplit
from .validation import copy_as_csr, to_vector


def instance_from_qpsolvers(content: object) -> Instance:
    """Return the problem as an Instance, with the rows of its A and then those of its G.

    A problem that `Instance.to_qpsolvers` made gets its two-sided rows back.
    """
    import qpsolvers

    if not isinstance(content, qpsolvers.Problem):
        raise TypeError(f"expected an Instance or a qpsolvers.Problem, not {type(content).__name__}")
    rows: list[Matrix] = [sp.csr_matrix((0, content.q.size))]
    sides: list[Vector] = [np.empty(0)]
    for names, matrix, side in (("Ab", content.A, content.b), ("Gh", content.G, content.h)):
        if matrix is not None:
            rows.append(copy_as_csr(names[0], matrix))
            sides.append(to_vector(names[1], side, rows[-1].shape[0]))
    instance = Instance(
        Q=copy_as_csr("P", content.P),
        p=content.q,
        A=sp.csr_matrix(sp.vstack(rows)),
        b=np.concatenate(sides),
        equalities=0 if content.A is None else len(sides[1]),
        lb=content.lb,
        ub=content.ub,
    )
    if split := RowSplit.carried_by(content):  # The rows must match a solution's multipliers, which get joined.
        instance.A, lower, upper = split.join_rows(instance.A, instance.b)
        instance.b_lower, instance.b = lower, upper
        instance.equalities = int(np.logical_and.accumulate(lower == upper).sum())
    return instance
