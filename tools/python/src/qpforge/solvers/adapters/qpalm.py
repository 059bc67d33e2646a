"""QPALM, a proximal augmented Lagrangian method."""

from types import SimpleNamespace
from typing import Any

import qpalm

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

HEADER = "the comments of QPALM/include/qpalm.h, qpalm/types.h and qpalm/constants.h in its source distribution"
PROFILE = Profile(
    package="qpalm",
    oldest="1.2.5",
    form=Form(triangle="upper"),
    statuses={"solved": Claim.OPTIMAL, "primal infeasible": Claim.INFEASIBLE, "dual infeasible": Claim.UNBOUNDED},
    stopping_test=StoppingTest(
        absolute=["eps_abs"], relative=["eps_rel"], rays={"eps_prim_inf": 1e-5, "eps_dual_inf": 1e-5}
    ),
    defaults={"verbose": False},
    settings={
        "delta": [10.0, 1000.0],
        "eps_abs_in": [0.01],
        "factorization_method": [0, 1],
        "gamma_init": [10.0, 1e4],
        "gamma_upd": [1.0],
        "inner_max_iter": [10, 1000],
        "max_rank_update": [0],
        "max_rank_update_fraction": [1.0],
        "proximal": [False],
        "reset_newton_iter": [1],
        "rho": [0.5],
        "scaling": [0, 20],
        "sigma_init": [2.0, 200.0],
        "sigma_max": [1e6],
        "theta": [0.1, 0.5],
    },
    iteration_limit=("max_iter", 10_000),
    time_limit="time_limit",
    changeable=["delta", "eps_abs", "gamma_init", "inner_max_iter", "max_iter", "proximal", "sigma_init", "theta"],
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "P G"),
        **dict.fromkeys(["64-bit indices", "compressed rows"], "P G"),
        **dict.fromkeys(["strided arrays", "integer entries"], "P q G l u"),
        "both triangles": "P",
        "infinite sides": "u",
        "infinity as 1e20": "l u",
    },
    documented=dict.fromkeys(
        ["settings", "configure", "update", "warm_start", "report", "infinite sides", "infinity as 1e20"], HEADER
    ),
)


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    data, options = qpalm.Data(len(qp.q), len(qp.u)), qpalm.Settings()
    data.Q, data.q = qp.P, qp.q
    if len(qp.u):
        data.A, data.bmin, data.bmax = qp.G, qp.l, qp.u
    for name, value in settings.items():
        setattr(options, name, value)
    return SimpleNamespace(model=qpalm.Solver(data, options), options=options)


def configure(solver: Any, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        setattr(solver.options, name, value)
    solver.model.update_settings(solver.options)


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    if changed & {"P", "G"}:
        solver.model.update_Q_A(qp.P.data, qp.G.data)
    if "q" in changed:
        solver.model.update_q(qp.q)
    if changed & {"l", "u"}:
        solver.model.update_bounds(qp.l if "l" in changed else None, qp.u if "u" in changed else None)


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    solver.model.warm_start(x, y)


def run(solver: Any, qp: Problem) -> Result:
    (model := solver.model).solve()
    if "infeasible" in (info := model.info).status:
        return info.status, model.dual_inf_certificate, model.prim_inf_certificate, info.iter
    reported = {"objective": info.objective, "primal_residual": info.pri_res_norm, "dual_residual": info.dua_res_norm}
    return info.status, model.solution.x, model.solution.y, info.iter, reported
