"""ProxQP from ProxSuite, a proximal augmented Lagrangian method."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import proxsuite

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

FORM = Form(equalities_apart=True)
PROFILE = Profile(
    package="proxsuite",
    oldest="0.6.0",
    form=FORM,
    backends={"sparse": FORM, "dense": Form(equalities_apart=True, bounds_apart=True, dense=True)},
    statuses={
        "PROXQP_SOLVED": Claim.OPTIMAL,
        "PROXQP_PRIMAL_INFEASIBLE": Claim.INFEASIBLE,
        "PROXQP_DUAL_INFEASIBLE": Claim.UNBOUNDED,
    },
    stopping_test=StoppingTest(
        absolute=["eps_abs", "eps_duality_gap_abs"],
        relative=["eps_rel", "eps_duality_gap_rel"],
        rays={"eps_primal_inf": 1e-5, "eps_dual_inf": 1e-5},
    ),
    defaults={"check_duality_gap": True, "verbose": False},
    settings={
        "backend": ["dense"],
        "bcl_update": [False],
        "compute_preconditioner": [False],
        "initial_guess": ["NO_INITIAL_GUESS", "WARM_START_WITH_PREVIOUS_RESULT", "COLD_START_WITH_PREVIOUS_RESULT"],
        "max_iter": [100_000],
        "mu_eq": [1e-4, 1e-2],
        "mu_in": [1e-2, 1.0],
        "nb_iterative_refinement": [2, 20],
        "rho": [1e-7, 1e-4],
    },
)
OF_INIT = ("compute_preconditioner", "rho", "mu_eq", "mu_in")


def arguments(qp: Problem) -> dict[str, Any]:
    equalities = {"A": qp.A, "b": qp.b} if len(qp.b) else {"A": None, "b": None}
    rows = {"C": qp.G, "l": qp.l, "u": qp.u} if len(qp.u) else {"C": None, "l": None, "u": None}
    return {"H": qp.P, "g": qp.q, **equalities, **rows, **({"l_box": qp.lb, "u_box": qp.ub} if len(qp.lb) else {})}


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    proxqp, sizes = proxsuite.proxqp, (len(qp.q), len(qp.b), len(qp.u))
    solver = proxqp.dense.QP(*sizes, True) if settings.pop("backend", "") == "dense" else proxqp.sparse.QP(*sizes)
    of_init = {name: settings.pop(name) for name in OF_INIT if name in settings}
    for name, value in settings.items():
        kind = type(getattr(solver.settings, name))  # A text names a member of an enumeration.
        setattr(solver.settings, name, getattr(kind, value) if isinstance(value, str) else value)
    solver.init(**arguments(qp), **of_init)
    return SimpleNamespace(model=solver, start=())


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    ours = {"H": "P", "g": "q", "C": "G", "l_box": "lb", "u_box": "ub"}
    new = {name: value if ours.get(name, name) in changed else None for name, value in arguments(qp).items()}
    solver.model.update(**new)


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    solver.start = x, y[: len(qp.b)], y[len(qp.b) :]


def run(solver: Any, qp: Problem) -> Result:
    solver.model.solve(*solver.start)
    solver.start, result = (), solver.model.results
    return result.info.status.name, result.x, np.concatenate([result.y, result.z]), result.info.iter


def rays(solver: Any, qp: Problem, settings: dict[str, Any]) -> Any:
    """The ray that ProxQP returns is in the problem's own scale only with no preconditioner."""
    status, x, y, _ = run(setup(qp, settings | {"compute_preconditioner": False, "max_iter": 100}), qp)
    return (x, y) if status == solver.model.results.info.status.name else (None, None)
