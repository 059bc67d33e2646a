"""QOCO, an interior point method for second-order cones. It has no test for infeasibility."""

from typing import Any

import numpy as np
import qoco

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

DOCS = "https://github.com/qoco-org/qoco/blob/main/docs/qoco/api"
WRAPPER = "the code for it in qoco/interface.py"
PROFILE = Profile(
    package="qoco",
    oldest="0.1.4",
    form=Form(two_sided=False, equalities_apart=True, triangle="upper"),
    statuses={
        "QOCO_SOLVED": Claim.OPTIMAL,
        "QOCO_SOLVED_INACCURATE": Claim.NEARLY_OPTIMAL,
        # Code 3 is QOCO_SETUP_ERROR, as for a factor that is too large to count, and code 5 is QOCO_MALLOC_ERROR.
        "ValueError: Setup Error (Error Code 3)": Claim.GAVE_UP,
        "ValueError: Setup Error (Error Code 5)": Claim.OUT_OF_MEMORY,
    },
    stopping_test=StoppingTest(absolute=["abstol"], relative=["reltol"]),
    defaults={"verbose": False},
    settings={
        "kkt_dynamic_reg": [1e-8],
        "kkt_static_reg_A": [1e-10],
        "kkt_static_reg_G": [1e-10],
        "kkt_static_reg_P": [1e-10],
        "max_ir_iters": [1, 10],
        "ruiz_iters": [1, 10],
    },
    iteration_limit=("max_iters", 200),
    changeable=["abstol", "kkt_dynamic_reg", "kkt_static_reg_P", "max_ir_iters", "max_iters", "ruiz_iters"],
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "P A G"),
        "64-bit indices": "P A G",
        **dict.fromkeys(["strided arrays", "integer entries"], "P q A b G u"),
        **dict.fromkeys(["both triangles", "None for what is absent"], "P"),
    },
    documented={
        "settings": f"{DOCS}/settings.rst",
        **dict.fromkeys(["configure", "update", "report"], f"{DOCS}/python.rst"),
        **dict.fromkeys(["both triangles", "None for what is absent", "integer entries", "64-bit indices"], WRAPPER),
    },
)


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    solver, n, m, p = qoco.QOCO(), len(qp.q), len(qp.u), len(qp.b)
    for name in settings:
        getattr(solver.ext.QOCOSettings, name)  # QOCO would ignore a name that it does not know.
    equalities, inequalities = (qp.A, qp.b) if p else (None, None), (qp.G, qp.u) if m else (None, None)
    solver.setup(n, m, p, qp.P, qp.q, *equalities, *inequalities, m, 0, None, **settings)
    return solver


def configure(solver: Any, settings: dict[str, Any]) -> None:
    solver.update_settings(**settings)


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    if not hasattr(solver, "update_vector_data"):
        raise NotImplementedError("this version takes no updates")
    if matrices := changed & {"P", "A", "G"}:
        solver.update_matrix_data(**{name: getattr(qp, name).data for name in matrices})
    if changed - matrices:
        solver.update_vector_data(*(getattr(qp, name) if name in changed else None for name in ("q", "b", "u")))


def run(solver: Any, qp: Problem) -> Result:
    result = solver.solve()
    reported = {"objective": result.obj, "primal_residual": result.pres, "dual_residual": result.dres}
    return result.status, result.x, np.concatenate([result.y, result.z]), result.iters, reported
