"""Each rule keeps a solver from blame that it does not deserve, and lets a real fault through."""

import subprocess
import sys
import threading
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import qpforge
from qpforge.stress.fuzz.causes import trait_of
from qpforge.stress.fuzz.fairness import Examination, Objection, meets_preconditions
from qpforge.stress.fuzz.native_calls import NATIVE_CALLS
from qpforge.stress.fuzz.native_script import NativeForm, NativeScript
from qpforge.stress.fuzz.panel import Trial, open_panel
from qpforge.stress.fuzz.planted import Planted
from qpforge.stress.fuzz.stated_tolerances import ray_passes, symptom_of
from qpforge.stress.grading import grade
from qpforge.stress.library_solver import LibrarySolver, installed_solvers
from qpforge.stress.own_solver import OwnSolver
from qpforge.stress.sandbox import Sandbox
from qpforge.stress.selection import installed_witnesses
from qpforge.stress.settings import Settings
from qpforge.stress.solver import Answer, Claim
from qpforge.stress.tolerances import stated_by

pytestmark = pytest.mark.filterwarnings("ignore")
WITH_RAYS = [
    *product(["clarabel", "osqp", "piqp", "qpalm", "scs"], ["infeasible", "unbounded"]),
    ("proxqp", "infeasible"),  # With no preconditioner it seldom finds a ray of descent.
]


def library(name, **overrides):
    return LibrarySolver(name, installed_solvers()[name], overrides)


def problem_of(Q, p, A, b, **answer):
    Q, A = np.array(Q, float), np.array(A, float).reshape(len(b), len(p))
    return Planted.of(qpforge.Instance(Q=Q, p=p, A=A, b=np.array(b, float), solution=qpforge.Solution(**answer)))


def trial_of(problem, claim, **point):
    point = qpforge.Solution(**{name: np.array(values, float) for name, values in point.items()}) if point else None
    answer = Answer(claim, claim.value, point=point)
    return Trial(answer, grade(problem.instance, problem.status, answer, Settings()))


def symptom(solver, problem, trial, form=None, **overrides):
    return symptom_of(problem, trial, stated_by(solver, Settings(), overrides), form)


@pytest.mark.parametrize("name", NATIVE_CALLS)
@pytest.mark.parametrize("which", ["small", "two_sided"])
def test_the_direct_call_finds_the_planted_point_and_multipliers(name, which, request):
    problem = Planted.of(request.getfixturevalue(which))
    solver = library(name, **({"qp_regularization_value": 0.0} if name == "highs" else {}))
    point = NativeScript.of(solver, problem, Settings(tolerance=1e-9)).answer().point
    assert_allclose(point.x, problem.x, atol=1e-7)
    assert_allclose(np.r_[point.lam, point.z], np.r_[problem.instance.solution.lam, problem.y[problem.m :]], atol=1e-7)


def test_a_script_needs_neither_qpforge_nor_qpsolvers(small):
    scripts = [NativeScript.of(library(name), Planted.of(small), Settings()).text for name in NATIVE_CALLS]
    hidden = "import sys; sys.modules['qpforge'] = sys.modules['qpsolvers'] = None\n"
    program = hidden + "".join(f"exec({script!r}, {{}})\n" for script in scripts)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120, check=True)
    assert done.stdout.count("\nmultipliers: ") == len(scripts)


@pytest.mark.parametrize(("name", "status"), WITH_RAYS)
def test_a_solvers_true_ray_passes_the_test_that_excuses_it(name, status):
    """Were its ray read with the wrong sign, order or scale, every false alarm would seem beyond its tolerance."""
    passed = []
    for seed in range(12):
        options = {"row_decades": 2, "column_decades": 1, "equalities": 1, "bounds": 2, "two_sided_rows": 1}
        problem = Planted.of(qpforge.generate(n=6, m=6, seed=seed, status=status, cause_size=2, **options))
        script = NativeScript.of(library(name), problem, Settings())
        if (answer := script.answer()).claim.value == status and answer.point.ray is not None:
            passed.append(ray_passes(script.form, answer.claim, answer.point.ray, stated_by(name, Settings(), {}).ray))
    assert len(passed) >= 3 and all(passed)


def test_a_false_alarm_is_excused_by_a_ray_within_the_tolerance():
    far = problem_of(np.eye(2), [0, 2.0**20], [[1, 2**-20], [-1, 0]], [-1, 0], x=[0, -(2.0**20)], lam=[0, 0])
    form = NativeForm.of(far, NATIVE_CALLS["osqp"])
    assert not symptom("osqp", far, trial_of(far, Claim.INFEASIBLE, ray=[1, 1]), form)
    assert not symptom("osqp", far, trial_of(far, Claim.INFEASIBLE), form)
    for ray in [1, 0.9], [-1, -1]:
        assert (
            symptom("osqp", far, trial_of(far, Claim.INFEASIBLE, ray=ray), form)
            == "calls a solvable problem infeasible"
        )
    assert symptom("quadprog", far, trial_of(far, Claim.INFEASIBLE), form)


