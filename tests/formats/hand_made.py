"""Instances written with h5py, for shapes that must not depend on what the generator happens to make."""

import dataclasses

import h5py
import numpy as np
import scipy.sparse as sp


@dataclasses.dataclass
class Problem:
    Q: sp.csr_array
    A: sp.csr_array
    p: np.ndarray
    b: np.ndarray
    lb: np.ndarray
    ub: np.ndarray
    equalities: int = 0
    objective: float | None = None
    b_lower: np.ndarray | None = None
    constant: float = 0.0

    def lower_sides(self):
        return np.where(
            np.arange(self.b.size) < self.equalities, self.b, -np.inf if self.b_lower is None else self.b_lower
        )


def save(path, problem):
    with h5py.File(path, "w") as file:
        file.attrs.update({"format": "qpforge", "format_version": 1, "equalities": problem.equalities})
        for name, matrix in ("Q", problem.Q), ("A", problem.A):
            file.create_group(name).attrs["shape"] = matrix.shape
            for part in "data", "indices", "indptr":
                file[name][part] = getattr(matrix, part)
        for name in "p", "b", "lb", "ub":
            file[name] = getattr(problem, name)
        if problem.b_lower is not None:
            file["b_lower"] = problem.b_lower
        if problem.b_lower is not None or problem.constant:
            file.attrs.update(format_version=2, objective_constant=problem.constant)
    return path


def load(path):
    with h5py.File(path) as file:
        Q, A = (
            sp.csr_array((g["data"][:], g["indices"][:], g["indptr"][:]), shape=tuple(g.attrs["shape"]))
            for g in (file["Q"], file["A"])
        )
        free = np.full(Q.shape[0], np.inf)
        lb, ub = file["lb"][:] if "lb" in file else -free, file["ub"][:] if "ub" in file else free
        objective = file["solution"].attrs["objective"] if "solution" in file else None
        return Problem(Q, A, file["p"][:], file["b"][:], lb, ub, int(file.attrs.get("equalities", 0)), objective)


def awkward():
    """Return a problem with each kind of bound and row, stored zeros, an unused variable, and numbers of 17 digits."""
    inf = np.inf
    random = np.random.default_rng(5)
    lb = np.array([-inf, -inf, -1.5, -3.0, 0.25, 0.0, -inf])
    ub = np.array([inf, -0.5, inf, -1.0, 0.25, 2.0, inf])
    x = np.array([-1 / 3, -0.5, -1.5, -2.0, 0.25, 0.0, 0.0])
    z = np.array([0.0, 0.7, -0.3, 0.0, 1.1, -0.2, 0.0])
    factor = random.normal(size=(6, 6))
    dense_q = np.pad(factor.T @ factor + np.eye(6), (0, 1))
    dense_q = (dense_q + dense_q.T) / 2
    Q = sp.csr_array(dense_q)
    Q.data[[1, 6]] = 0
    dense_a = np.pad(random.normal(size=(5, 6)), ((0, 0), (0, 1)))
    dense_a[2] = 0
    A = sp.csr_array(dense_a)
    A.data[3] = 0
    multipliers = np.array([-0.6, 0.9, 0.0, 0.0, 0.0])
    b = A @ x + np.array([0, 0, 0, 1, inf])
    p = 0.0 - (Q @ x + A.T @ multipliers + z)
    return Problem(Q, A, p, b, lb, ub, 1, x @ (Q @ x) / 2 + p @ x)


def two_sided():
    """Return a problem with a constant and every kind of row.

    It has an equality, rows held at either side of a range, a lower side alone, equal sides and a free row.
    """
    inf = np.inf
    A = sp.csr_array(np.triu(np.ones((7, 7))))
    x = np.arange(7) / 4
    multipliers = np.array([1.0, -2, 3, -1, -0.5, 0, 0])
    b_lower = A @ x - np.array([np.nan, 0, 2, 0, 0, inf, inf])
    b = A @ x + np.array([0, 1.5, 0, inf, 0, inf, 1])
    p, free = -(x + A.T @ multipliers), np.full(7, inf)
    return Problem(sp.eye_array(7, format="csr"), A, p, b, -free, free, 1, x @ x / 2 + p @ x + 10.1, b_lower, 10.1)


def linear_program():
    A = sp.csr_array([[1.0, 1.0]])
    return Problem(sp.csr_array((2, 2)), A, np.array([-1.0, -2.0]), np.ones(1), np.zeros(2), np.full(2, np.inf), 0, -2)
