"""OSQP, an operator splitting method."""

import inspect
from typing import Any

import osqp

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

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
        # Its set-up refuses in these words, as when its factorisation finds the problem not convex.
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
        "alpha": [1.0, 1.9],
        "check_termination": [1, 100],
        "max_iter": [100_000],
        "polishing": [True],
        "rho": [0.01, 1.0],
        "scaled_termination": [True],
        "scaling": [0, 20],
        "sigma": [1e-8, 1e-4],
        "warm_starting": [False],
    },
)
# Version 1 warns unless it is told whether to raise an error for a problem that it has not solved.
QUIETLY = {"raise_error": False} if "raise_error" in inspect.signature(osqp.OSQP.solve).parameters else {}


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    solver = osqp.OSQP()
    solver.setup(qp.P, qp.q, *((qp.G, qp.l, qp.u) if len(qp.u) else (None, None, None)), **settings)
    return solver


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    values = {"q": ("q", qp.q), "l": ("l", qp.l), "u": ("u", qp.u), "P": ("Px", qp.P.data), "G": ("Ax", qp.G.data)}
    solver.update(**dict(values[name] for name in changed))


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    solver.warm_start(x=x, y=y)


def run(solver: Any, qp: Problem) -> Result:
    result = solver.solve(**QUIETLY)
    if "infeasible" in result.info.status:
        return result.info.status, result.dual_inf_cert, result.prim_inf_cert, result.info.iter
    return result.info.status, result.x, result.y, result.info.iter
