"""`check` and `verify` take true certificates of infeasibility and unboundedness, and no false ones."""

import dataclasses
import itertools
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp

import qpforge
from check.solver_rays import SOLVERS
from qpforge import PRESETS
from support import planted
from support.planted import failures_of, write, write_solution
from support.program import run, run_json


def problem(Q, p, A=(), b=(), **others):
    p = np.array(p, float)
    A = np.array(A, float).reshape(-1, p.size)
    return SimpleNamespace(
        **{"Q": np.array(Q, float), "p": p, "A": A, "b": np.array(b, float), "equalities": 0} | others
    )


def graded(folder, qp, status, *options, ranks=None, **answer):
    files = write(folder / "a.h5", qp), write_solution(folder / "s.h5", claims={"status": status}, **answer)
    return run_json("check", *files, *options, status=None, ranks=ranks)


def verify_passes(folder, qp, status, exact=0, **answer):
    claimed = SimpleNamespace(**vars(qp), **answer, claims={"status": status, "exact": exact})
    return not failures_of(write(folder / "claimed.h5", claimed))


def assert_refused(folder, qp, status, **answer):
    for options in [], ["--relative", "--tolerance", "1"]:
        assert not graded(folder, qp, status, *options, **answer)["passed"]
    for exact in 0, 1:
        assert not verify_passes(folder, qp, status, exact, **answer)


I2, ORIGIN = np.eye(2), np.zeros(2)
OPPOSITE = [[1, 1], [-1, -1]]
T = 2.0**-44
FALSE_FARKAS_RAYS = {
    "opposite rows that meet": (OPPOSITE, [2, -2], [1, 1 + 1e-12]),
    "the same, by the last digit": (OPPOSITE, [2, -2], [1, 1 + 2e-16]),
    "the same, far out": (OPPOSITE, [2e15, -2e15], [1, 1 + 1e-13]),
    "a small coefficient": ([[1, 0], [-1, -T]], [0, -T], [1, 1]),
    "a small coefficient and a far point": ([[1, 0], [-1, -1e-30]], [0, -1], [1, 1]),
    "rows that differ in the last digit": ([[1, 1], [-1, -1 - 2.0**-52]], [0, -(2.0**-52)], [1, 1]),
    "a residual that rounding hides": ([[1, -1], [1e-20, 0], [-1, 1]], [0, -1e-20, 0], [1, 1, 1]),
    "a residual that underflows": ([[1e-200, 0]], [-1], [1e-200]),
    "a negative weight on a huge limit": ([*OPPOSITE, [1, 0]], [2, -2, 1e20], [1, 1, -1e-14]),
    "a negative weight on no limit": ([*OPPOSITE, [1, 0]], [2, -2, np.inf], [1, 1, -1e-14]),
}
FALSE_DESCENT_RAYS = {
    "an unused variable": (problem(np.diag([1, 0]), [-1, 0]), [1e-7, 1]),
    "the same, at rounding level": (problem([[1, -1], [-1, 1]], [-1, 1]), [1 + 1e-13, 1]),
    "little curvature": (problem(np.diag([1, 1e-30]), [0, -1]), [0, 1]),
    "a slow row": (problem(np.diag([1, 0]), [0, -1], [[0, 1e-30], [0, -1]], [1, 0]), [0, 1]),
    "a far bound": (problem(0 * I2, [-1, 0], ub=np.array([1e20, np.inf])), [1e-13, 1]),
}


@pytest.mark.sanitized
@pytest.mark.every_build
@pytest.mark.parametrize("case", FALSE_FARKAS_RAYS)
def test_a_feasible_problem_has_no_certificate(tmp_path, case):
    A, b, ray = FALSE_FARKAS_RAYS[case]
    assert_refused(tmp_path, problem(I2, ORIGIN, A, b), "infeasible", ray=ray)


@pytest.mark.sanitized
@pytest.mark.every_build
@pytest.mark.parametrize("case", FALSE_DESCENT_RAYS)
def test_a_bounded_problem_has_no_certificate(tmp_path, case):
    qp, ray = FALSE_DESCENT_RAYS[case]
    assert_refused(tmp_path, qp, "unbounded", ray=ray, x=ORIGIN)


def test_the_hint_says_how_little_a_false_ray_shows(tmp_path):
    report = graded(tmp_path, problem(I2, ORIGIN, OPPOSITE, [2, -2]), "infeasible", ray=[1, 1 + 1e-12])
    assert report["failed"] == ["certificate"]
    assert report["hints"][0].endswith("rules out only feasible points with a 1-norm below 2")


