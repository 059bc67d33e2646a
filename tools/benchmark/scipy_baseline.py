"""What a user would write without qpforge: the same kind of instance with SciPy and h5py.

Usage: scipy_baseline.py jacobi|cholesky|control|portfolio|lasso N OUTPUT.h5
Prints the nonzeros and the seconds as JSON. Starting Python and importing are not counted.
The last three have the shape of our families at their default difficulty, but random data and no known optimum.
"""

import json
import sys
import time
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import h5py
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Matrix: TypeAlias = "sp.csr_array[np.float64, tuple[int, int]]"
Vector: TypeAlias = NDArray[np.float64]

SWEEPS = 3
COSINE, SINE = 0.8, 0.6
BANDWIDTH = 10
ROW_ONES = 4
INTEGRATORS, TIME_STEP = 3, 1 / 32
FACTORS, SECTOR_SIZE = 10, 100
FEATURES_IN_A_SAMPLE = 16


@dataclass(frozen=True)
class Instance:
    Q: Matrix
    A: Matrix
    vectors: dict[str, Vector]
    equalities: int = 0
    claims: dict[str, Any] = field(default_factory=dict)


def uniform_rows(values: Vector, columns: NDArray[Any], column_count: int) -> Matrix:
    """Return a CSR matrix with equally many entries in each row, without a pass through COO."""
    rows, width = columns.shape
    starts = np.arange(0, rows * width + 1, width, dtype=np.int32)
    return sp.csr_array((values.ravel(), columns.astype(np.int32).ravel(), starts), shape=(rows, column_count))


def sweep(n: int, random: np.random.Generator) -> Matrix:
    """Return the product of Givens rotations on disjoint random pairs. If n is odd, one row is that of the identity."""
    first, second = random.permutation(n)[: n - n % 2].reshape(2, -1)
    columns = np.repeat(np.arange(n)[:, None], 2, axis=1)
    columns[first, 1], columns[second, 1] = second, first
    values = np.tile([1.0, 0.0], (n, 1))
    values[first], values[second] = (COSINE, SINE), (COSINE, -SINE)
    return uniform_rows(values, columns, n)


def inverse_jacobi(eigenvalues: Vector, random: np.random.Generator) -> Matrix:
    """Return V D Vᵀ, computed as W Wᵀ with W = V √D, which takes one large product and is symmetric to the bit."""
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
    """Return A = [ I | random 0/1 ]. Each 1 of a row has its own band of columns, so they ascend and never collide."""
    band = (n - m) // ROW_ONES
    ones = m + band * np.arange(ROW_ONES) + random.integers(band, size=(m, ROW_ONES))
    columns = np.column_stack([np.arange(m), ones])
    return uniform_rows(np.ones(columns.shape), columns, n)


def make_planted(method: str, n: int, random: np.random.Generator) -> Instance:
    m = n // 2
    vectors: dict[str, Vector] = {}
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
    return Instance(Q, A, vectors, claims={"status": "optimal", "objective": x @ curvature / 2 + p @ x, "exact": 0})


def identity(size: int) -> Matrix:
    return sp.eye_array(size, format="csr")


def zeros(rows: int, columns: int) -> Matrix:
    return sp.csr_array((rows, columns))


def stack_blocks(*blocks: list[Matrix]) -> Matrix:
    """Stack the blocks. SciPy avoids a pass through COO only if each block is CSR, so None must not stand for zeros."""
    return sp.block_array(blocks, format="csr")


def control(n: int, random: np.random.Generator) -> Instance:
    """Return a problem in the states of all stages and then the inputs, with rows for the dynamics and the rates."""
    stages = n // (INTEGRATORS + 1)
    states = stages * INTEGRATORS
    transition = np.eye(INTEGRATORS) + TIME_STEP * np.eye(INTEGRATORS, k=1)
    gain = np.zeros((INTEGRATORS, 1))
    gain[-1] = -TIME_STEP
    dynamics = identity(states) - sp.kron(sp.eye_array(stages, k=-1), sp.csr_array(transition), format="csr")
    inputs = sp.kron(identity(stages), sp.csr_array(gain), format="csr")
    rates = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(stages - 1, stages), format="csr", dtype=np.float64)
    A = stack_blocks([dynamics, inputs], [zeros(stages - 1, states), rates])

    weights = np.zeros(states + stages)
    weights[:states:INTEGRATORS] = weights[states - INTEGRATORS : states] = 1
    weights[states:] = 2**-8
    p = np.zeros(weights.size)
    p[:states:INTEGRATORS] = -np.cumsum(random.standard_normal(stages))
    ub = np.full(weights.size, np.inf)
    ub[1:states:INTEGRATORS] = ub[states:] = 1
    b = np.concatenate([np.zeros(states), np.full(stages - 1, 1 / 8)])
    vectors = {"p": p, "b": b, "b_lower": -b, "lb": -ub, "ub": ub}
    return Instance(sp.diags_array(weights, format="csr"), A, vectors, states)


