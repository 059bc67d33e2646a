"""Our own solver, the Goldfarb–Idnani method. It has no tolerance and no settings."""

import qpforge
from qpforge.solvers import Claim, Profile

PROFILE = Profile(
    package="qpforge",
    definite=True,
    statuses={
        "optimal": Claim.OPTIMAL,
        "infeasible": Claim.INFEASIBLE,
        "CheckFailed: *": Claim.GAVE_UP,
        "ResourceError: *": Claim.OUT_OF_MEMORY,
    },
)


def solve(problem: qpforge.Instance, tolerance: float) -> qpforge.Solution:
    return qpforge.solve(problem)
