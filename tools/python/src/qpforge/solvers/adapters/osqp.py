"""OSQP, an operator splitting method."""

import inspect
from typing import Any

import osqp

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

DOCS = "https://github.com/osqp/osqp/blob/master/docs"
WRAPPER = "the code for it in osqp/interface.py"
PROFILE = Profile(
    package="osqp",
    oldest="0.6.7",
    form=Form(triangle="upper"),
    statuses={
        "solved": Claim.OPTIMAL,
        "solved inaccurate": Claim.NEARLY_OPTIMAL,
        "primal infeasible": Claim.INFEASIBLE,
        "dual infeasible": Claim.UNBOUNDED,
        "OSQPException: 5": Claim.OUT_OF_MEMORY,
        # OSQP's set-up refuses in these words, as when its factorisation finds the problem not convex.
        "OSQPException: *": Claim.GAVE_UP,
        "ValueError: Workspace allocation error!": Claim.GAVE_UP,
    },
    stopping_test=StoppingTest(
        absolute=["eps_abs"], relative=["eps_rel"], rays={"eps_prim_inf": 1e-5, "eps_dual_inf": 1e-5}
    ),
    defaults={"check_dualgap": True, "verbose": False},
    settings={
        "adaptive_rho": [False],
        "adaptive_rho_interval": [10, 100],
        "adaptive_rho_tolerance": [2.0],
        "alpha": [1.0, 1.9],
        "check_termination": [1, 100],
        "delta": [1e-8],
        "polish_refine_iter": [10],
        "polishing": [True],
        "rho": [0.01, 1.0],
        "scaling": [0, 20],
        "sigma": [1e-8, 1e-4],
        "warm_starting": [False],
    },
    iteration_limit=("max_iter", 4000),
    time_limit="time_limit",
    changeable=["alpha", "check_termination", "delta", "eps_abs", "max_iter", "polishing", "rho", "warm_starting"],
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "P G"),
        **dict.fromkeys(["64-bit indices", "compressed rows"], "P G"),
        **dict.fromkeys(["strided arrays", "integer entries"], "P q G l u"),
        "both triangles": "P",
        "infinite sides": "u",
        "infinity as 1e30": "l u",
        "None for what is absent": "P q l u",
    },
    documented={
        **dict.fromkeys(["settings", "configure"], f"{DOCS}/interfaces/solver_settings.rst"),
        **dict.fromkeys(["update", "warm_start", "both triangles", "infinite sides"], f"{DOCS}/interfaces/python.rst"),
        **dict.fromkeys(["unsorted indices", "compressed rows", "integer entries", "64-bit indices"], WRAPPER),
        **dict.fromkeys(["None for what is absent", "infinity as 1e30"], WRAPPER),
        "report": f"{DOCS}/solver/index.rst",
    },
)
# Version 1 warns unless it is told whether to raise an error for a problem that it has not solved.
QUIETLY = {"raise_error": False} if "raise_error" in inspect.signature(osqp.OSQP.solve).parameters else {}


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    solver = osqp.OSQP()
    solver.setup(qp.P, qp.q, *((qp.G, qp.l, qp.u) if qp.G.shape[0] else (None, None, None)), **settings)
    return solver


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    vectors = {name: getattr(qp, name) for name in changed & {"q", "l", "u"}}
    solver.update(**vectors, **{{"P": "Px", "G": "Ax"}[name]: getattr(qp, name).data for name in changed & {"P", "G"}})


def configure(solver: Any, settings: dict[str, Any]) -> None:
    solver.update_settings(**settings)


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    solver.warm_start(x=x, y=y)


def run(solver: Any, qp: Problem) -> Result:
    result = solver.solve(**QUIETLY)
    if "infeasible" in (info := result.info).status:  # Some versions return no rays.
        return info.status, getattr(result, "dual_inf_cert", None), getattr(result, "prim_inf_cert", None), info.iter
    primal, dual = (info.prim_res, info.dual_res) if hasattr(info, "prim_res") else (info.pri_res, info.dua_res)
    reported = {"objective": info.obj_val, "primal_residual": primal, "dual_residual": dual}
    return info.status, result.x, result.y, info.iter, reported
