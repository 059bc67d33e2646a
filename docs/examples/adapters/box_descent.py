"""The C library box_descent.so, which lies beside this file, as an adapter with the full protocol."""

import ctypes
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from qpforge.solvers import Form, Problem, Profile, Result, StoppingTest

PROFILE = Profile(
    form=Form(bounds_apart=True),
    definite=True,
    stopping_test=StoppingTest(absolute=["tolerance"]),
    defaults={"most_sweeps": 100_000},
    warm_start="x",
)

LIBRARY = ctypes.CDLL(str(Path(__file__).with_suffix(".so")))
INTS, DOUBLES = (np.ctypeslib.ndpointer(kind, flags="C") for kind in (np.intc, np.double))
LIBRARY.box_descent.argtypes = [
    ctypes.c_int,
    *[INTS] * 2,
    *[DOUBLES] * 4,
    ctypes.c_double,
    ctypes.c_int,
    *[DOUBLES] * 2,
]


def setup(qp: Problem, settings: dict[str, Any]) -> Any:
    if len(qp.u) or not qp.P.diagonal().all():
        raise NotImplementedError("it takes bounds alone, and a positive definite Q")
    limits = settings.pop("tolerance"), settings.pop("most_sweeps")
    if settings:
        raise ValueError(f"it has no setting {min(settings)}")
    return SimpleNamespace(limits=limits, x=np.zeros(len(qp.q)), z=np.zeros(len(qp.q)))


def warm_start(solver: Any, qp: Problem, x: Any, y: Any) -> None:
    solver.x[:] = x


def run(solver: Any, qp: Problem) -> Result:
    matrix = qp.P.indptr, qp.P.indices, qp.P.data
    sweeps = LIBRARY.box_descent(len(qp.q), *matrix, qp.q, qp.lb, qp.ub, *solver.limits, solver.x, solver.z)
    return ("optimal", solver.x, solver.z, sweeps) if sweeps > 0 else ("too many sweeps", None, None, None)
