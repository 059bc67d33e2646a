"""What a user would write without qpforge: the same kind of instance with SciPy and h5py.

Usage: scipy_baseline.py jacobi|cholesky N OUTPUT.h5
Prints the nonzeros and the seconds as JSON. Starting Python and importing are not counted.
"""

import json
import sys
import time
from typing import Any, TypeAlias

import h5py
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Matrix: TypeAlias = "sp.csr_array[np.float64, tuple[int, int]]"

SWEEPS = 3
COSINE, SINE = 0.8, 0.6
BANDWIDTH = 10
ROW_ONES = 4


def uniform_rows(values: NDArray[np.float64], columns: NDArray[Any], column_count: int) -> Matrix:
    """A matrix with equally many entries in each row, built with no pass through COO."""
    rows, width = columns.shape
    starts = np.arange(0, rows * width + 1, width, dtype=np.int32)
    return sp.csr_array((values.ravel(), columns.astype(np.int32).ravel(), starts), shape=(rows, column_count))


def sweep(n: int, random: np.random.Generator) -> Matrix:
    """Rotations of disjoint random pairs. If n is odd, one row stays as it is."""
    first, second = random.permutation(n)[: n - n % 2].reshape(2, -1)
    columns = np.repeat(np.arange(n)[:, None], 2, axis=1)
    columns[first, 1], columns[second, 1] = second, first
    values = np.tile([1.0, 0.0], (n, 1))
    values[first], values[second] = (COSINE, SINE), (COSINE, -SINE)
    return uniform_rows(values, columns, n)


def inverse_jacobi(eigenvalues: NDArray[np.float64], random: np.random.Generator) -> Matrix:
    """V D Vᵀ as W Wᵀ with W = V √D, which takes one large product and is symmetric to the bit."""
    factor = sweep(eigenvalues.size, random)
    factor.data *= np.sqrt(eigenvalues)[factor.indices]
    for _ in range(SWEEPS - 1):
        factor = sweep(eigenvalues.size, random) @ factor
    factor.sort_indices()
    return factor @ factor.T.tocsr()


def inverse_cholesky(n: int, random: np.random.Generator) -> Matrix:
    diagonals = random.standard_normal((BANDWIDTH + 1, n))
    diagonals[0] += 2 * np.sqrt(BANDWIDTH + 1) + np.sqrt(2 * np.log(n)) + 1
    factor = sp.dia_array((diagonals, np.arange(BANDWIDTH + 1)), shape=(n, n))
    return sp.csr_array(factor.T @ factor)


def constraints(m: int, n: int, random: np.random.Generator) -> Matrix:
    """[ I | random 0/1 ]. Each 1 falls in its own band of columns, so that they ascend and never collide."""
    band = (n - m) // ROW_ONES
    ones = m + band * np.arange(ROW_ONES) + random.integers(band, size=(m, ROW_ONES))
    columns = np.column_stack([np.arange(m), ones])
    return uniform_rows(np.ones(columns.shape), columns, n)


def write_instance(method: str, n: int, path: str) -> int:
    """Returns the nonzeros of Q and A."""
    random = np.random.default_rng(1)
    m = n // 2
    vectors: dict[str, NDArray[np.float64]] = {}
    if method == "jacobi":
        vectors["eigenvalues"] = np.linspace(1, 10, n, dtype=np.float64)
        Q = inverse_jacobi(vectors["eigenvalues"], random)
    else:
        Q = inverse_cholesky(n, random)
    Q.sort_indices()
    A = constraints(m, n, random)
    x, multipliers = (random.integers(2, size=size).astype(np.float64) for size in (n, m))
    curvature = np.asarray(Q @ x)
    p = -(curvature + np.asarray(A.T @ multipliers))
    vectors |= {"p": p, "b": A @ x + (multipliers == 0), "solution/x": x, "solution/lambda": multipliers}

    with h5py.File(path, "w") as file:
        file.attrs.update({"format": "qpforge", "format_version": 1})
        for name, matrix in ("Q", Q), ("A", A):
            file.create_group(name).attrs["shape"] = matrix.shape
            file[name].update(data=matrix.data, indices=matrix.indices, indptr=matrix.indptr.astype(np.int64))
        file.update(vectors)
        file["solution"].attrs.update(status="optimal", objective=x @ curvature / 2 + p @ x, exact=0)
    return Q.nnz + A.nnz


if __name__ == "__main__":
    start = time.perf_counter()
    nonzeros = write_instance(sys.argv[1], int(sys.argv[2]), sys.argv[3])
    print(json.dumps({"nonzeros": nonzeros, "seconds": time.perf_counter() - start}))
