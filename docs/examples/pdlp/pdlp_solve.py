#!/usr/bin/env python3
"""Solves an instance whose Q is diagonal with OR-Tools' PDLP, in one process. Needs `pip install ortools h5py scipy`.

Usage: pdlp_solve.py INSTANCE.h5 ANSWER.h5 ['PARAMETERS OF PDLP, as protobuf text' ...]
"""

import json
import sys

import h5py
import numpy as np
import scipy.sparse as sp
from google.protobuf import text_format
from ortools.pdlp import solve_log_pb2, solvers_pb2
from ortools.pdlp.python import pdlp

STATUSES = {"OPTIMAL": "optimal", "PRIMAL_INFEASIBLE": "infeasible", "DUAL_INFEASIBLE": "unbounded"}


def matrix_of(group: h5py.Group) -> sp.csr_matrix:
    return sp.csr_matrix((group["data"][:], group["indices"][:], group["indptr"][:]), shape=group.attrs["shape"])


def read_problem(path: str) -> pdlp.QuadraticProgram:
    qp = pdlp.QuadraticProgram()
    with h5py.File(path) as file:
        Q, A = matrix_of(file["Q"]), matrix_of(file["A"])
        if sp.triu(Q, 1).count_nonzero():
            sys.exit("PDLP needs a diagonal Q")
        m, n = A.shape
        b, equalities = file["b"][:], file.attrs.get("equalities", 0)
        b_lower = file.get("b_lower", np.full(m, -np.inf))[:]
        b_lower[:equalities] = b[:equalities]
        qp.set_objective_matrix_diagonal(Q.diagonal())
        qp.objective_vector, qp.objective_offset = file["p"][:], file.attrs.get("objective_constant", 0)
        qp.constraint_matrix, qp.constraint_lower_bounds, qp.constraint_upper_bounds = A.tocsc(), b_lower, b
        qp.variable_lower_bounds = file.get("lb", np.full(n, -np.inf))[:]
        qp.variable_upper_bounds = file.get("ub", np.full(n, np.inf))[:]
    return qp


def errors_in(log: solve_log_pb2.SolveLog) -> dict[str, float]:
    """PDLP's own relative errors, under the names that `qpforge check --criterion pdlp` gives them."""
    problem = log.original_problem_stats
    return {
        name: error / (1 + size)
        for found in log.solution_stats.convergence_information
        if found.candidate_type == log.solution_type
        for name, error, size in (
            ("primal_residual", found.l2_primal_residual, problem.combined_bounds_l2_norm),
            ("dual_residual", found.l2_dual_residual, problem.objective_vector_l2_norm),
            (
                "duality_gap",
                abs(found.primal_objective - found.dual_objective),
                abs(found.primal_objective) + abs(found.dual_objective),
            ),
        )
    }


def main(instance: str, answer: str, *settings: str) -> None:
    parameters = text_format.Merge(" ".join(settings), solvers_pb2.PrimalDualHybridGradientParams())
    result = pdlp.primal_dual_hybrid_gradient(read_problem(instance), parameters)
    with h5py.File(answer, "w") as file:
        # PDLP's multipliers are ours negated.
        file["solution/x"], file["solution/lambda"] = result.primal_solution, -result.dual_solution
        file["solution/z"] = -result.reduced_costs
    log = result.solve_log
    reason = solve_log_pb2.TerminationReason.Name(log.termination_reason).removeprefix("TERMINATION_REASON_")
    print(f"errors: {json.dumps(errors_in(log))}")
    print(f"iterations: {log.iteration_count}\nstatus: {STATUSES.get(reason, reason)}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
