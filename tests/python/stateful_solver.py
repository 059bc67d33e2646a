"""An adapter that keeps what it is told and solves that exactly, but for the fault that a file beside it names."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np

import qpforge
from qpforge.solvers import Claim, Form, Profile

PROFILE = Profile(
    form=Form(bounds_apart=True),
    definite=True,
    statuses={"optimal": Claim.OPTIMAL, "infeasible": Claim.INFEASIBLE, "CheckFailed: *": Claim.GAVE_UP},
    settings={"scaling": [0, 20], "rho": [1.0], "pivot": ["first"]},
    iteration_limit=("limit", 1000),
    changeable=["limit", "rho"],
    representations={"unsorted indices": "P G", "stored zeros": "P G", "None for what is absent": "q"},
    documented=dict.fromkeys(["settings", "update", "None for what is absent"], "its manual"),
)
ARRAYS = ("P", "q", "G", "l", "u", "lb", "ub")


def has_fault(name):
    return Path(__file__).with_name("fault").read_text() == name


def setup(qp, settings):
    if "pivot" in settings and has_fault("old version"):
        raise KeyError("pivot")
    if qp.q is None and has_fault("index"):
        raise IndexError("list index out of range")
    if qp.q is None and has_fault("refusal"):
        raise ValueError("q must be an array")
    if not qp.G.has_sorted_indices and has_fault("index"):
        raise IndexError("list index out of range")
    solver = SimpleNamespace(settings=settings, data={}, has_new_p=False, is_cut=False, status="limit")
    solver.data = {name: getattr(qp, name) for name in ARRAYS}
    solver.data["q"] = np.zeros(len(qp.lb)) if qp.q is None else qp.q
    if not qp.P.has_sorted_indices and has_fault("unsorted"):
        solver.data["P"] = 2 * qp.P
    return solver


def update(solver, qp, changed):
    lost = {"q"} if solver.has_new_p and has_fault("dropped") else set()
    solver.data |= {name: getattr(qp, name) for name in changed - lost}
    solver.has_new_p |= "P" in changed


def resize(solver, qp, deleted_rows, deleted_columns):
    """Delete rows and variables from the stored problem, and take only the new ones from `qp`."""
    m, n = solver.data["G"].shape
    kept = {"row": np.delete(np.arange(m), deleted_rows), "column": np.delete(np.arange(n), deleted_columns)}
    axes = {"P": "column column", "G": "row column", "l": "row", "u": "row"}
    for name, old in solver.data.items():
        places, new = [kept[axis] for axis in axes.get(name, "column").split()], dense(getattr(qp, name)).copy()
        new[tuple(slice(len(one)) for one in places)] = dense(old)[np.ix_(*places)]
        solver.data[name] = new


def configure(solver, settings):
    solver.settings |= settings


def warm_start(solver, qp, x, y):
    assert (len(x), len(y)) == (len(solver.data["q"]), len(solver.data["q"]) + len(solver.data["u"]))


def dense(array):
    return array.toarray() if hasattr(array, "toarray") else array


def run(solver, qp):
    if solver.settings.get("limit", 1000) < 1000:
        solver.is_cut = True
        return solver.status if has_fault("stale status") else "limit", solver.data["q"], None, None
    solver.status = "optimal"
    if solver.is_cut and has_fault("cut short"):
        return "infeasible", None, None, None
    P, q, G, lower, upper, lb, ub = (dense(solver.data[name]) for name in ARRAYS)
    q = q + (solver.settings.get("scaling") == 0 and has_fault("setting"))
    problem = qpforge.Instance(Q=P, p=q, A=G, b=upper, b_lower=lower, lb=lb, ub=ub)
    found = qpforge.solve(problem)
    if found.status != "optimal":
        return found.status, None, None, None
    y = np.concatenate([found.lam, np.zeros(len(q)) if found.z is None else found.z])
    return "optimal", found.x, y, None, {"objective": problem.objective_at(found.x) + has_fault("objective")}
