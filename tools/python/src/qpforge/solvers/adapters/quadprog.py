"""quadprog, the Goldfarb–Idnani method for dense matrices. It has no tolerance, and fails by raising an error."""

from typing import Any

import quadprog

from qpforge.solvers import Claim, Form, Problem, Profile, Result

PROFILE = Profile(
    package="quadprog",
    oldest="0.1.13",
    form=Form(two_sided=False, dense=True),
    definite=True,
    statuses={
        "solved": Claim.OPTIMAL,
        "constraints are inconsistent*": Claim.INFEASIBLE,
        "matrix G is not positive definite": Claim.UNSUPPORTED,
    },
    representations={"strided arrays": "P", "column-major order": "P G"},
    documented={"report": "the docstring of quadprog.solve_qp"},
)


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    """Return the arguments for quadprog, which minimises ½ xᵀGx − aᵀx subject to Cᵀx ≥ b, with meq equalities first."""
    return {"G": qp.P, "a": -qp.q, **({"C": -qp.G.T, "b": -qp.u, "meq": qp.k} if len(qp.u) else {}), **settings}


def run(solver: Any, qp: Problem) -> Result:
    try:
        x, value, _, counts, y, _ = quadprog.solve_qp(**solver)
    except ValueError as error:
        return str(error), None, None, None
    return "solved", x, y[: len(qp.u)], counts[0], {"objective": value}