def test_a_ray_counts_with_the_length_and_the_curvature_that_its_solver_tests():
    qp = qpforge.Instance(Q=np.eye(2), p=[0, 0], A=np.zeros((0, 2)), b=[], lb=[0, -np.inf], ub=[0, 2**29])
    fixed = Planted.of(replace(qp, solution=qpforge.Solution(x=[0, 0], lam=[])))
    trial = trial_of(
        fixed, Claim.INFEASIBLE, ray=[0, -4e-9]
    )  # Its 1 on each bound of the fixed variable has cancelled.
    assert not symptom("piqp", fixed, trial, NativeForm.of(fixed, NATIVE_CALLS["piqp"]))
    assert symptom("osqp", fixed, trial, NativeForm.of(fixed, NATIVE_CALLS["osqp"]))
    flat = problem_of(np.diag([2**20, 2**-42]), [-(2**20), 0], [], [], x=[1, 0], lam=[])
    form = NativeForm.of(flat, NATIVE_CALLS["qpalm"])
    assert not symptom("qpalm", flat, trial_of(flat, Claim.UNBOUNDED, ray=[5e-10, 1]), form)
    assert symptom("qpalm", flat, trial_of(flat, Claim.UNBOUNDED, ray=[-1e-3, 1]), form)


def test_a_side_of_1e20_may_be_finite_to_the_solver():
    loose = problem_of([[1]], [0], [[1], [-1]], [1, 1], x=[0], lam=[0, 0])
    bounded = replace(loose, upper=np.array([1, 1, 1e20]))
    for problem, ray, blamed in (loose, [1, 1], True), (bounded, [1, 1, -1e-17], False):
        form = NativeForm.of(problem, NATIVE_CALLS["piqp"])
        assert bool(symptom("piqp", problem, trial_of(problem, Claim.INFEASIBLE, ray=ray), form)) == blamed


def test_a_multiplier_on_a_row_with_no_side_is_passed_over():
    problem = problem_of([[1]], [0], [[2**17]], [np.inf], x=[0], lam=[0])
    script = NativeScript("status, x, y = 'solved', [0], [1e-8]", NativeForm.of(problem, NATIVE_CALLS["piqp"]))
    assert script.answer().point.lam.tolist() == [0]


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


def test_preconditions():
    singular = problem_of([[0]], [-1], [[1]], [0], x=[0], lam=[1])
    tiny = problem_of([[1]], [0], [[1e-10]], [1], x=[0], lam=[0])
    assert [meets_preconditions(name, singular) for name in ("quadprog", "daqp", "osqp")] == [False, False, True]
    assert [meets_preconditions(name, tiny) for name in ("highs", "quadprog")] == [False, True]
    assert not meets_preconditions("osqp", problem_of([[1]], [-1e20], [], [], x=[1e20], lam=[]))


@dataclass(frozen=True)
class Stumped:
    name: str

    def granted(self, settings):
        return settings

    def work_on(self, qp, folder, settings):
        return OwnSolver.find().work_on(replace(qp, Q=-qp.Q), folder, settings)


def test_the_objections_to_a_failure(small):
    problem, own, witnesses = Planted.of(small), OwnSolver.find(), installed_witnesses()
    spoilt = replace(problem, p=np.nextafter(problem.p, 0))
    with open_panel(Sandbox(Settings(), threading.Event(), ["qpforge.stress.cli", "qpsolvers"])) as panel:

        def objections(solver, problem, others, claim=Claim.INFEASIBLE):
            examination = Examination(solver, problem, trial_of(problem, claim))
            return list(examination.objections(panel, list(others), 10, final=True))

        assert objections(own, problem, witnesses) == []
        assert objections(own, spoilt, witnesses) == [Objection.UNPROVEN]
        assert objections(own, problem, [*witnesses[:2], Stumped("third")]) == [Objection.FEW_WITNESSES]
        assert objections(own, problem, [Stumped("the only other")]) == []
        assert objections(library("osqp"), problem, []) == [Objection.NOT_DIRECTLY]
        assert objections(own, problem, [], Claim.GAVE_UP) == [Objection.NOT_SERIOUS]
        assert objections(own, Planted.of(qpforge.generate(n=11)), [], Claim.TIME_OUT) == [Objection.NOT_TINY]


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
