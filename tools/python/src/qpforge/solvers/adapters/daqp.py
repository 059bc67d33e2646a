"""DAQP, a dual active-set method for dense matrices."""

from types import SimpleNamespace
from typing import Any

import daqp
import numpy as np

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

FORM = Form(bounds_apart=True, dense=True)
SETTINGS = "https://github.com/darnstrom/daqp/blob/master/docs/docs/settings.md"
DOCSTRINGS = "the docstrings of daqp.solve and daqp.Model"
PROFILE = Profile(
    package="daqp",
    oldest="0.7.0",
    form=FORM,
    backends={"function": FORM, "model": FORM},  # The back ends are daqp.solve, and the daqp.Model of later versions.
    definite=True,
    statuses={
        "optimal": Claim.OPTIMAL,
        "infeasible": Claim.INFEASIBLE,
        "unbounded": Claim.UNBOUNDED,
        "nonconvex": Claim.UNSUPPORTED,
    },
    stopping_test=StoppingTest(absolute=["primal_tol"]),
    settings={
        "backend": ["model"],
        "cycle_tol": [100],
        "eps_prox": [0.0, 1e-4],
        "eq_reduction": [-1, 1],
        "pivot_tol": [1e-6],
        "refactor_tol": [1e-6],
    },
    iteration_limit=("iter_limit", 10_000),
    changeable=["cycle_tol", "iter_limit", "pivot_tol", "primal_tol", "refactor_tol"],
    for_updates={"backend": "model"},
    representations={
        "strided arrays": "P q G",
        "column-major order": "P G",
        "infinity as 1e30": "l u lb ub",
        "None for what is absent": "q",
    },
    documented={
        "settings": SETTINGS,
        **dict.fromkeys(["configure", "update", "warm_start", "report"], DOCSTRINGS),
    },
    warm_start="active set",
)
ZERO_TOL, SING_TOL = 1e-11, 3.7e-11  # DAQP's defaults for zero_tol and sing_tol.
EXIT_FLAGS = {
    1: "optimal",
    -1: "infeasible",
    -2: "cycling",
    -3: "unbounded",
    -4: "iteration limit",
    -5: "nonconvex",
    -6: "overdetermined initial working set",
}


def takes(qp: Problem, settings: dict[str, Any]) -> bool:
    """Return whether P is positive definite, and DAQP takes no nonzero number for 0 and no distinct rows for parallel.

    DAQP reads as 0 what lies below zero_tol: an entry, a pivot of P relative to the largest, and a row's aᵀP⁻¹a. Two
    rows are parallel to it if the square of their angle, after scaling by P, lies below sing_tol.
    """
    try:
        factor = np.linalg.cholesky(qp.P)
    except np.linalg.LinAlgError:
        return False
    rows = np.vstack([qp.G, np.eye(len(qp.q))[np.isfinite(qp.lb) | np.isfinite(qp.ub)]])
    scaled = np.linalg.solve(factor, rows[rows.any(axis=1)].T).T
    squares = (scaled**2).sum(axis=1)
    sizes = np.concatenate([abs(qp.P), abs(qp.G), np.diag(factor) ** 2 / np.diag(qp.P).max(), squares], axis=None)
    if (sizes[sizes > 0] <= settings.get("zero_tol", ZERO_TOL)).any():
        return False
    units = scaled / np.sqrt(squares)[:, None]
    cosines = np.triu(units @ units.T, 1)
    angles = (
        np.linalg.norm(units[i] - np.sign(cosines[i, j]) * units[j]) for i, j in np.argwhere(abs(cosines) > 0.999)
    )
    # A squared angle below 1e-30 is rounding: those rows are truly parallel.
    return not any(1e-30 < angle**2 <= settings.get("sing_tol", SING_TOL) for angle in angles)


def sides(qp: Problem) -> dict[str, Any]:
    """Return DAQP's sides and senses, in which the bounds come before the rows. A sense of 5 marks an equality."""
    sense = np.concatenate([np.zeros(len(qp.lb)), 5 * (qp.l == qp.u)]).astype(np.intc)
    return {"bupper": np.concatenate([qp.ub, qp.u]), "blower": np.concatenate([qp.lb, qp.l]), "sense": sense}


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    data = {"H": qp.P, "f": qp.q, "A": qp.G, **sides(qp)}
    solver = SimpleNamespace(data=data, settings=settings, model=None, flag=0, equalities=qp.l == qp.u)
    if settings.pop("backend", "") == "model":
        solver.model = daqp.Model()
        solver.model.settings = settings
        solver.flag = solver.model.setup(**data)[0]
    return solver


def model_of(solver: Any) -> Any:
    if not solver.model or solver.flag < 0:
        raise NotImplementedError("only its back end 'model' takes updates, and only until a call has failed")
    return solver.model


def configure(solver: Any, settings: dict[str, Any]) -> None:
    model_of(solver).settings = settings


def update(solver: Any, qp: Problem, changed: set[str]) -> None:
    """Pass on the changed data. The senses go only if the equalities change, since they replace the last active set."""
    values = {"H": qp.P, "f": qp.q, "A": qp.G, **sides(qp)}
    theirs = {"P": "H", "q": "f", "G": "A", "l": "blower", "lb": "blower", "u": "bupper", "ub": "bupper"}
    names = [theirs[name] for name in changed] + ["sense"] * (not np.array_equal(solver.equalities, qp.l == qp.u))
    solver.flag, solver.equalities = model_of(solver).update(**{name: values[name] for name in names}), qp.l == qp.u


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    """Set the active set from the signs of y. A sense of 1 marks an active upper side, and 3 an active lower side."""
    signs, sense = np.roll(np.sign(y), len(x)), sides(qp)["sense"]
    sense[sense == 0] = ((signs > 0) + 3 * (signs < 0))[sense == 0]
    solver.data["sense"] = sense
    if solver.model:
        solver.flag = model_of(solver).update(sense=sense)


def run(solver: Any, qp: Problem) -> Result:
    if solver.flag < 0:
        return EXIT_FLAGS.get(solver.flag, f"exit flag {solver.flag}"), None, None, None
    x, value, flag, info = solver.model.solve() if solver.model else daqp.solve(**solver.data, **solver.settings)
    status = EXIT_FLAGS.get(flag, f"exit flag {flag}")
    if flag < 0:  # DAQP has then written nothing into x.
        return status, None, None, info["iterations"]
    return status, x, np.roll(info["lam"], -len(x)), info["iterations"], {"objective": value}
