"""QOCO, an interior point method for second-order cones. It has no test for infeasibility."""

from typing import Any

import numpy as np
import qoco

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

PROFILE = Profile(
    package="qoco",
    oldest="0.1.4",
    form=Form(two_sided=False, equalities_apart=True, triangle="upper"),
    statuses={"QOCO_SOLVED": Claim.OPTIMAL, "QOCO_SOLVED_INACCURATE": Claim.NEARLY_OPTIMAL},
    stopping_test=StoppingTest(absolute=["abstol"], relative=["reltol"]),
    defaults={"verbose": False},
    settings={"kkt_dynamic_reg": [1e-8], "max_ir_iters": [1, 10], "max_iters": [1000], "ruiz_iters": [1, 10]},
)


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    solver, n, m, p = qoco.QOCO(), len(qp.q), len(qp.u), len(qp.b)
    for name in settings:
        getattr(solver.ext.QOCOSettings, name)  # QOCO would pass over a name that it does not know.
    equalities, inequalities = (qp.A, qp.b) if p else (None, None), (qp.G, qp.u) if m else (None, None)
    solver.setup(n, m, p, qp.P, qp.q, *equalities, *inequalities, m, 0, None, **settings)
    return solver


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    if not hasattr(solver, "update_vector_data"):
        raise NotImplementedError("this version takes no updates")
    if matrices := changed & {"P", "A", "G"}:
        solver.update_matrix_data(**{name: getattr(qp, name).data for name in matrices})
    solver.update_vector_data(*(getattr(qp, name) if name in changed else None for name in ("q", "b", "u")))


def run(solver: Any, qp: Problem) -> Result:
    result = solver.solve()
    return result.status, result.x, np.concatenate([result.y, result.z]), result.iters
