"""ProxQP from ProxSuite, a proximal augmented Lagrangian method."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import proxsuite

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

FORM = Form(equalities_apart=True)
DOCS = "https://github.com/Simple-Robotics/proxsuite/blob/main/doc/2-ProxQP_api.md"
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
        "compute_preconditioner": [False],
        "dense_backend": ["PrimalLDLT", "PrimalDualLDLT"],
        "initial_guess": ["NO_INITIAL_GUESS", "WARM_START_WITH_PREVIOUS_RESULT", "COLD_START_WITH_PREVIOUS_RESULT"],
        "mu_eq": [1e-4, 1e-2],
        "mu_in": [1e-2, 1.0],
        "mu_update_factor": [0.5],
        "nb_iterative_refinement": [2, 20],
        "preconditioner_max_iter": [1],
        "rho": [1e-7, 1e-4],
        "update_preconditioner": [True],
    },
    iteration_limit=("max_iter", 10_000),
    changeable=["eps_abs", "initial_guess", "max_iter", "mu_update_factor", "nb_iterative_refinement"],
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "P A G"),
        **dict.fromkeys(["64-bit indices", "compressed rows", "column-major order"], "P A G"),
        **dict.fromkeys(["strided arrays", "integer entries"], "P q A b G l u lb ub"),
        "infinite sides": "u",
        "infinity as 1e20": "l u lb ub",
        "None for what is absent": "P q",
    },
    documented=dict.fromkeys(
        ["settings", "configure", "update", "warm_start", "report", "infinite sides", "None for what is absent"], DOCS
    ),
)
OF_INIT = ("compute_preconditioner", "rho", "mu_eq", "mu_in")  # These settings are arguments of ProxQP's `init`.


def arguments(qp: Problem) -> dict[str, Any]:
    equalities = {"A": qp.A, "b": qp.b} if len(qp.b) else {"A": None, "b": None}
    rows = {"C": qp.G, "l": qp.l, "u": qp.u} if qp.G.shape[0] else {"C": None, "l": None, "u": None}
    return {"H": qp.P, "g": qp.q, **equalities, **rows, **({"l_box": qp.lb, "u_box": qp.ub} if len(qp.lb) else {})}


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    proxqp, sizes = proxsuite.proxqp, (qp.G.shape[1], len(qp.b), qp.G.shape[0])
    kind = getattr(proxqp.dense.DenseBackend, settings.pop("dense_backend", "Automatic"))
    is_dense = settings.pop("backend", "") == "dense"
    model = proxqp.dense.QP(*sizes, True, dense_backend=kind) if is_dense else proxqp.sparse.QP(*sizes)
    of_init = {name: settings.pop(name) for name in OF_INIT if name in settings}
    of_update = {name: settings.pop(name) for name in ["update_preconditioner"] if name in settings}
    configure(solver := SimpleNamespace(model=model, start=(), of_update=of_update, waiting={}), settings)
    model.init(**arguments(qp), **of_init)
    return solver


def configure(solver: Any, settings: dict[str, Any]) -> None:
    """Change settings. One that asks for a start from the previous result is put off until there is a result."""
    for name, value in settings.items():
        if solver.waiting is not None and (name in solver.waiting or "PREVIOUS_RESULT" in str(value)):
            solver.waiting[name] = value
        else:
            kind = type(getattr(solver.model.settings, name))  # A text names a member of an enumeration.
            setattr(solver.model.settings, name, getattr(kind, value) if isinstance(value, str) else value)


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    ours = {"H": "P", "g": "q", "C": "G", "l_box": "lb", "u_box": "ub"}
    new = {name: value if ours.get(name, name) in changed else None for name, value in arguments(qp).items()}
    solver.model.update(**new, **solver.of_update)


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    """Keep the start for the next solve. With box constraints ProxQP refuses a z of the length that it returns."""
    solver.start = x, y[: len(qp.b)], None if len(qp.lb) else y[len(qp.b) :]


def run(solver: Any, qp: Problem) -> Result:
    solver.model.solve(*solver.start)
    waiting, solver.waiting, solver.start = solver.waiting, None, ()
    configure(solver, waiting or {})
    info = (result := solver.model.results).info
    reported = {"objective": info.objValue, "primal_residual": info.pri_res, "dual_residual": info.dua_res}
    return info.status.name, result.x, np.concatenate([result.y, result.z]), info.iter, reported


def rays(solver: Any, qp: Problem, settings: dict[str, Any]) -> Any:
    """Return the rays x and y, from a second solve with no preconditioner if the first had one.

    Only without a preconditioner does ProxQP return a ray in the problem's own scale.
    """
    result = solver.model.results
    if settings.get("compute_preconditioner", True) or settings.get("update_preconditioner"):
        again = setup(qp, settings | {"compute_preconditioner": False, "max_iter": 100})
        if run(again, qp)[0] != result.info.status.name:
            return None, None
        result = again.model.results
    return result.x, np.concatenate([result.y, result.z])
