"""PDLP from OR-Tools, a primal-dual hybrid gradient method. It needs a diagonal Q."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from ortools.pdlp import solve_log_pb2, solvers_pb2
from ortools.pdlp.python import pdlp

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

CODE = "https://github.com/google/or-tools/blob/stable/ortools/pdlp"
PROFILE = Profile(
    package="ortools",
    oldest="9.10.4067",
    form=Form(bounds_apart=True),
    statuses={
        "OPTIMAL": Claim.OPTIMAL,
        "PRIMAL_INFEASIBLE": Claim.INFEASIBLE,
        "DUAL_INFEASIBLE": Claim.UNBOUNDED,
        "PRIMAL_OR_DUAL_INFEASIBLE": Claim.NO_OPTIMUM,
        "INVALID_PROBLEM*": Claim.UNSUPPORTED,
    },
    stopping_test=StoppingTest(
        absolute=["eps_optimal_absolute"],
        relative=["eps_optimal_relative"],
        rays={"eps_primal_infeasible": 1e-8, "eps_dual_infeasible": 1e-8},
        ends=False,
    ),
    settings={
        "initial_primal_weight": [0.01, 100.0],
        "l2_norm_rescaling": [False],
        "l_inf_ruiz_iterations": [0, 10],
        "linesearch_rule": ["MALITSKY_POCK_LINESEARCH_RULE", "CONSTANT_STEP_SIZE_RULE"],
        "major_iteration_frequency": [16, 256],
        "num_shards": [4],
        "primal_weight_update_smoothing": [0.0, 1.0],
        "restart_strategy": ["EVERY_MAJOR_ITERATION", "ADAPTIVE_DISTANCE_BASED", "NO_RESTARTS"],
        "termination_check_frequency": [1],
        "use_diagonal_qp_trust_region_solver": [True],
    },
    iteration_limit=("iteration_limit", 2**31 - 1),
    time_limit="time_sec_limit",
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "G"),
        **dict.fromkeys(["64-bit indices", "compressed rows"], "G"),
        **dict.fromkeys(["strided arrays", "integer entries"], "q G l u lb ub"),
    },
    documented={
        "settings": f"{CODE}/solvers.proto",
        "warm_start": f"{CODE}/primal_dual_hybrid_gradient.h",
        "report": f"{CODE}/solve_log.proto",
        "integer entries": f"{CODE}/samples/simple_pdlp_program.py",
    },
)


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    if np.count_nonzero(qp.P.data) > np.count_nonzero(qp.P.diagonal()):
        raise NotImplementedError("it needs a diagonal Q")
    parameters = solvers_pb2.PrimalDualHybridGradientParams()
    criteria = parameters.termination_criteria
    for name, value in settings.items():
        places = (criteria.simple_optimality_criteria, criteria)
        setattr(next((place for place in places if hasattr(place, name)), parameters), name, value)
    model = pdlp.QuadraticProgram()
    model.objective_vector, model.objective_offset = qp.q, qp.constant
    if qp.P.data.any():
        model.set_objective_matrix_diagonal(qp.P.diagonal())
    model.constraint_matrix, model.constraint_lower_bounds, model.constraint_upper_bounds = qp.G, qp.l, qp.u
    model.variable_lower_bounds, model.variable_upper_bounds = qp.lb, qp.ub
    return SimpleNamespace(model=model, parameters=parameters, start=None)


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    solver.start = pdlp.PrimalAndDualSolution()
    solver.start.primal_solution, solver.start.dual_solution = x, -y[: len(qp.u)]


def run(solver: Any, qp: Problem) -> Result:
    result = pdlp.primal_dual_hybrid_gradient(solver.model, solver.parameters, solver.start)
    log = result.solve_log
    status = solve_log_pb2.TerminationReason.Name(log.termination_reason).removeprefix("TERMINATION_REASON_")
    if status == "INVALID_PARAMETER":
        raise ValueError(log.termination_string)
    if status == "INVALID_PROBLEM":
        status += f": {log.termination_string}"
    y, reported = -np.concatenate([result.dual_solution, result.reduced_costs]), {}
    for point in log.solution_stats.convergence_information:
        if point.candidate_type == log.solution_type:
            reported = {
                "objective": point.primal_objective - qp.constant,
                "primal_residual": point.l_inf_primal_residual,
            }
    return status, result.primal_solution, y, log.iteration_count, reported
