"""Clarabel, an interior point method for cones."""

from types import SimpleNamespace
from typing import Any

import clarabel

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

DOCS = "https://github.com/oxfordcontrol/ClarabelDocs/blob/main/docs/src"
CODE = "https://github.com/oxfordcontrol/Clarabel.rs/blob/main/src"
FOR_UPDATES = {"presolve_enable": False, "chordal_decomposition_enable": False}
PROFILE = Profile(
    package="clarabel",
    oldest="0.8.0",
    form=Form(two_sided=False, triangle="upper"),
    statuses={
        "Solved": Claim.OPTIMAL,
        "AlmostSolved": Claim.NEARLY_OPTIMAL,
        "PrimalInfeasible": Claim.INFEASIBLE,
        "DualInfeasible": Claim.UNBOUNDED,
    },
    # Clarabel's test at 1e-8 is of a ray that it does not return. So the returned ray is held to Clarabel's loosest
    # tolerance, reduced_tol_infeas_rel.
    stopping_test=StoppingTest(
        absolute=["tol_feas", "tol_gap_abs"], relative=["tol_gap_rel"], ray_tolerance=5e-5, normwise=True
    ),
    defaults={"max_threads": 1, "verbose": False},
    settings={
        "direct_solve_method": ["qdldl", "faer"],
        "dynamic_regularization_enable": [False],
        "equilibrate_enable": [False],
        "equilibrate_max_iter": [1, 50],
        "equilibrate_max_scaling": [100.0],
        "input_sparse_dropzeros": [True],
        "iterative_refinement_enable": [False],
        "iterative_refinement_max_iter": [1],
        "max_step_fraction": [0.9],
        "presolve_enable": [False],
        "static_regularization_constant": [1e-7],
        "static_regularization_enable": [False],
    },
    iteration_limit=("max_iter", 200),
    time_limit="time_limit",
    changeable=["max_iter", "max_step_fraction", "tol_feas"],
    for_updates=FOR_UPDATES,
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros", "64-bit indices"], "P G"),
        **dict.fromkeys(["strided arrays", "integer entries"], "P q G u"),
        "both triangles": "P",
        **dict.fromkeys(["infinite sides", "infinity as 1e20", "infinity as 1e30"], "u"),
    },
    documented={
        **dict.fromkeys(["settings", "configure"], f"{CODE}/solver/implementations/default/settings.rs"),
        "update": f"{DOCS}/user_guide_data_updating.md",
        **dict.fromkeys(["report", "both triangles"], f"{DOCS}/python/getting_started_py.md"),
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], f"{CODE}/python/cscmatrix_py.rs"),
        **dict.fromkeys(["infinite sides", "infinity as 1e20", "infinity as 1e30"], "the comments of its infbounds.rs"),
    },
)


def takes(qp: Problem, settings: dict[str, Any]) -> bool:
    """Return whether the sides suit Clarabel. Only its presolve removes a row whose side is 1e20 or more."""
    return bool(settings.get("presolve_enable", True) or (qp.u < 1e20).all())


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    options = clarabel.DefaultSettings()
    for name, value in settings.items():
        setattr(options, name, value)
    cones = [clarabel.ZeroConeT(qp.k)] * (qp.k > 0) + [clarabel.NonnegativeConeT(len(qp.u) - qp.k)] * (qp.k < len(qp.u))
    return SimpleNamespace(model=clarabel.DefaultSolver(qp.P, qp.q, qp.G, qp.u, cones, options), options=options)


def configure(solver: Any, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        setattr(solver.options, name, value)
    solver.model.update(settings=solver.options)


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    if not hasattr(solver.model, "update") or any(getattr(solver.options, name, False) for name in FOR_UPDATES):
        raise NotImplementedError(f"it takes updates from version 0.10, and only with {FOR_UPDATES}")
    values = {"P": ("P", qp.P), "q": ("q", qp.q), "G": ("A", qp.G), "u": ("b", qp.u)}
    solver.model.update(**dict(values[name] for name in changed - {"l"}))


def run(solver: Any, qp: Problem) -> Result:
    result = solver.model.solve()
    return str(result.status), result.x, result.z, result.iterations, {"objective": result.obj_val}
