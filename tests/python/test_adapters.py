"""Rules out our side of the adapters: signs, order of multipliers, statuses and names of settings."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import qpforge
from qpforge.stress.library_solver import LibrarySolver, installed_solvers
from qpforge.stress.recipe import Recipe
from qpforge.stress.settings import Settings
from qpforge.stress.solver import Claim
from qpforge.stress.statuses import claim_of
from qpforge.stress.warm_start import TAKES
from support.stress import campaign, table_of

SOLVERS = ["clarabel", "daqp", "highs", "osqp", "piqp", "proxqp", "qpalm", "quadprog", "scs"]
pytestmark = pytest.mark.filterwarnings("ignore")


def solve(name, instance, folder, **overrides):
    qpforge.save(folder / "qp.h5", instance)
    solver = LibrarySolver(name, installed_solvers()[name], overrides)
    return solver.solve(folder / "qp.h5", folder, Settings(tolerance=1e-9))


@pytest.mark.parametrize("name", SOLVERS)
def test_a_tight_tolerance_gives_the_planted_point_and_multipliers(name, small, tmp_path):
    answer = solve(name, small, tmp_path, **({"qp_regularization_value": 0.0} if name == "highs" else {}))
    assert answer.claim is Claim.OPTIMAL
    found = qpforge.load_solution(answer.files[0])
    for part in ("x", "lam", "z"):
        assert_allclose(getattr(found, part), getattr(small.solution, part), atol=1e-7)


@pytest.mark.parametrize("name", SOLVERS)
def test_multipliers_of_two_sided_rows_come_back_with_our_signs(name, two_sided, tmp_path):
    answer = solve(name, two_sided, tmp_path, **({"qp_regularization_value": 0.0} if name == "highs" else {}))
    found = qpforge.load_solution(answer.files[0])
    assert_allclose(found.x, two_sided.solution.x, atol=1e-7)
    assert_allclose(found.lam, two_sided.solution.lam, atol=1e-7)


@pytest.mark.parametrize("name", SOLVERS)
def test_infeasibility_is_told_from_giving_up(name, tmp_path):
    contradiction = qpforge.Instance(Q=np.eye(2), p=[1, 1], A=[[1, 1], [-1, -1]], b=[-1, -1])
    assert solve(name, contradiction, tmp_path).claim is Claim.INFEASIBLE


@pytest.mark.parametrize("name", ["clarabel", "highs", "osqp", "qpalm", "scs"])
def test_unboundedness_is_told_from_infeasibility(name, tmp_path):
    slope = qpforge.Instance(Q=sp.diags([1.0, 0.0]), p=[0, -1], A=[[1, -1]], b=[1])
    assert solve(name, slope, tmp_path).claim in (Claim.UNBOUNDED, Claim.NO_OPTIMUM)


@pytest.mark.parametrize(
    ("name", "limit"),
    [("daqp", "iter_limit"), ("scs", "max_iters"), *((name, "max_iter") for name in ("clarabel", "osqp", "piqp"))],
)
def test_an_iteration_limit_is_giving_up(name, limit, small, tmp_path):
    assert solve(name, small, tmp_path, **{limit: 1}).claim in (Claim.GAVE_UP, Claim.NEARLY_OPTIMAL)


@pytest.mark.parametrize("name", TAKES)
@pytest.mark.parametrize("family", ["control", "portfolio"])
def test_a_warm_start_at_the_answer_needs_its_multipliers_and_saves_most_iterations(name, family, tmp_path):
    qpforge.generate(path=tmp_path / "qp.h5", n=80, family=family, difficulty=2)
    solver = LibrarySolver(name, installed_solvers()[name], {"check_termination": 1} if name == "osqp" else {})

    def iterations(folder, start=None):
        (tmp_path / folder).mkdir()
        answer = solver.solve(tmp_path / "qp.h5", tmp_path / folder, Settings(), start and tmp_path / start)
        assert answer.claim is Claim.OPTIMAL
        return answer.iterations

    cold, warm = iterations("cold"), iterations("warm", "cold")
    point = qpforge.load_solution(tmp_path / "cold" / "solution.h5")
    qpforge.save(tmp_path / "solution.h5", replace(point, lam=0 * point.lam, z=None))
    assert 3 * warm < cold and warm < iterations("x-alone", ".")


def test_a_refusal_is_giving_up(small, tmp_path):
    answer = solve("quadprog", replace(small, Q=np.zeros((4, 4)), solution=None), tmp_path)
    assert (answer.claim, answer.status) == (Claim.GAVE_UP, "matrix P is not positive definite")


@pytest.mark.parametrize("status", ["AlmostPrimalInfeasible", "unbounded (inaccurate - reached max_iters)"])
def test_a_doubtful_certificate_is_no_claim(status):
    assert claim_of(False, status) is Claim.GAVE_UP


@pytest.mark.parametrize(("name", "n"), [("piqp", 10), ("quadprog", 10), ("piqp", 40)])
def test_the_script_for_a_bug_report_builds_the_same_problem(name, n, tmp_path, capsys):
    qp = qpforge.generate(path=tmp_path / "qp.h5", n=n, equalities=2, bounds="50%", shuffle=True)
    recipe = Recipe.parse(f"-n {n} --equalities 2 --bounds 50% --shuffle".split())
    script = LibrarySolver(name, installed_solvers()[name]).script(recipe, tmp_path / "qp.h5", Settings())
    exec(script, variables := {})
    assert ("import qpforge" in script) == (n > 10)
    assert (sp.csr_matrix(variables["problem"].P) != qp.Q).nnz == 0
    assert_allclose(variables["solution"].x, qp.solution.x, atol=1e-4)
    assert f"objective {qp.solution.objective!r}" in capsys.readouterr().out


def script_for(instance, folder):
    qpforge.save(folder / "qp.h5", instance)
    return LibrarySolver("piqp", False).script(Recipe({}), folder / "qp.h5", Settings(tolerance=1e-9))


def test_the_script_prints_the_objective_with_its_constant(two_sided, tmp_path, capsys):
    exec(script_for(two_sided, tmp_path), {})
    expected, found = re.findall(r"objective:? (-?[0-9.]+)", capsys.readouterr().out)
    assert float(found) == pytest.approx(float(expected)) == two_sided.objective_at(two_sided.solution.x)


def test_the_scripts_proof_of_infeasibility_fits_the_split_rows(tmp_path):
    proof = qpforge.Solution(status="infeasible", ray=[-1], z=[1, 1])
    qp = qpforge.Instance(Q=np.eye(2), p=[0, 0], A=[[1, 1]], b_lower=[3], b=[4], ub=[1, 1], solution=proof)
    exec(script := script_for(qp, tmp_path), variables := {})
    y, z = (np.array(json.loads(values)) for values in re.findall(r"^# .*: (\[.*\])$", script, re.MULTILINE))
    problem = variables["problem"]
    assert (y >= 0).all() and not (problem.G.T @ y + z).any() and problem.h @ y + problem.ub @ z < 0


@pytest.mark.parametrize("name", SOLVERS)
def test_a_row_with_no_side_is_no_obstacle(name, tmp_path):
    qp = qpforge.generate(n=6, m=4, free_rows=1)
    assert qpforge.check(qp, solve(name, qp, tmp_path).files[0], tolerance=1e-5)


def test_a_problem_without_its_free_rows_saves_with_as_many_rows(tmp_path):
    qp = qpforge.generate(n=6, m=4, free_rows=2)
    qpforge.save(tmp_path / "qp.h5", problem := qp.to_qpsolvers(free_rows=False))
    assert problem.h.size == 2 and qpforge.check(tmp_path / "qp.h5", qp.solution)


def test_highs_is_asked_for_and_graded_on_the_tightest_tolerance_that_it_accepts(tmp_path):
    import highspy

    asked = LibrarySolver("highs", False).options(Settings(tolerance=1e-13))
    for name in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
        assert highspy.Highs().setOptionValue(name, asked[name]) == highspy.HighsStatus.kOk
        assert highspy.Highs().setOptionValue(name, asked[name] / 2) != highspy.HighsStatus.kOk
    settings = ["--tolerance", 1e-13, "--set", "highs.qp_regularization_value=1e-12"]
    campaign("-o", tmp_path, "--solvers", "highs", "--presets", "plain", "--sizes", 10, "--seeds", 1, *settings)
    (run,) = table_of(tmp_path)
    assert run["verdict"] == "right" and "graded at 1e-10" in run["detail"] and float(run["dual_residual"]) > 1e-13