@pytest.mark.parametrize("point", [{}, {"x": [1e15, 1e15]}])
def test_a_ray_of_descent_does_not_make_an_infeasible_problem_unbounded(tmp_path, point):
    qp = problem(0 * I2, [-1, -1], [[1, -1], [-1, 1]], [0, -1])
    assert_refused(tmp_path, qp, "unbounded", ray=[1.0, 1.0], **point)
    qp.b[1] = 0
    report = graded(tmp_path, qp, "unbounded", ray=[1.0, 1.0], **point)
    assert (report["passed"], report["notes"]) == (True, [])


def dependent_rows(random, gap, tilt):
    """The weighted rows sum to 0 ≤ -gap. A tilt makes them independent, so that any limits can be met."""
    k, n = random.integers(1, 9), 10
    rows = np.c_[np.eye(k), random.integers(-3, 4, (k, n - k))]
    weights = np.r_[random.integers(1, 8, k), 1.0]
    A = np.vstack([rows, -weights[:-1] @ rows, random.integers(-3, 4, (3, n))])
    b = A @ random.integers(-5, 6, n)
    A[k, -1] += tilt
    b[k] -= gap
    b[k + 1 :] = random.choice([np.inf, 1e20], 3)
    qp = problem(np.eye(n), np.zeros(n), A, b, equalities=random.integers(0, k + 1))
    return qp, {"ray": np.r_[weights, np.zeros(3)]}


def flat_direction(random, gap, tilt):
    """The objective falls by the gap along a direction that Q and A do not see. A tilt gives Q curvature there."""
    n = random.integers(2, 9)
    d = np.r_[random.choice([-3.0, -1, 1, 2], n - 1), 1]
    factor, A = (np.c_[part, -part @ d[:-1]] for part in (np.eye(n - 1), random.integers(-3, 4, (3, n - 1))))
    p = factor.T @ random.integers(1, 4, n - 1) - gap * np.eye(n)[-1]
    Q = factor.T @ factor + tilt * np.diag(np.eye(n)[-1])
    return problem(Q, p, A, np.r_[0, 1, 2], equalities=random.integers(0, 2)), {"ray": d, "x": np.zeros(n)}


def scaled(random, qp, answer, status):
    """Scale the rows and columns by powers of two, which changes no verdict, and the ray by a power of ten."""
    octaves = random.choice([0, 10])
    rows, columns = (2.0 ** random.integers(-octaves, octaves + 1, size) for size in qp.A.shape)
    qp.Q, qp.p = qp.Q * np.outer(columns, columns), qp.p * columns
    qp.A, qp.b = qp.A * np.outer(rows, columns), qp.b * rows
    ray = answer["ray"] / (rows if status == "infeasible" else columns)
    return qp, answer | {"ray": ray * 10.0 ** random.integers(-9, 10)}


KINDS = {"infeasible": dependent_rows, "unbounded": flat_direction}


@pytest.mark.parametrize("status", KINDS)
@pytest.mark.parametrize("flaw", ["no gap", "tilt"])
def test_random_false_certificates_fail(tmp_path, status, flaw):
    for seed in range(30):
        print("seed", seed)
        random = np.random.default_rng(seed)
        gap, tilt = (0, 0) if flaw == "no gap" else (1, 2.0 ** -random.integers(10, 39))
        qp, answer = KINDS[status](random, gap, tilt)
        if flaw == "no gap":  # This error gives the ray a slope.
            costs = np.where(abs(qp.b) < 1e10, qp.b, 0) if status == "infeasible" else qp.p
            answer["ray"] = answer["ray"] - 10.0 ** random.integers(-15, -6) * costs
        qp, answer = scaled(random, qp, answer, status)
        assert_refused(tmp_path, qp, status, **answer)


@pytest.mark.parametrize("status", KINDS)
def test_random_true_certificates_pass_with_noise(tmp_path, status):
    for seed in range(60):
        print("seed", seed)
        random = np.random.default_rng(seed)
        qp, answer = scaled(random, *KINDS[status](random, 2.0 ** -random.integers(0, 20), 0), status)
        assert verify_passes(tmp_path, qp, status, **answer)
        ray = answer["ray"]
        noise = 10.0 ** random.integers(-15, -7) * random.normal(size=ray.size)
        answer["ray"] = ray + noise * np.where(ray == 0, abs(ray[ray != 0]).min() / 1e3, ray)
        report = graded(tmp_path, qp, status, "--relative", **answer)
        assert (report["failed"], report["notes"]) == ([], [])


CONTROLS = ["--bounds 50%", *(f"--preset {name}" for name in PRESETS if name not in KINDS)]
SIZES = [10, 100]


