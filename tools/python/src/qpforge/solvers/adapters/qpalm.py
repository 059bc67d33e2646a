"""QPALM, a proximal augmented Lagrangian method."""

from typing import Any

import qpalm

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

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
        "factorization_method": [0, 1],
        "gamma_init": [10.0, 1e4],
        "inner_max_iter": [10, 1000],
        "max_iter": [100_000],
        "max_rank_update": [0],
        "proximal": [False],
        "scaling": [0, 20],
        "sigma_init": [2.0, 200.0],
        "theta": [0.1, 0.5],
    },
)


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    data, options = qpalm.Data(len(qp.q), len(qp.u)), qpalm.Settings()
    data.Q, data.q = qp.P, qp.q
    if len(qp.u):
        data.A, data.bmin, data.bmax = qp.G, qp.l, qp.u
    for name, value in settings.items():
        setattr(options, name, value)
    return qpalm.Solver(data, options)


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    if changed & {"P", "G"}:
        solver.update_Q_A(qp.P.data, qp.G.data)
    if "q" in changed:
        solver.update_q(qp.q)
    if changed & {"l", "u"}:
        solver.update_bounds(qp.l, qp.u)


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    solver.warm_start(x, y)


def run(solver: Any, qp: Problem) -> Result:
    solver.solve()
    if "infeasible" in solver.info.status:
        return solver.info.status, solver.dual_inf_certificate, solver.prim_inf_certificate, solver.info.iter
    return solver.info.status, solver.solution.x, solver.solution.y, solver.info.iter
