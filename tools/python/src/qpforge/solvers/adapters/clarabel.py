"""Clarabel, an interior point method for cones."""

from typing import Any

import clarabel

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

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
    # Its test at 1e-8 is of a ray that it does not return, so ours is held to its loosest, reduced_tol_infeas_rel.
    stopping_test=StoppingTest(
        absolute=["tol_feas", "tol_gap_abs"], relative=["tol_gap_rel"], ray_tolerance=5e-5, normwise=True
    ),
    defaults={"max_threads": 1, "verbose": False},
    settings={
        "direct_solve_method": ["qdldl", "faer"],
        "dynamic_regularization_enable": [False],
        "equilibrate_enable": [False],
        "equilibrate_max_iter": [1, 50],
        "iterative_refinement_enable": [False],
        "max_iter": [1000],
        "max_step_fraction": [0.9],
        "presolve_enable": [False],
        "static_regularization_enable": [False],
    },
)


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    options = clarabel.DefaultSettings()
    for name, value in settings.items():
        setattr(options, name, value)
    cones = [clarabel.ZeroConeT(qp.k)] * (qp.k > 0) + [clarabel.NonnegativeConeT(len(qp.u) - qp.k)] * (qp.k < len(qp.u))
    return clarabel.DefaultSolver(qp.P, qp.q, qp.G, qp.u, cones, options)


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    if not hasattr(solver, "update") or not solver.is_data_update_allowed():
        raise NotImplementedError("it takes updates from version 0.10, unless its presolve has changed the problem")
    values = {"P": ("P", qp.P), "q": ("q", qp.q), "G": ("A", qp.G), "u": ("b", qp.u)}
    solver.update(**dict(values[name] for name in changed - {"l"}))


def run(solver: Any, qp: Problem) -> Result:
    result = solver.solve()
    return str(result.status), result.x, result.z, result.iterations
