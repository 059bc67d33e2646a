"""CVXOPT's coneqp, an interior point method. It has no test for infeasibility."""

from typing import Any

import cvxopt
import cvxopt.solvers
import numpy as np

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

DOCS = "https://github.com/cvxopt/cvxopt/blob/master/doc/source"
PROFILE = Profile(
    package="cvxopt",
    oldest="1.3.1",
    form=Form(two_sided=False, equalities_apart=True),
    solvable=True,
    statuses={
        "optimal": Claim.OPTIMAL,
        "ValueError: Rank(A)*": Claim.UNSUPPORTED,
        # These errors mean that the iterates have left the cone, or overflowed, as on a problem with no optimum.
        "ValueError: *domain error": Claim.GAVE_UP,
        "ArithmeticError: *": Claim.GAVE_UP,
        "ZeroDivisionError: *": Claim.GAVE_UP,
    },
    stopping_test=StoppingTest(absolute=["abstol", "feastol"], relative=["reltol"], normwise=True),
    defaults={"show_progress": False},
    settings={"refinement": [1, 3]},
    iteration_limit=("maxiters", 100),
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "P A G"),
        "the lower triangle": "P",
    },
    documented={
        **dict.fromkeys(["settings", "report", "the lower triangle"], f"{DOCS}/coneprog.rst"),
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], f"{DOCS}/matrices.rst"),
    },
)
OPTIONS = ("abstol", "reltol", "feastol", "maxiters", "refinement", "show_progress", "kktreg", "kktsolver", "debug")


def takes(qp: Problem, settings: dict[str, Any]) -> bool:
    """Return whether Rank(A) = p and Rank([P; G; A]) = n, as CVXOPT's manual requires. There p counts the rows of A."""
    A, stacked = qp.A.toarray(), np.vstack([part.toarray() for part in (qp.P, qp.G, qp.A)])
    return bool((not len(A) or np.linalg.matrix_rank(A) == len(A)) and np.linalg.matrix_rank(stacked) == len(qp.q))


def as_cvxopt(matrix: Any, vector: Any) -> Any:
    entries = matrix.tocoo()
    rows, columns = (indices.astype(int) for indices in (entries.row, entries.col))
    return cvxopt.spmatrix(entries.data, rows, columns, matrix.shape), cvxopt.matrix(vector, (len(vector), 1), "d")


def convert(qp: Problem) -> Any:
    return [*as_cvxopt(qp.P, qp.q), *as_cvxopt(qp.G, qp.u), *as_cvxopt(qp.A, qp.b)]


def setup(data: Any, settings: dict[str, Any]) -> Any:
    if unknown := settings.keys() - OPTIONS:  # CVXOPT would ignore unknown settings.
        raise ValueError(f"it has no setting {min(unknown)}")
    return settings


def run(options: Any, data: Any) -> Result:
    result = cvxopt.solvers.qp(*data, kktsolver=options.get("kktsolver"), options=options)
    reported = {"objective": result["primal objective"]}
    reported |= {f"{side}_residual": result[f"{side} infeasibility"] for side in ("primal", "dual")}
    return result["status"], list(result["x"]), [*result["y"], *result["z"]], result["iterations"], reported
