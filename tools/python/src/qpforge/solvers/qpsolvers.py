"""The adapter for any solver that qpsolvers finds and that has no adapter of its own. No tolerance is set."""

from typing import Any

import numpy as np
import qpsolvers

from qpforge.solvers import Claim, Form, Problem, Profile, Result

PACKAGES = {"gurobi": "gurobipy", "copt": "coptpy"}


def profile_of(solver: str) -> Profile:
    dense = solver not in qpsolvers.sparse_solvers
    return Profile(
        package=PACKAGES.get(solver, solver),
        form=Form(two_sided=False, bounds_apart=True, equalities_apart=True, dense=dense),
        statuses={"found": Claim.OPTIMAL, "ProblemError: *": Claim.UNSUPPORTED, "SolverError: *": Claim.GAVE_UP},
        defaults={"solver": solver, "verbose": False},
    )


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    inequalities, equalities = (qp.G, qp.u) if len(qp.u) else (None, None), (qp.A, qp.b) if len(qp.b) else (None, None)
    bounds = (qp.lb, qp.ub) if np.isfinite([qp.lb, qp.ub]).any() else (None, None)
    return qpsolvers.Problem(qp.P, qp.q, *inequalities, *equalities, *bounds), settings


def run(solver: Any, qp: Problem) -> Result:
    problem, settings = solver
    found = qpsolvers.solve_problem(problem, **settings)
    pairs = ((qp.b, problem.b, found.y), (qp.u, problem.h, found.z), (qp.lb, problem.lb, found.z_box))
    parts: Any = [np.zeros(len(ours)) if given is None else theirs for ours, given, theirs in pairs]
    y = None if any(part is None for part in parts) else np.concatenate(parts)
    return "found" if found.found else "not found", found.x, y, None
