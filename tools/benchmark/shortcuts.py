"""Three ways to solve a test problem without a good solver: presolving, splitting it, and rounding an early iterate."""

from collections.abc import Iterator
from dataclasses import replace

import highspy
import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

import qpforge
from linear_hardness import percent_left_by_presolve, run_presolve
from public_solvers import Array, Problem, run_clarabel, run_osqp

PROPAGATION_ROUNDS = 20
EARLY_ITERATIONS = {run_osqp: (10, 30, 100), run_clarabel: (2, 4, 6)}
MOST_BITS = 12
OPTIMAL_WITHIN = 1e-6


def share_left_by_presolve(qp: qpforge.Instance) -> float:
    """Return the share of the variables that presolving leaves.

    HiGHS presolves only linear programs. For a QP it gets the constraints, and the share is 0 if it finds that there is
    no optimum. Otherwise the share is that which bound propagation leaves.
    """
    assert qp.solution
    if qp.solution.status == "optimal" and not qp.Q.nnz:
        return percent_left_by_presolve(qp) / 100
    # With no cost on the variables of Q, a ray that presolve finds is one of the QP too.
    solver = run_presolve(replace(qp, p=np.where(qp.Q.diagonal() == 0, qp.p, 0)))
    settled = (highspy.HighsPresolveStatus.kInfeasible, highspy.HighsPresolveStatus.kUnboundedOrInfeasible)
    if qp.solution.status != "optimal" and solver.getModelPresolveStatus() in settled:
        return 0.0
    return share_left_by_propagation(Problem(qp))


def share_left_by_propagation(qp: Problem) -> float:
    """Return the share of the variables that are not fixed once each row has tightened its variables' bounds."""
    rows = sp.coo_matrix(sp.vstack([qp.C, -qp.C]))
    sides, lb, ub = np.r_[qp.upper, -qp.lower], qp.lb.copy(), qp.ub.copy()
    kept = rows.data != 0
    row, column, value = rows.row[kept], rows.col[kept], rows.data[kept]
    for _ in range(PROPAGATION_ROUNDS):
        least = value * np.where(value > 0, lb[column], ub[column])
        is_open = np.isinf(least)
        least[is_open] = 0
        others = np.bincount(row, least, len(sides))[row] - least
        others[np.bincount(row, is_open, len(sides))[row] > is_open] = -np.inf
        limit = (sides[row] - others) / value
        np.minimum.at(ub, column[value > 0], limit[value > 0])
        np.maximum.at(lb, column[value < 0], limit[value < 0])
    return float(np.mean(abs(ub - lb) > 1e-9))


def share_in_largest_piece(qp: qpforge.Instance) -> float:
    """Return the share of the variables that are in the largest connected component.

    Two variables are connected if a chain of entries of Q and rows of A joins them.
    """
    graph = sp.vstack([qp.Q, qp.A], format="csr")
    graph.resize(qp.n + qp.m, qp.n + qp.m)  # The nodes are the variables and then the rows.
    return float(np.bincount(connected_components(graph, directed=False)[1][: qp.n]).max() / qp.n)


def roundings(x: Array) -> Iterator[Array]:
    """Yield x rounded to each grid from 1 down to 2^-12, and to as many significant bits.

    The latter undoes a scaling by powers of two.
    """
    mantissa, exponent = np.frexp(x)
    for bits in range(MOST_BITS + 1):
        yield np.round(x * 2**bits) / 2**bits
        short = np.ldexp(np.round(mantissa * 2 ** (bits + 1)) / 2 ** (bits + 1), exponent)
        yield from (np.where(abs(short) < 2.0**-least, 0, short) for least in (1, 4, 8, MOST_BITS))


def falls_to_rounding(instance: qpforge.Instance) -> bool:
    """Tell whether a rounded early iterate of OSQP or Clarabel is feasible and has the optimal value."""
    assert instance.solution and instance.solution.objective is not None
    qp, best = Problem(instance), instance.solution.objective

    def is_optimal(x: Array) -> bool:
        values = qp.C @ x
        violation = np.r_[0, values - qp.upper, qp.lower - values].max()
        return bool(violation <= OPTIMAL_WITHIN and abs(instance.objective_at(x) - best) <= OPTIMAL_WITHIN)

    iterates = (run(qp, count).x for run, counts in EARLY_ITERATIONS.items() for count in counts)
    return any(is_optimal(x) for iterate in iterates for x in roundings(np.asarray(iterate, float)))