def portfolio(n: int, random: np.random.Generator) -> Instance:
    """Return a problem in the holdings and then the exposures, with rows for the factors, budget and sectors."""
    assets = n - FACTORS
    loadings = sp.csr_array(random.standard_normal((FACTORS, assets)))
    asset = np.arange(assets, dtype=np.int32)  # With 64 bits here, all of A would get wide indices.
    sector = asset // SECTOR_SIZE
    sectors = int(sector[-1]) + 1
    members = sp.csr_array((np.ones(assets), (sector, asset)))
    A = stack_blocks(
        [loadings, -identity(FACTORS)],
        [sp.csr_array(np.ones((1, assets))), zeros(1, FACTORS)],
        [members, zeros(sectors, FACTORS)],
    )
    Q = sp.diags_array(np.concatenate([random.random(assets) / 256, np.ones(FACTORS)]), format="csr")
    fixed = np.concatenate([np.zeros(FACTORS), [1]])
    vectors = {
        "p": np.concatenate([-random.standard_normal(assets), np.zeros(FACTORS)]),
        "b": np.concatenate([fixed, np.full(sectors, 1.25 / sectors)]),
        "b_lower": np.concatenate([fixed, np.full(sectors, 0.75 / sectors)]),
        "lb": np.concatenate([np.zeros(assets), np.full(FACTORS, -np.inf)]),
        "ub": np.full(n, np.inf),
    }
    return Instance(Q, A, vectors, FACTORS + 1)


def lasso(n: int, random: np.random.Generator) -> Instance:
    """Return a problem in the coefficients, their magnitudes and the residuals.

    Its rows are the fit, and both sides of each magnitude.
    """
    samples = n // 5
    features = 2 * samples
    density = min(1, FEATURES_IN_A_SAMPLE / features)
    X = sp.csr_array(sp.random_array((samples, features), density=density, rng=random))
    X.data -= 0.5
    y = X @ (random.standard_normal(features) * (random.random(features) < 0.1)) + random.standard_normal(samples)
    one, nothing = identity(features), zeros(features, samples)
    A = stack_blocks([X, zeros(samples, features), -identity(samples)], [one, -one, nothing], [-one, -one, nothing])
    Q = sp.diags_array(np.concatenate([np.zeros(2 * features), np.ones(samples)]), format="csr")
    p = np.concatenate([np.zeros(features), np.full(features, np.abs(X.T @ y).max() / 5), np.zeros(samples)])
    return Instance(Q, A, {"p": p, "b": np.concatenate([y, np.zeros(2 * features)])}, samples)


def write_instance(kind: str, n: int, path: str) -> int:
    """Build and write the instance, and return the number of nonzeros of Q and A."""
    random = np.random.default_rng(1)
    families = {"control": control, "portfolio": portfolio, "lasso": lasso}
    instance = families[kind](n, random) if kind in families else make_planted(kind, n, random)
    with h5py.File(path, "w") as file:
        version = 2 if "b_lower" in instance.vectors else 1
        file.attrs.update(format="qpforge", format_version=version, equalities=instance.equalities)
        for name, matrix in ("Q", instance.Q), ("A", instance.A):
            file.create_group(name).attrs["shape"] = matrix.shape
            file[name].update(data=matrix.data, indices=matrix.indices, indptr=matrix.indptr.astype(np.int64))
        file.update(instance.vectors)
        if instance.claims:
            file["solution"].attrs.update(instance.claims)
    return instance.Q.nnz + instance.A.nnz


if __name__ == "__main__":
    start = time.perf_counter()
    nonzeros = write_instance(sys.argv[1], int(sys.argv[2]), sys.argv[3])
    print(json.dumps({"nonzeros": nonzeros, "seconds": time.perf_counter() - start}))
