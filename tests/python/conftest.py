"""The tests use this checkout's package and program, whatever else is installed."""

import os
import sys

import pytest

from support.program import PROGRAM, ROOT

SOURCE = ROOT / "tools" / "python" / "src"
sys.path.insert(0, str(SOURCE))


@pytest.fixture(autouse=True)
def this_checkout(monkeypatch):
    monkeypatch.setenv("QPFORGE_PROGRAM", str(PROGRAM))
    monkeypatch.setenv("PYTHONPATH", str(SOURCE), prepend=os.pathsep)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def small():
    """One equality, one active and one inactive inequality, and an active lower bound."""
    import numpy as np
    import scipy.sparse as sp

    import qpforge

    Q = sp.csr_matrix([[4.0, 1, 0, 0], [1, 3, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]])
    A = sp.csr_matrix([[1.0, 1, 0, 0], [0, 1, 1, 0], [1, 0, 0, 1]])
    x, lam, z = np.array([1.0, 2, -1, 0.5]), np.array([-2.0, 3, 0]), np.array([0, 0, 0, -1.5])
    return qpforge.Instance(
        Q=Q,
        p=-(Q @ x + A.T @ lam + z),
        A=A,
        b=A @ x + [0, 0, 1],
        equalities=1,
        lb=np.array([-np.inf, -5, -np.inf, 0.5]),
        ub=np.array([np.inf, np.inf, 4, 9]),
        solution=qpforge.Solution(x=x, lam=lam, z=z, exact=True, primal_unique=True, dual_unique=True),
    )
