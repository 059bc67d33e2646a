"""Instances with a planted answer, made with NumPy and written with h5py, so that they owe nothing to the generator."""

from types import SimpleNamespace

import h5py
import numpy as np
import scipy.sparse as sp

from support.program import run_json


def random_matrix(rng, rows, columns, per_row):
    count = rows * per_row
    places = rng.integers(max(rows, 1), size=count), rng.integers(columns, size=count)
    return sp.csr_matrix((rng.integers(1, 4, count) * rng.choice([-1.0, 1.0], count), places), (rows, columns))


def optimal(n=40, m=30, equalities=4, bounds=True, seed=0, A=None):
    """Return an instance of small integers, which is exact.

    Its rows cycle through active, weakly active and inactive.
    """
    rng = np.random.default_rng(seed)
    factor = random_matrix(rng, n, n, 2)
    ridge = 1 if n < 10_000 else 1024  # A large Q is diagonally dominant, so that its convexity needs no factorisation.
    qp = SimpleNamespace(
        Q=factor.T @ factor + ridge * sp.identity(n), A=random_matrix(rng, m, n, 3) if A is None else A
    )
    qp.equalities = equalities
    qp.x = rng.integers(0, 2, n).astype(float)
    row = np.arange(qp.A.shape[0])
    qp.lam = np.where(row < equalities, -2.0, row % 3 == 0)
    qp.b = qp.A @ qp.x + ((row >= equalities) & (row % 3 == 2))
    qp.p = -(qp.Q @ qp.x + qp.A.T @ qp.lam)
    if bounds:
        # The variables cycle through five kinds: at the lower bound, at the upper one, weakly at the lower one, between
        # the two, and free.
        kind = np.arange(n) % 5
        qp.lb = qp.x - np.array([0, np.inf, 0, 2, np.inf])[kind]
        qp.ub = qp.x + np.array([2, 0, np.inf, 2, np.inf])[kind]
        qp.z = np.array([-1.0, 3, 0, 0, 0])[kind]
        qp.p -= qp.z
    objective = qp.x @ (qp.Q @ qp.x) / 2 + qp.p @ qp.x
    qp.claims = {"status": "optimal", "objective": objective, "exact": 1, "primal_unique": 1, "dual_unique": 0}
    return qp


def infeasible():
    """The last row is minus the sum of the others, and its limit falls short by 1."""
    qp = optimal(bounds=False)
    qp.A = sp.vstack([qp.A, -sp.csr_matrix(qp.A.sum(axis=0))])
    qp.b = np.r_[qp.b, -qp.b.sum() - 1]
    qp.ray = np.ones(qp.b.size)
    qp.claims = {"status": "infeasible", "objective": np.inf, "exact": 1}
    del qp.x, qp.lam
    return qp


def unbounded(n=30):
    """Q and the equalities see only differences of variables, so all can grow together."""
    differences = sp.diags([1.0, -1.0], [0, 1], (n - 1, n), format="csr")
    qp = SimpleNamespace(Q=differences.T @ differences, A=sp.vstack([differences[:5], -sp.eye(5, n)]), equalities=5)
    qp.p, qp.x, qp.ray = -np.ones(n), np.ones(n), np.ones(n)
    qp.b = qp.A @ qp.x
    qp.lb, qp.ub = np.zeros(n), np.full(n, np.inf)
    qp.claims = {"status": "unbounded", "objective": -np.inf, "exact": 1}
    return qp


def two_sided(qp, constant=0.0):
    """Return the same problem and answer, with every other inequality negated, and a far side for half of all."""
    qp = SimpleNamespace(**vars(qp), constant=constant)
    row = np.arange(qp.b.size)
    sign = np.where((row >= qp.equalities) & (row % 2 == 1), -1.0, 1.0)
    far = np.where((row % 4 < 2) & (qp.claims["status"] != "unbounded"), qp.b - 5, -np.inf)
    qp.A = sp.diags(sign) @ qp.A
    qp.b_lower, qp.b = np.where(sign > 0, far, -qp.b), np.where(sign > 0, qp.b, -far)
    qp.b_lower[: qp.equalities] = np.nan  # Equalities ignore b_lower.
    if qp.claims["status"] == "optimal":
        qp.lam = sign * qp.lam
    if qp.claims["status"] == "infeasible":
        qp.ray = sign * qp.ray
    qp.claims = qp.claims | {"objective": qp.claims["objective"] + constant}
    return qp


def unsolved(Q, A=None):
    n = Q.shape[0]
    A = sp.csr_matrix((0, n) if A is None else A)
    return SimpleNamespace(Q=Q, A=A, p=np.zeros(n), b=np.zeros(A.shape[0]), equalities=0)


def at_origin(Q, A=None, **claims):
    qp = unsolved(Q, A)
    qp.x, qp.lam, qp.claims = np.zeros(qp.p.size), np.zeros(qp.b.size), claims
    return qp


def write_solution(path, mode="w", claims=None, **vectors):
    with h5py.File(path, mode) as file:
        group = file.create_group("solution")
        group.attrs.update(claims or {})
        for name, values in vectors.items():
            group["lambda" if name == "lam" else name] = values
    return path


def write(path, qp, index_type=np.int32, **storage):
    fields = vars(qp)
    with h5py.File(path, "w") as file:
        file.attrs.update(format="qpforge", format_version=1, equalities=qp.equalities)
        if fields.keys() & {"b_lower", "constant"}:
            file.attrs.update(format_version=2, objective_constant=fields.get("constant", 0.0))
        for name in "QA":
            matrix = sp.csr_matrix(fields[name], copy=True)
            matrix.sum_duplicates()
            group = file.create_group(name)
            group.attrs.update(shape=matrix.shape, **fields.get(f"claims_of_{name}", {}))
            group.create_dataset("data", data=matrix.data, **storage)
            group.create_dataset("indices", data=matrix.indices.astype(index_type), **storage)
            group.create_dataset("indptr", data=matrix.indptr.astype(index_type), **storage)
        for name in fields.keys() & {"p", "b", "b_lower", "lb", "ub", "eigenvalues"}:
            file.create_dataset(name, data=fields[name], **storage)
    if "claims" in fields:
        write_solution(
            path, "a", qp.claims, **{name: fields[name] for name in fields.keys() & {"x", "lam", "z", "ray"}}
        )
    return path


def checks_of(path, *options, **how):
    """Return the checks of `verify`, by name."""
    how.setdefault("status", None)
    report = run_json("verify", path, *options, **how)
    assert report["passed"] == all(check["passed"] for check in report["checks"])
    return {check["name"]: check for check in report["checks"]}


def failures_of(path, *options, **how):
    return {name: check for name, check in checks_of(path, *options, **how).items() if not check["passed"]}
