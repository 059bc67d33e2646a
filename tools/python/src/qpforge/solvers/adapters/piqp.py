"""PIQP, a proximal interior point method."""

from dataclasses import replace
from typing import Any

import numpy as np
import piqp

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

TWO_SIDED = hasattr(piqp.SparseSolver().result, "z_l")  # From version 0.6.
FORM = Form(two_sided=TWO_SIDED, bounds_apart=True, equalities_apart=True)
PROFILE = Profile(
    package="piqp",
    oldest="0.5.0",
    form=FORM,
    backends={"sparse": FORM, "dense": replace(FORM, dense=True)},
    statuses={
        "PIQP_SOLVED": Claim.OPTIMAL,
        "PIQP_PRIMAL_INFEASIBLE": Claim.INFEASIBLE,
        "PIQP_DUAL_INFEASIBLE": Claim.UNBOUNDED,
    },
    stopping_test=StoppingTest(
        absolute=["eps_abs", "eps_duality_gap_abs"],
        relative=["eps_rel", "eps_duality_gap_rel"],
        rays={"eps_primal_inf": 1e-5, "eps_dual_inf": 1e-5},
        ray_length=1.0,
    ),
    defaults={"check_duality_gap": True, "verbose": False},
    settings={
        "backend": ["dense"],
        "delta_init": [1e-6, 1e-2],
        "iterative_refinement_always_enabled": [True],
        "kkt_solver": ["sparse_ldlt_eq_cond", "sparse_ldlt_ineq_cond", "sparse_ldlt_cond"],
        "max_iter": [1000],
        "preconditioner_iter": [0, 20],
        "preconditioner_reuse_on_update": [True],
        "preconditioner_scale_cost": [True],
        "rho_init": [1e-8, 1e-4],
        "tau": [0.9, 0.995],
    },
)


def arguments(qp: Problem) -> dict[str, Any]:
    """Return the data in the order of both its setup and its update, whose keywords differ between versions."""
    sides = {"l": qp.l, "u": qp.u} if TWO_SIDED else {"u": qp.u}
    return {"P": qp.P, "q": qp.q, "A": qp.A, "b": qp.b, "G": qp.G, **sides, "lb": qp.lb, "ub": qp.ub}


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    solver = piqp.DenseSolver() if settings.pop("backend", "") == "dense" else piqp.SparseSolver()
    for name, value in settings.items():
        setattr(solver.settings, name, getattr(piqp.KKTSolver, value) if name == "kkt_solver" else value)
    solver.setup(*arguments(qp).values())
    return solver


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    solver.update(*(value if name in changed else None for name, value in arguments(qp).items()))


def run(solver: Any, qp: Problem) -> Result:
    status, result = solver.solve().name, solver.result
    if status == "PIQP_INVALID_SETTINGS":
        raise ValueError("a setting is out of its range")
    z = (result.z_u - result.z_l, result.z_bu - result.z_bl) if TWO_SIDED else (result.z, result.z_ub - result.z_lb)
    return status, result.x, np.concatenate([result.y, *z]), result.info.iter
