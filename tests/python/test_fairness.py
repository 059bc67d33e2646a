"""Each rule keeps a solver from blame that it does not deserve, and lets a real fault through."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import qpforge
from qpforge.fuzz.case import Case
from qpforge.fuzz.causes import trait_of
from qpforge.fuzz.fairness import Dismissal, FairnessCheck, meets_preconditions
from qpforge.fuzz.planted import Planted
from qpforge.fuzz.stated_tolerances import find_fault, ray_passes
from qpforge.harness.grading import grade
from qpforge.harness.pool import open_pool
from qpforge.harness.reported_values import check_reported_values
from qpforge.harness.trial import Trial
from qpforge.solvers.command import Command
from qpforge.solvers.protocol import Answer, Claim
from qpforge.solvers.settings import Settings
from qpforge.solvers.use import Use
from support.stress import adapter, answer_by, sandbox

pytestmark = pytest.mark.filterwarnings("ignore")
LIAR = "liar=sh -c 'echo status: infeasible' {qps}"
WITH_RAYS = [
    *product(["clarabel", "osqp", "pdlp", "piqp", "qpalm", "scs"], ["infeasible", "unbounded"]),
    ("proxqp", "infeasible"),  # ProxQP seldom finds a ray of descent with no preconditioner.
]


def problem_of(Q, p, A, b, **answer):
    Q, A = np.array(Q, float), np.array(A, float).reshape(len(b), len(p))
    return Planted.from_instance(
        qpforge.Instance(Q=Q, p=p, A=A, b=np.array(b, float), solution=qpforge.Solution(**answer))
    )


def trial_of(problem, claim, ray=None, **point):
    point = qpforge.Solution(**{name: np.array(values, float) for name, values in point.items()}) if point else None
    answer = Answer(claim, claim.value, point=point, ray=None if ray is None else np.array(ray, float))
    return Trial(answer, grade(problem.instance, problem.status, answer, Settings()))


def symptom(name, problem, trial, **overrides):
    solver = adapter(name, **overrides)
    fault = find_fault(problem, trial, solver.promise(Settings()), solver.form.constraints(problem.instance))
    return fault.symptom if fault else ""


@pytest.mark.parametrize(("name", "status"), WITH_RAYS)
def test_a_solvers_true_ray_passes_the_test_that_excuses_it(name, status):
    """Were a ray read with the wrong sign, order or scale, every false alarm would seem beyond its tolerance."""
    passed = []
    for seed in range(12):
        options = {"row_decades": 2, "column_decades": 1, "equalities": 1, "bounds": 2, "two_sided_rows": 1}
        options |= {"rotations": 0} if name == "pdlp" else {}
        qp, solver = qpforge.generate(n=6, m=6, seed=seed, status=status, cause_size=2, **options), adapter(name)
        answer = answer_by(name, qp, 1e-6, **{"iteration_limit": 20_000} if name == "pdlp" else {})
        if answer.claim.value == status and answer.ray is not None:
            passed.append(ray_passes(solver.form.constraints(qp), answer.claim, answer.ray, solver.promise(Settings())))
    assert len(passed) >= 3 and all(passed)


def test_a_false_alarm_is_excused_by_a_ray_within_the_tolerance():
    far = problem_of(np.eye(2), [0, 2.0**20], [[1, 2**-20], [-1, 0]], [-1, 0], x=[0, -(2.0**20)], lam=[0, 0])
    assert not symptom("osqp", far, trial_of(far, Claim.INFEASIBLE, ray=[1, 1]))
    assert not symptom("osqp", far, trial_of(far, Claim.INFEASIBLE))
    for ray in [1, 0.9], [-1, -1]:
        assert symptom("osqp", far, trial_of(far, Claim.INFEASIBLE, ray=ray)) == "calls a solvable problem infeasible"
    assert symptom("quadprog", far, trial_of(far, Claim.INFEASIBLE))


def test_a_ray_counts_with_the_length_and_the_curvature_that_its_solver_tests():
    qp = qpforge.Instance(Q=np.eye(2), p=[0, 0], A=np.zeros((0, 2)), b=[], lb=[0, -np.inf], ub=[0, 2**29])
    fixed = Planted.from_instance(replace(qp, solution=qpforge.Solution(x=[0, 0], lam=[])))
    # The solver's ray has a 1 on each bound of the fixed variable, and those have cancelled.
    trial = trial_of(fixed, Claim.INFEASIBLE, ray=[0, -4e-9])
    assert not symptom("piqp", fixed, trial)
    assert symptom("osqp", fixed, trial)
    flat = problem_of(np.diag([2**20, 2**-42]), [-(2**20), 0], [], [], x=[1, 0], lam=[])
    assert not symptom("qpalm", flat, trial_of(flat, Claim.UNBOUNDED, ray=[5e-10, 1]))
    assert symptom("qpalm", flat, trial_of(flat, Claim.UNBOUNDED, ray=[-1e-3, 1]))


def test_a_side_of_1e20_may_be_finite_to_the_solver():
    loose = problem_of([[1]], [0], [[1], [-1]], [1, 1], x=[0], lam=[0, 0])
    bounded = replace(loose, upper=np.array([1, 1, 1e20]))
    for problem, ray, blamed in (loose, [1, 1, 0], True), (bounded, [1, 1, -1e-17], False):
        assert bool(symptom("piqp", problem, trial_of(problem, Claim.INFEASIBLE, ray=ray))) == blamed


def test_a_method_with_no_iteration_limit_may_run_on():
    problem = problem_of([[1]], [0], [], [], x=[0], lam=[])
    assert [symptom(name, problem, trial_of(problem, Claim.TIME_OUT)) for name in ("pdlp", "highs")] == [
        "",
        "does not finish",
    ]


def test_a_multiplier_on_a_row_with_no_side_is_passed_over():
    problem = problem_of([[1]], [0], [[2**17]], [np.inf], x=[0], lam=[0])
    point = adapter("piqp").form.constraints(problem.instance).solution(np.zeros(1), np.array([1e-8, 1e-8]))
    assert point.lam.tolist() == [0]


@pytest.mark.parametrize(("margin", "blamed"), [(1e-7, False), (1e-5, False), (1e-2, True)])
def test_a_contradiction_must_be_wider_than_the_tolerance(margin, blamed):
    problem = problem_of([[1]], [0], [[1], [-1]], [-margin, 0], status="infeasible", ray=[1, 1])
    assert bool(symptom("osqp", problem, trial_of(problem, Claim.OPTIMAL, x=[0], lam=[0, 0]))) == blamed


def test_a_better_objective_by_a_violation_within_the_tolerance_is_not_wrong():
    problem = problem_of([[1]], [-1], [[2**-30]], [0], x=[0], lam=[2**30])
    trial = trial_of(problem, Claim.OPTIMAL, x=[1], lam=[0])
    assert trial.grade.verdict.value == "wrong" and not symptom("osqp", problem, trial)


def test_a_solver_is_held_to_its_own_kind_of_test_and_to_the_users_settings():
    shifted = problem_of(np.diag([1, 2**-20]), [-1, -1], [], [], x=[1, 2**20], lam=[])
    trial = trial_of(shifted, Claim.OPTIMAL, x=[1.5, 2**20], lam=[])
    assert symptom("osqp", shifted, trial)
    assert not symptom("clarabel", shifted, trial)
    assert not symptom("osqp", shifted, trial, eps_abs=0.1)
    assert not symptom("osqp", shifted, trial, eps_rel=1e-6)


@pytest.mark.parametrize(
    ("explained", "fault", "words"), [(-5e-9, -1e-5, "is not optimal"), (1e-7, 1e-5, "an infeasible point")]
)
def test_an_error_that_rounding_in_p_explains_is_no_fault(explained, fault, words):
    """DAQP 0.8.3 returns the first of these points."""
    problem = problem_of([[2, 1.5], [1.5, 2]], [-(2**26), 0], [[2**15, 0]], [0], x=[0, 0], lam=[2**11])
    near, far = (trial_of(problem, Claim.OPTIMAL, x=[error, 0], lam=[2**11]) for error in (explained, fault))
    assert near.grade.verdict.value == "wrong" and not symptom("daqp", problem, near)
    assert words in symptom("daqp", problem, far)


@pytest.mark.parametrize(
    ("problem", "outside", "inside"),
    [
        (problem_of([[0]], [-1], [[1]], [0], x=[0], lam=[1]), "quadprog daqp qpforge", "osqp cvxopt"),
        (problem_of([[1]], [0], [[1e-10]], [1], x=[0], lam=[0]), "highs", "quadprog"),
        (problem_of([[1]], [-1e20], [], [], x=[1e20], lam=[]), "osqp", ""),
        (problem_of([[0]], [0], [], [], x=[0], lam=[]), "cvxopt", "qoco"),
        (problem_of([[1]], [0], [[1], [-1]], [-1, 0], status="infeasible", ray=[1, 1]), "cvxopt", "qoco"),
        # DAQP's zero_tol of 1e-11 applies to relative pivots and to scaled rows.
        (problem_of(np.diag([2**37, 1]), [0, -1], [], [], x=[0, 1], lam=[]), "daqp", "quadprog"),
        (problem_of(np.diag([2**36, 1]), [0, -1], [], [], x=[0, 1], lam=[]), "", "daqp"),
        (problem_of([[512]], [-513], [[-(2**-14)], [1]], [-(2**-14), 1], x=[1], lam=[0, 1]), "daqp", "quadprog"),
        (problem_of([[512]], [-513], [[-(2**-13)], [1]], [-(2**-13), 1], x=[1], lam=[0, 1]), "", "daqp"),
        # DAQP's sing_tol of 3.7e-11 applies to the square of an angle.
        (problem_of(np.eye(2), [0, 0], [[-1, 0], [1, 2**-18]], [0, 0], x=[0, 0], lam=[0, 0]), "daqp", "quadprog"),
        (problem_of(np.eye(2), [0, 0], [[-1, 0], [1, 2**-17], [3, 0]], [0] * 3, x=[0, 0], lam=[0] * 3), "", "daqp"),
    ],
)
def test_preconditions(problem, outside, inside):
    with open_pool(sandbox()) as pool:
        names = [*outside.split(), *inside.split()]
        assert [name for name in names if meets_preconditions(adapter(name), Case(problem), pool)] == inside.split()


@pytest.mark.parametrize(
    ("x", "reported", "words"),
    [
        (1, {"objective": -0.5, "primal_residual": 0, "dual_residual": 1e-7}, ""),
        (1, {"objective": -0.501}, ""),
        (1, {"objective": 0}, "reports a false objective"),
        (1, {"objective": np.nan}, "reports a false objective"),
        (1, {"dual_residual": 0.01}, "reports a false dual residual"),
        (1 + 5e-5, {"dual_residual": 0}, ""),
        (1 + 5e-4, {"dual_residual": 5e-4}, "says solved, with a dual residual beyond its own test"),
        (1 + 5e-4, {"objective": -0.5}, ""),  # The solver names no test of its residuals.
    ],
)
def test_a_reported_value_must_be_that_of_the_point(x, reported, words):
    problem, promise = problem_of([[1]], [-1], [], [], x=[1], lam=[]), adapter("osqp").promise(Settings())
    trial = trial_of(problem, Claim.OPTIMAL, x=[x], lam=[])
    answer = replace(trial.answer, reported=reported)
    checked = check_reported_values(problem.instance, answer, trial.grade, promise)
    assert (symptom("osqp", problem, Trial(answer, checked)) if checked.verdict.value == "wrong" else "") == words
    assert (checked is trial.grade) == (not words)


def test_rounding_at_a_far_bound_excuses_a_false_report():
    near = problem_of([[1]], [0], [[64]], [0], x=[0], lam=[0])
    for problem, blamed in (near, True), (replace(near, lower=np.array([-np.inf, -2e10])), False):
        trial = trial_of(problem, Claim.OPTIMAL, x=[2e-6], lam=[0])
        answer = replace(trial.answer, reported={"primal_residual": 0})
        checked = check_reported_values(problem.instance, answer, trial.grade, adapter("highs").promise(Settings()))
        assert checked.false_report and bool(symptom("highs", problem, Trial(answer, checked))) == blamed


def test_a_count_among_the_settings_is_no_tolerance():
    assert adapter("daqp", cycle_tol=100).promise(Settings()).residual == Settings().tolerance


def test_settings_may_make_a_solver_slow(small):
    problem = Planted.from_instance(small)
    with open_pool(sandbox()) as pool:
        for use, expected in (Use(), []), (Use({"rho": 1.0}), [Dismissal.SLOWED]):
            check = FairnessCheck(adapter("osqp"), Case(problem, use), trial_of(problem, Claim.TIME_OUT))
            assert list(check.cheap_dismissals(pool)) == expected


def test_the_dismissals_of_a_failure(small):
    problem, mine, stumped = Planted.from_instance(small), Command.parse(LIAR), Command.parse("stumped=true {qps}")
    spoilt, others = replace(problem, p=np.nextafter(problem.p, 0)), [*map(adapter, ["daqp", "piqp", "quadprog"])]
    with open_pool(sandbox()) as pool:

        def dismissals(solver, problem, others, claim=Claim.INFEASIBLE):
            check = FairnessCheck(solver, Case(problem), trial_of(problem, claim))
            return list(check.dismissals(pool, list(others), 10, final=True))

        assert dismissals(mine, problem, others) == []
        assert dismissals(mine, spoilt, others) == [Dismissal.UNPROVEN]
        assert dismissals(mine, problem, [*others[:2], stumped]) == [Dismissal.FEW_RIGHT]
        assert dismissals(mine, problem, [stumped]) == []
        assert dismissals(adapter("highs"), problem, []) == [Dismissal.NOT_BY_SCRIPT]
        assert dismissals(mine, problem, [], Claim.GAVE_UP) == [Dismissal.NOT_SERIOUS]
        for claim in Claim.TIME_OUT, Claim.OUT_OF_MEMORY:
            assert dismissals(mine, Planted.from_instance(qpforge.generate(n=11)), [], claim)[0] is Dismissal.NOT_TINY


@pytest.mark.parametrize(
    ("Q", "A", "trait"),
    [
        (np.eye(2), [[1, 0]], ""),
        (np.eye(2), [[0, 0]], "an empty row"),
        (np.eye(2), [[1, 1], [1, 1 + 2**-20]], "nearly parallel constraints"),
        (np.diag([1, 2**20]), [[1, 1]], "numbers of very different sizes"),
        (np.eye(2), [[1, 1], [2, 2]], "dependent active constraints"),
        (np.ones((2, 2)), [[1, 0]], "a singular Q"),
    ],
)
def test_a_cause_names_what_is_special(Q, A, trait):
    assert trait_of(problem_of(Q, [0, 0], A, [0] * len(A), x=[0, 0], lam=[0] * len(A))) == trait
