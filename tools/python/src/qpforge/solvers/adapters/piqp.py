"""PIQP, a proximal interior point method."""

from dataclasses import replace
from typing import Any

import numpy as np
import piqp

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

TWO_SIDED = hasattr(piqp.SparseSolver().result, "z_l")  # PIQP takes two-sided rows from version 0.6.
FORM = Form(two_sided=TWO_SIDED, bounds_apart=True, equalities_apart=True)
DOCS = "https://github.com/PREDICT-EPFL/piqp/blob/main/docs"
GUIDE = f"{DOCS}/_pages/interfaces/python/getting_started.md"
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
        "iterative_refinement_max_iter": [1],
        "kkt_solver": ["sparse_multistage"],
        "preconditioner_iter": [0, 20],
        "preconditioner_reuse_on_update": [True],
        "preconditioner_scale_cost": [True],
        "reg_lower_limit": [1e-8],
        "rho_init": [1e-8, 1e-4],
        "tau": [0.9, 0.995],
    },
    iteration_limit=("max_iter", 250),
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "P A G"),
        **dict.fromkeys(["64-bit indices", "column-major order"], "P A G"),
        **dict.fromkeys(["strided arrays", "integer entries"], "P q A b G l u lb ub"),
        "the upper triangle": "P",
        "infinity as 1e30": "l u lb ub",
        "None for what is absent": "A+b G+l+u l u lb ub",
    },
    documented={
        "settings": f"{DOCS}/_pages/api/settings.md",
        **dict.fromkeys(["update", "report", "column-major order", "None for what is absent"], GUIDE),
    },
)


def arguments(qp: Problem) -> dict[str, Any]:
    """Return the data in the order of both PIQP's setup and its update, whose keywords differ between versions."""
    sides = {"l": qp.l, "u": qp.u} if TWO_SIDED else {"u": qp.u}
    return {"P": qp.P, "q": qp.q, "A": qp.A, "b": qp.b, "G": qp.G, **sides, "lb": qp.lb, "ub": qp.ub}


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    if qp.G is not None and qp.l is None and qp.u is None:
        raise NotImplementedError("a G needs one of its sides")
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
    theirs = {"objective": "primal_obj", "primal_residual": "primal_res", "dual_residual": "dual_res"}
    reported = {name: getattr(result.info, key, None) for name, key in theirs.items()}
    return status, result.x, np.concatenate([result.y, *z]), result.info.iter, reported