@pytest.mark.parametrize("status", KINDS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_the_rays_of_real_solvers_pass_on_their_own_merit(tmp_path, solver, status):
    known, rays = tmp_path / "known.h5", 0
    for n, control in itertools.product(SIZES, ["", *CONTROLS]):
        recipe = f"-n {n} --status {status} {control}".split()
        if run("generate", *recipe, "-o", known, "--force", status=None).returncode == 2:
            continue  # The preset contradicts the status.
        qp = qpforge.load(known)
        answer = SOLVERS[solver](qp)
        if answer is None:
            continue
        rays += 1
        qpforge.save(tmp_path / "s.h5", answer, force=True)
        qpforge.save(tmp_path / "unknown.h5", dataclasses.replace(qp, solution=None), force=True)
        for instance in known, tmp_path / "unknown.h5":
            assert run_json("check", instance, tmp_path / "s.h5")["notes"] == []
    assert rays >= 5 * len(SIZES)


@pytest.mark.parametrize("error", [1.2e-6, 1e-4])
def test_a_ray_may_leave_one_of_two_nearly_parallel_rows(tmp_path, error):
    """OSQP returns such a ray. It misses both rows, and the true ray (1, 1, 0) is tight on the first alone."""
    t = 2.0**-20
    qp = problem(np.zeros((3, 3)), [0, -1, 2], [[-1, 1, 0], [-1, 1 - t, t]], [3, 2])
    report = graded(tmp_path, qp, "unbounded", ray=[1 - error, 1, 5e-7])
    assert (report["failed"], report["notes"]) == ([], [])


def test_a_tolerance_that_is_given_holds_for_the_ray_too(tmp_path):
    qp, ray = problem(I2, ORIGIN, OPPOSITE, [2, -3]), [1, 1 + 1e-5]
    assert graded(tmp_path, qp, "infeasible", ray=ray)["passed"]
    assert graded(tmp_path, qp, "infeasible", "--tolerance", "1e-6", ray=ray)["failed"] == ["certificate"]


@pytest.mark.parametrize("ranks", [None, 3])
@pytest.mark.parametrize(("tilt", "failed"), [(0, []), (2.0**-30, ["certificate"])])
def test_a_short_ray_in_a_large_problem_is_refined(tmp_path, ranks, tilt, failed):
    n = 30_000
    qp = planted.unsolved(sp.identity(n), sp.identity(n))
    qp.A = sp.vstack([qp.A[:-2], sp.csr_matrix(([1, 1, -1, tilt - 1], [n - 2, n - 1] * 2, [0, 2, 4]))])
    qp.b[-1] = -1
    report = graded(tmp_path, qp, "infeasible", ray=np.r_[np.zeros(n - 2), 1, 1 + 1e-9], ranks=ranks)
    assert (report["failed"], report["notes"]) == (failed, [])


@pytest.mark.parametrize(("gap", "outcome"), [(1e4, "passed"), (1, "passed"), (0, "failed")])
def test_a_long_ray_with_a_dense_row_is_refined(tmp_path, gap, outcome):
    n = 5000
    qp = planted.unsolved(sp.identity(n), sp.vstack([sp.identity(n), -np.ones((1, n))]))
    qp.b = np.r_[np.ones(n), -n - gap]
    report = graded(tmp_path, qp, "infeasible", ray=np.r_[np.ones(n), 1 + 1e-9])
    assert (report["outcome"], report["notes"]) == (outcome, [])


@pytest.mark.parametrize(
    ("error", "is_known", "outcome"), [(0, False, "passed"), (1e-9, False, "undecided"), (1e-9, True, "passed")]
)
def test_a_ray_too_long_to_refine_must_be_exact_or_known(error, is_known, outcome):
    n = 1_000_001
    A = sp.vstack([sp.identity(n), -np.ones((1, n))], "csr")
    qp = qpforge.Instance(Q=sp.identity(n, format="csr"), p=np.zeros(n), A=A, b=np.r_[np.ones(n), -2.0 * n])
    qp.solution = qpforge.Solution(status="infeasible") if is_known else None
    assert qpforge.check(qp, qpforge.Solution(status="infeasible", ray=np.r_[np.ones(n), 1 + error])).outcome == outcome


@pytest.mark.parametrize(("upper", "outcome"), [(np.inf, "passed"), (0.5, "undecided")])
def test_a_large_problem_is_unbounded_only_with_a_feasible_point(tmp_path, upper, outcome):
    qp = planted.unsolved(sp.csr_matrix((3000, 3000)), -sp.identity(3000))
    qp.p[0], qp.b[:], qp.ub = -1, -1, np.r_[np.full(2999, np.inf), upper]
    assert graded(tmp_path, qp, "unbounded", ray=-qp.p)["outcome"] == outcome


@pytest.mark.parametrize("controls", [{}, {"bounds": "50%", "equalities": "20%"}])
def test_a_solvers_long_ray_of_descent_needs_no_point(controls):
    qp = dataclasses.replace(qpforge.generate(n=5000, window=32, preset="unbounded", **controls), solution=None)
    assert qpforge.check(qp, SOLVERS["clarabel"](qp)).outcome == "passed"
