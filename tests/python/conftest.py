import pytest


@pytest.fixture(autouse=True)
def with_the_packages_own_program(monkeypatch):
    monkeypatch.delenv("QPFORGE_PROGRAM", raising=False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def small():
    """Return a problem with one equality, one active and one inactive inequality, and an active lower bound."""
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


@pytest.fixture
def two_sided():
    """Return a problem with two-sided rows.

    They are an equality, a range at its lower side, a late equality, a range at its upper side and a lower side alone.
    """
    import numpy as np
    import scipy.sparse as sp

    import qpforge

    Q = sp.diags([1.0, 2, 3, 4, 5, 6], format="csr")
    A = sp.csr_matrix(np.eye(5, 6) + 2 * np.eye(5, 6, 1))
    x, lam = np.array([1.0, 2, -1, 0.5, 3, -2]), np.array([-2.0, -3, -1, 4, -0.5])
    return qpforge.Instance(
        Q=Q,
        p=-(Q @ x + A.T @ lam),
        A=A,
        b=A @ x + [0, 1, 0, 0, np.inf],
        b_lower=A @ x + [99, 0, 0, -1, 0],  # The first entry is ignored, since its row is an equality.
        equalities=1,
        objective_constant=7.5,
        blocks=qpforge.Blocks(
            (qpforge.Block("states", 0, ("stage", "state"), (2, 2)), qpforge.Block("inputs", 4, ("stage",), (2,))),
            (qpforge.Block("links", 0, ("link",), (5,)),),
        ),
        solution=qpforge.Solution(x=x, lam=lam, exact=True, primal_unique=True, dual_unique=True),
    )
