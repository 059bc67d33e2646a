"""What a twin promises, judged in rational arithmetic and by public solvers."""

import importlib
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import qpforge
from qpforge.fuzz.exact_proof import is_proven
from qpforge.fuzz.planted import Planted
from qpforge.fuzz.rational import rational
from support.program import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:exact residuals")


def decimal_problem(seed, rank=6):
    random = np.random.default_rng(seed)
    root = random.normal(size=(rank, 6)) * 10.0 ** random.uniform(-2, 2, 6)
    Q = np.triu(root.T @ root)
    A = random.normal(size=(4, 6)).round(3)
    return qpforge.Instance(
        Q=sp.csr_matrix(Q + np.triu(Q, 1).T), p=random.normal(size=6), A=sp.csr_matrix(A), b=np.ones(4), equalities=2
    )


def solved_exactly(matrix, right_side):
    table = np.column_stack([matrix, right_side])
    for k in range(len(table)):
        pivot = k + np.flatnonzero(table[k:, k])[0]
        table[[k, pivot]] = table[[pivot, k]]
        table[k] /= table[k, k]
        table -= np.outer(np.where(np.arange(len(table)) == k, 0, table[:, k]), table[k])
    return table[:, -1]


@pytest.mark.parametrize("seed", range(12))
def test_the_true_optimal_value_of_the_stored_numbers_is_within_the_bound(seed):
    twin = qpforge.plant(decimal_problem(seed), seed=seed, copies=1 + seed % 2, step=seed % 3)
    active = twin.solution.lam != 0
    Q, A, p, b = map(rational, (twin.Q.toarray(), twin.A.toarray(), twin.p, twin.b))
    kkt = np.block([[Q, A[active].T], [A[active], rational(np.zeros((active.sum(),) * 2))]])
    x, lam = np.split(solved_exactly(kkt, np.r_[-p, b[active]]), [twin.n])
    assert (A @ x <= b).all() and (np.sign(lam.astype(float)) == np.sign(twin.solution.lam[active])).all()
    error = abs(x @ Q @ x / 2 + p @ x - Fraction(twin.solution.objective))
    assert 0 < error <= twin.solution.objective_error_bound < 1e-9 * abs(twin.solution.objective)


@pytest.mark.parametrize("seed", range(12))
def test_rounding_makes_a_singular_problem_provable(seed):
    original = decimal_problem(seed, rank=1 + seed % 4)
    twin = qpforge.plant(original, round=True, copies=2)
    assert twin.solution.exact and is_proven(Planted.from_instance(twin))
    roots = np.sqrt(original.Q.diagonal())
    assert (abs(twin.Q[:6, :6] - original.Q).toarray() <= 1e-5 * np.outer(roots, roots)).all()


def test_a_wide_indefinite_q_is_refused():
    """Q is too wide for a banded factorisation, and Lanczos does not find its negative eigenvalue."""
    n = 20_000
    ring = sp.diags([-1.0, -1.0, 2.0, -1.0, -1.0], [1 - n, -1, 0, 1, n - 1], shape=(n, n), format="csr")
    problem = qpforge.Instance(Q=ring, p=np.zeros(n), A=sp.csr_matrix((0, n)), b=np.zeros(0))
    assert not qpforge.plant(problem).solution.primal_unique
    problem.Q = ring - 1e-9 * sp.identity(n)
    with pytest.raises(qpforge.InputError, match="not convex"):
        qpforge.plant(problem)


def test_a_drawn_optimum_has_the_activity_that_was_asked_for():
    original = qpforge.generate(n=200, m=100, bounds="100%")
    twin = qpforge.plant(original, active=0.2, active_bounds=0.3, weakly_active=0.5, multiplier_decades=3, round=True)
    found = twin.solution
    assert ((found.lam != 0).sum(), (twin.A @ found.x == twin.b).sum()) == (20, 60)
    assert ((found.z != 0).sum(), ((found.x == twin.lb) | (found.x == twin.ub)).sum()) == (60, 130)
    assert 300 < found.lam.max() / found.lam[found.lam > 0].min() < 4000
    assert (twin.lb == original.lb).all() and (twin.ub == original.ub).all()
    assert (qpforge.plant(original, seed=2).solution.x != qpforge.plant(original).solution.x).any()


@pytest.mark.parametrize("family", ["shape", "control", "network"])
def test_a_twin_near_a_solvers_answer_is_as_hard_as_the_original(monkeypatch, family):
    monkeypatch.syspath_prepend(ROOT / "tools" / "benchmark")
    original = qpforge.generate(family=family, n=400)
    original.solution = None
    row = importlib.import_module("twins").measure(family, original)
    assert all(twin >= before / 3 for before, twin in row.iterations.values())
    assert row.moved < 1e-2


def test_a_file_that_is_solved_is_read_once_and_never_overwritten(tmp_path):
    path = tmp_path / "model.qps"
    path.write_bytes((ROOT / "tests/fuzz/corpus/qps/rarities").read_bytes())
    with pytest.warns(UserWarning) as of_loading:
        qpforge.load(path)
    with pytest.warns(UserWarning), pytest.raises(qpforge.InputError, match="overwrite the input"):
        qpforge.plant(path, solver="piqp", path=path, force=True)
    with pytest.warns(UserWarning) as of_planting:
        qpforge.plant(path, solver="piqp")
    assert [str(one.message) for one in of_planting].count(str(of_loading[0].message)) == 1


def test_python_solves_and_plants(model):
    twin = qpforge.plant(model, solver="piqp", solver_options={"eps_abs": 1e-10}, copies=2)
    assert twin.moved.p_relative < 1e-6 and twin.recipe is None
    assert twin.view_variables(twin.solution.x)["copies"][0] == pytest.approx(qpforge.solve(model).x, abs=1e-6)
    drawn = qpforge.plant(model, seed=5)
    assert drawn.names.variables[0] == "wheat" and (qpforge.generate(**drawn.recipe).p == drawn.p).all()
    with pytest.raises(qpforge.InputError, match="takes a path here"):
        qpforge.Generator(problem=drawn)
    with pytest.raises(qpforge.InputError, match=r"no solver 'pqip'.*piqp"):
        qpforge.plant(model, solver="pqip")
    with pytest.raises(qpforge.CheckFailed, match="found no optimum"):
        qpforge.plant(qpforge.generate(n=9, status="infeasible"), solver="piqp")
