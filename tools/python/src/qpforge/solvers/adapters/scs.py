"""SCS, an operator splitting method for cones: Mx + s = b with s in a cone."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy.sparse as sp
import scs

from qpforge.solvers import Claim, Form, Problem, Profile, Result, StoppingTest

DOCS = "https://github.com/cvxgrp/scs/blob/master/docs/src"
WRAPPER = "the code for it in scs/__init__.py and scsobject.h of scs-python"
FORM = Form(equalities_apart=True, triangle="upper")
PROFILE = Profile(
    package="scs",
    oldest="3.2.0",
    form=FORM,
    # A back end is named after the cone of the inequalities.
    backends={"box": FORM, "orthant": Form(two_sided=False, triangle="upper")},
    statuses={
        "solved": Claim.OPTIMAL,
        "solved (inaccurate*": Claim.NEARLY_OPTIMAL,
        "infeasible": Claim.INFEASIBLE,
        "unbounded": Claim.UNBOUNDED,
        "ValueError: ScsWork allocation error*": Claim.GAVE_UP,  # SCS's set-up refuses in these words.
    },
    stopping_test=StoppingTest(absolute=["eps_abs"], relative=["eps_rel"], rays={"eps_infeas": 1e-7}),
    defaults={"verbose": False},
    settings={
        "acceleration_interval": [1, 20],
        "acceleration_lookback": [0, 20],
        "acceleration_relaxation": [0.5],
        "acceleration_type_1": [0],
        "adaptive_diag_scale": [False],
        "adaptive_scale": [False],
        "alpha": [1.0, 1.8],
        "backend": ["orthant"],
        "linear_solver": ["qdldl", "cpu_indirect", "cpu_dense"],
        "normalize": [False],
        "rho_x": [1e-3],
        "scale": [0.01, 10.0],
    },
    iteration_limit=("max_iters", 100_000),
    time_limit="time_limit_secs",
    changeable=["alpha", "eps_abs", "max_iters"],
    for_updates={"backend": "orthant"},
    representations={
        **dict.fromkeys(["unsorted indices", "repeated entries", "stored zeros"], "P G"),
        **dict.fromkeys(["64-bit indices", "compressed rows"], "P G"),
        **dict.fromkeys(["both triangles", "None for what is absent"], "P"),
        "strided arrays": "P q G u",
    },
    documented={
        "settings": f"{DOCS}/api/settings.rst",
        **dict.fromkeys(["update", "warm_start"], f"{DOCS}/api/python.rst"),
        "configure": "the docstring of scs.SCS.update",
        "report": f"{DOCS}/api/info.rst",
        **dict.fromkeys(["unsorted indices", "compressed rows", "64-bit indices", "strided arrays"], WRAPPER),
        **dict.fromkeys(["both triangles", "None for what is absent"], WRAPPER),
    },
    warm_start="x, multipliers, slacks",
)


def convert(qp: Problem) -> Any:
    """Return SCS's data and cone, and the map between its multipliers and ours.

    The rows are the equalities, the upper sides that stand alone, the first row of the box cone, and the box.
    """
    if len(qp.u) and not len(qp.b) and np.isinf(qp.l[qp.k :]).all() and np.isfinite(qp.u).all():  # No box is needed.
        data, same = {"P": qp.P, "c": qp.q, "A": qp.G, "b": qp.u}, np.arange(len(qp.u))
        return SimpleNamespace(data=data, cone={"z": qp.k, "l": len(same) - qp.k}, ours=same, sign=1, theirs=same)
    p, is_boxed = len(qp.b), np.isfinite(qp.l) | np.isinf(qp.u)
    alone, boxed = np.flatnonzero(~is_boxed), np.flatnonzero(is_boxed)
    first = int(boxed.size > 0 or p + alone.size == 0)  # A problem with no rows gets the row 0 ≤ 1.
    rows = qp.G.tocsr()
    M = sp.vstack([qp.A, rows[alone], sp.csr_matrix((first, len(qp.q))), -rows[boxed]], format="csc")
    b = np.concatenate([qp.b, qp.u[alone], np.ones(first), np.zeros(boxed.size)])
    cone = {"z": p, "l": alone.size, "bl": qp.l[boxed], "bu": qp.u[boxed]} if boxed.size else {"z": p, "l": len(b) - p}
    # Entry ours[i] of our y is sign[i] times entry theirs[i] of its y.
    ours, sign = np.concatenate([np.arange(p), p + alone, p + boxed]), np.repeat([1, -1], [p + alone.size, boxed.size])
    theirs = np.arange(len(ours)) + (sign < 0)
    return SimpleNamespace(data={"P": qp.P, "c": qp.q, "A": M, "b": b}, cone=cone, ours=ours, sign=sign, theirs=theirs)


def setup(conic: Any, settings: dict[str, Any]) -> Any:
    settings.pop("backend", "")
    return SimpleNamespace(model=scs.SCS(conic.data, conic.cone, **settings), first=conic, start={})


def update(solver: Any, conic: Any, changed: set[str]) -> None:
    has_same_cone = all(np.array_equal(value, solver.first.cone.get(name)) for name, value in conic.cone.items())
    if changed & {"P", "A", "G"} or not has_same_cone or not np.array_equal(conic.ours, solver.first.ours):
        raise NotImplementedError("it takes no update of a matrix or of the cone, which holds the lower sides")
    solver.model.update(b=conic.data["b"] if changed - {"q"} else None, c=conic.data["c"] if "q" in changed else None)


def configure(solver: Any, settings: dict[str, Any]) -> None:
    solver.model.update(**settings)


def warm_start(solver: Any, conic: Any, x: Any, y: Any) -> None:
    dual = np.zeros(len(conic.data["b"]))
    dual[conic.theirs] = conic.sign * y[conic.ours]
    if "bl" in conic.cone:  # The multiplier of the box cone's first row balances the others.
        box = y[conic.ours[conic.sign < 0]]
        dual[-len(box) - 1] = np.where(box > 0, conic.cone["bu"], np.where(box < 0, conic.cone["bl"], 0)) @ box
    solver.start = {"x": x, "y": dual, "s": conic.data["b"] - conic.data["A"] @ x}


def run(solver: Any, conic: Any) -> Result:
    result, y = solver.model.solve(**solver.start), np.zeros(len(conic.ours))
    solver.start, y[conic.ours] = {}, conic.sign * result["y"][conic.theirs]
    info = result["info"]  # SCS's primal residual is that of the box cone's rows, which are not ours.
    return info["status"], result["x"], y, info["iter"], {"objective": info["pobj"], "dual_residual": info["res_dual"]}
