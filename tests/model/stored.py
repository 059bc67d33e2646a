"""An instance file read with h5py and SciPy alone, so that the tests measure what is stored."""

import h5py
import numpy as np
import scipy.sparse as sp

from support.program import generate


class Stored:
    def __init__(self, path):
        with h5py.File(path) as file:
            self.Q, self.A = (
                sp.csr_matrix((group["data"][:], group["indices"][:], group["indptr"][:]), shape=group.attrs["shape"])
                for group in (file["Q"], file["A"])
            )
            for name in ("p", "b", "b_lower", "lb", "ub", "eigenvalues"):
                setattr(self, name, file[name][:] if name in file else None)
            solution = file["solution"]
            self.x, self.lam, self.z, self.ray = (
                solution[name][:] if name in solution else None for name in ("x", "lambda", "z", "ray")
            )
            self.claims = dict(solution.attrs)
            self.equalities = int(file.attrs["equalities"])
            self.constant = float(file.attrs.get("objective_constant", 0))
        self.m, self.n = self.A.shape

    @property
    def slack(self):
        return self.b - self.A @ self.x

    @property
    def spectrum(self):
        return np.linalg.eigvalsh(self.Q.toarray())

    def rank_of(self, rows):
        return np.linalg.matrix_rank(self.A[rows].toarray())


def stored(folder, recipe, **options):
    return Stored(generate(folder / "instance.h5", f"{recipe} --force", **options))


def decades(values):
    magnitudes = abs(values[values != 0])
    return np.log10(magnitudes.max() / magnitudes.min())
