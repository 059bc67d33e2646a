"""Rules out our side of each adapter: forms, signs, statuses, updates, warm starts, settings and scripts."""

import json
import re
import subprocess
import sys
from dataclasses import fields, replace
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import qpforge
from qpforge.console import installed_version
from qpforge.fuzz.changes import RESIZINGS
from qpforge.fuzz.planted import Planted
from qpforge.recipe import Recipe
from qpforge.solvers import Claim, Form
from qpforge.solvers.protocol import ScriptCase, Task
from qpforge.solvers.representations import REPRESENTATIONS
from qpforge.solvers.settings import Settings
from qpforge.solvers.source import registered_sources
from qpforge.solvers.use import ARRAYS, Call, Use
from support.program import ROOT
from support.stress import adapter, answer_by, campaign, table_of

SOLVERS = [name for name in registered_sources() if name != "qpforge"]
BACKENDS = [(name, {}) for name in SOLVERS] + [(name, {"backend": "dense"}) for name in ("piqp", "proxqp")]
BACKENDS.append(("scs", {"backend": "orthant"}))
EVERY_KIND = {"equalities": 2, "two_sided_rows": 2, "free_rows": 1, "bounds": "50%", "one_sided": 0.5}
pytestmark = pytest.mark.filterwarnings("ignore")


def taken_by(name, **options):
    return qpforge.generate(**options, **{"rotations": 0} if name == "pdlp" else {})


def assert_near(point, qp):
    """Assert that the answer is the planted one. The multipliers need not be unique, so `check` judges those."""
    assert_allclose(point.x, qp.solution.x, atol=1e-5)
    assert point.lam is not None and qpforge.check(qp, point, tolerance=1e-5, criterion="mixed")


@pytest.mark.parametrize("switches", list(product([False, True], repeat=4)))
@pytest.mark.parametrize("triangle", ["both", "upper", "lower"])
def test_the_planted_answer_meets_the_kkt_conditions_in_every_form(switches, triangle):
    names = ("two_sided", "bounds_apart", "equalities_apart", "dense")
    form = Form(triangle=triangle, **dict(zip(names, switches, strict=True)))
    for seed in range(5):
        qp = qpforge.generate(n=9, m=8, seed=seed, empty_rows=1, **EVERY_KIND)
        constraints = form.constraints(qp)
        problem, x, y = form.problem(constraints), qp.solution.x, constraints.multipliers(qp.solution)
        P, A, G = (part if form.dense else part.toarray() for part in (problem.P, problem.A, problem.G))
        assert ({"both": np.array, "upper": np.triu, "lower": np.tril}[triangle](qp.Q.toarray()) == P).all()
        C = np.vstack([A, G, np.eye(qp.n)[: len(problem.lb)]])
        lower, upper = np.r_[problem.b, problem.l, problem.lb], np.r_[problem.b, problem.u, problem.ub]
        assert not (qp.Q @ x + problem.q + C.T @ y).any() and (lower <= C @ x).all() and (C @ x <= upper).all()
        assert (C @ x == np.where(y < 0, lower, upper))[y != 0].all()
        assert form.two_sided or (np.isinf(problem.l[problem.k :]).all() and np.isfinite(problem.u).all())
        assert_near(constraints.solution(x, y), qp)


@pytest.mark.floors
@pytest.mark.parametrize(("name", "settings"), BACKENDS)
def test_a_tight_tolerance_gives_the_planted_point_and_multipliers(name, settings, two_sided):
    kinds = [EVERY_KIND | {"m": 7}, {"m": 0}, {"m": 0, "bounds": "100%"}, {"m": 2, "equalities": 2}, {"m": 3}]
    for qp in [two_sided, *(taken_by(name, n=10, **options) for options in kinds)]:
        answer = answer_by(name, qp, 1e-8, **settings)
        assert answer.claim is Claim.OPTIMAL, answer.status
        assert_near(answer.point, qp)


@pytest.mark.parametrize("name", ["daqp", "highs", "osqp", "pdlp", "piqp", "proxqp", "qpalm", "scs"])
def test_two_sided_rows_go_in_whole(name, two_sided):
    problem = adapter(name).form.problem(adapter(name).form.constraints(two_sided))
    assert problem.A.shape[0] + problem.G.shape[0] == two_sided.m


@pytest.mark.floors
@pytest.mark.parametrize("name", SOLVERS)
def test_infeasibility_is_told_from_giving_up(name):
    contradiction = qpforge.Instance(Q=np.eye(2), p=[1, 1], A=[[1, 1], [-1, -1]], b=[-1, -1])
    # ProxQP 0.6.0 reaches its iteration limit on this problem, also at its defaults.
    is_blind = name in ("cvxopt", "qoco") or (name, adapter(name).version) == ("proxqp", "0.6.0")
    assert answer_by(name, contradiction, 1e-6).claim is (Claim.GAVE_UP if is_blind else Claim.INFEASIBLE)


@pytest.mark.floors
@pytest.mark.parametrize("name", ["clarabel", "highs", "osqp", "pdlp", "qpalm", "scs"])
def test_unboundedness_is_told_from_infeasibility(name):
    slope = qpforge.Instance(Q=np.zeros((2, 2)), p=[0, -1], A=[[1, -1]], b=[1])
    assert answer_by(name, slope).claim in (Claim.UNBOUNDED, Claim.NO_OPTIMUM)


@pytest.mark.floors
@pytest.mark.parametrize("name", [name for name in SOLVERS if name not in ("highs", "quadprog")])
def test_an_iteration_limit_is_giving_up(name):
    limit, _ = adapter(name).profile.iteration_limit
    answer = answer_by(name, taken_by(name, n=10, m=8, bounds=5), **{limit: 1})
    assert answer.claim in (Claim.GAVE_UP, Claim.NEARLY_OPTIMAL) and not answer.is_error


@pytest.mark.parametrize("status", ["AlmostPrimalInfeasible", "unbounded (inaccurate - reached max_iters)"])
def test_a_doubtful_certificate_is_no_claim(status):
    assert {adapter(name).profile.claim_of(status, Claim.GAVE_UP) for name in ("clarabel", "scs")} == {Claim.GAVE_UP}


@pytest.mark.floors
@pytest.mark.parametrize("name", ["cvxopt", "pdlp", "qpforge", "quadprog"])
def test_a_problem_that_a_solver_does_not_take_is_unsupported(name):
    singular = qpforge.Instance(Q=np.ones((2, 2)), p=[0, 0], A=np.zeros((0, 2)), b=[])
    assert answer_by(name, singular).claim is Claim.UNSUPPORTED


@pytest.mark.floors
@pytest.mark.parametrize("name", ["daqp", "osqp", "pdlp", "proxqp", "qpalm", "scs"])
@pytest.mark.parametrize("family", ["control", "portfolio"])
def test_a_warm_start_at_the_answer_needs_its_multipliers_and_saves_most_iterations(name, family, tmp_path):
    qp = qpforge.generate(n=80, family=family, difficulty=2)
    # QPALM before 1.3 gains nothing from a start at the answer if its scaling is on.
    settings = {"osqp": {"check_termination": 1}, "qpalm": {"scaling": 0}}.get(name, {})
    if name == "daqp":
        qp = replace(qp, Q=qp.Q + 1e-4 * sp.identity(qp.n))

    def run(start=None):
        if start:
            qpforge.save(tmp_path / "solution.h5", start, force=True)
        answer = answer_by(name, qp, 1e-6, start and tmp_path, **settings)
        assert answer.claim is Claim.OPTIMAL
        return answer

    cold = run()
    warm, x_alone = run(cold.point), run(qpforge.Solution(x=cold.point.x))
    assert adapter(name).warm_start and 3 * warm.iterations < cold.iterations and warm.iterations < x_alone.iterations


@pytest.mark.parametrize(("name", "settings"), [*BACKENDS, ("daqp", {"backend": "model"})])
@pytest.mark.parametrize("what", ["vectors", "matrices"])
def test_an_update_gives_the_optimum_of_the_new_problem(name, settings, what):
    solver = adapter(name, **settings, **adapter(name).profile.for_updates if name == "clarabel" else {})
    if "update" not in solver.functions:
        assert name in ("cvxopt", "pdlp", "quadprog")
        return
    module, form = solver.source.load(), solver.form
    options = {"n": 10, "m": 7, "equalities": 2} | ({} if name == "scs" else {"bounds": "50%", "two_sided_rows": 2})
    old, new = (qpforge.generate(**options, step=step, drift=0.5) for step in (0, 1))
    if what == "matrices":
        old = replace(
            old, Q=old.Q * 2, A=old.A * 2, b=old.b * 2, b_lower=None if old.b_lower is None else old.b_lower * 2
        )
    before, after = (form.problem(form.constraints(qp)) for qp in (old, new))
    dense = lambda part: part.toarray() if sp.issparse(part) else part  # noqa: E731
    names = (one.name for one in fields(before))
    changed = {name for name in names if np.any(dense(getattr(before, name)) != dense(getattr(after, name)))}
    before, after = map(getattr(module, "convert", lambda problem: problem), (before, after))
    module.run(model := module.setup(before, solver.solver_settings(Settings(1e-8))), before)
    if (name, settings) == ("daqp", {}) or (name, what) == ("scs", "matrices"):
        with pytest.raises(NotImplementedError):
            module.update(model, after, changed)
        return
    module.update(model, after, changed)
    x, y = module.run(model, after)[1:3]
    assert_near(form.constraints(new).solution(x, np.array(y)), new)


@pytest.mark.parametrize("name", SOLVERS)
def test_each_documented_setting_is_taken(name):
    qp = taken_by(name, n=10, m=5, equalities=1, bounds=3)
    profile = adapter(name).profile
    limits = {profile.iteration_limit[0]: profile.iteration_limit[1:]} if profile.iteration_limit else {}
    for setting, values in {**profile.settings, **limits}.items():
        for value in values:
            answer = answer_by(name, qp, 1e-6, **{setting: value})
            assert answer.claim is Claim.OPTIMAL, (setting, value, answer.status)
            assert_allclose(answer.point.x, qp.solution.x, atol=1e-3)


@pytest.mark.parametrize("name", SOLVERS)
def test_each_call_that_the_fuzzer_makes_is_cited(name):
    profile, calls = adapter(name).profile, adapter(name).functions & {"update", "resize", "configure", "warm_start"}
    calls |= {"report", *["settings"] * bool(profile.settings)}
    assert calls <= profile.documented.keys() <= calls | profile.representations.keys()
    assert profile.representations.keys() <= REPRESENTATIONS.keys()
    assert set(re.findall(r"\w+", " ".join(profile.representations.values()))) <= set(ARRAYS)
    limit = profile.iteration_limit[:1] if profile.iteration_limit else ()
    assert set(profile.changeable) <= {*profile.settings, *profile.stopping_test.absolute, *limit}


@pytest.mark.floors
@pytest.mark.parametrize(("name", "settings"), BACKENDS)
def test_the_reported_values_are_those_of_the_point(name, settings):
    qp = replace(taken_by(name, n=8, m=7, optimum="real", **EVERY_KIND), objective_constant=64.0)
    reported = dict(answer_by(name, qp, 1e-8, **settings).reported)
    assert reported.pop("objective") == pytest.approx(qp.objective_at(qp.solution.x) - 64, abs=1e-4)
    assert all(0 <= residual < 1e-6 for residual in reported.values())


@pytest.mark.parametrize("name", [name for name in SOLVERS if name not in ("cvxopt", "pdlp", "piqp", "quadprog")])
def test_a_change_of_settings_reaches_the_solver(name):
    problem, profile = Planted.from_instance(qpforge.generate(n=10, m=8, bounds=5)), adapter(name).profile
    limit, usual = profile.iteration_limit
    setup, cut = Call("setup", problem.without_answer), Call("configure", settings={limit: 1})
    for calls, is_solved in ((setup, cut), False), ((setup, cut, Call("configure", settings={limit: usual})), True):
        solver = adapter(name).with_use(Use(profile.for_updates, calls=calls))
        answer = solver.prepare(Task(problem.instance, Settings(), Path("unused")))()
        assert (answer.claim is Claim.OPTIMAL) == is_solved and answer.claim is not Claim.UNSUPPORTED


@pytest.mark.parametrize("change", RESIZINGS)
def test_highs_adds_and_deletes_rows_and_columns(change):
    for seed in range(5):
        first = replace(Planted.from_instance(qpforge.generate(n=4, m=4, seed=seed, bounds=2)), labels=tuple(range(8)))
        last = change(first, Random(seed))
        use = Use(calls=(Call("setup", first.without_answer), Call("update", last.without_answer)))
        answer = adapter("highs").with_use(use).prepare(Task(last.instance, Settings(), Path("unused")))()
        assert qpforge.check(last.instance, answer.point, tolerance=1e-5, criterion="mixed")


@pytest.mark.floors
@pytest.mark.parametrize(("name", "settings"), BACKENDS)
def test_a_script_needs_only_its_solver_and_makes_the_same_calls(name, settings):
    qp = taken_by(name, n=8, m=7, optimum="real", **EVERY_KIND)
    script = adapter(name, **settings).script(ScriptCase(qp, Settings(1e-6)), "")
    program = (
        f"import sys; sys.modules['qpforge'] = sys.modules['qpsolvers'] = None\n{script}print(list(map(float, x)))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120, check=True)
    assert_allclose(
        json.loads(done.stdout.splitlines()[-1]), answer_by(name, qp, 1e-6, **settings).point.x, atol=1e-12, rtol=0
    )


@pytest.mark.parametrize("name", ["piqp", "quadprog", "qpforge"])
@pytest.mark.parametrize("n", [10, 40])
def test_a_campaigns_script_makes_a_large_problem_from_its_recipe(name, n):
    qp = qpforge.generate(n=n, equalities=2, bounds="50%", shuffle=True)
    recipe = Recipe.parse(f"-n {n} --equalities 2 --bounds 50% --shuffle".split())
    exec(script := adapter(name).script(ScriptCase(qp, Settings(), recipe), ""), variables := {})
    assert ("qpforge.generate" in script) == (n > 10)
    assert_allclose(variables["answer"].x if name == "qpforge" else variables["x"], qp.solution.x, atol=1e-4)


def test_highs_is_asked_for_and_graded_on_the_tightest_tolerance_that_it_accepts(tmp_path):
    import highspy

    asked = adapter("highs").solver_settings(Settings(tolerance=1e-13))
    for name in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
        assert highspy.Highs().setOptionValue(name, asked[name]) == highspy.HighsStatus.kOk
        assert highspy.Highs().setOptionValue(name, asked[name] / 2) != highspy.HighsStatus.kOk
    settings = ["--tolerance", 1e-13, "--set", "highs.qp_regularization_value=1e-12"]
    campaign("-o", tmp_path, "--solvers", "highs", "--presets", "plain", "--sizes", 10, "--seeds", 1, *settings)
    (run,) = table_of(tmp_path)
    assert run["verdict"] == "right" and "graded at 1e-10" in run["detail"] and float(run["dual_residual"]) > 1e-13


@pytest.mark.floors
def test_the_packages_floors_are_the_adapters_own():
    floors = dict(re.findall(r'"([\w-]+)>=([\d.]+),', (ROOT / "tools/python/pyproject.toml").read_text()))
    is_oldest = installed_version("numpy").startswith(f"{floors['numpy']}.")
    for profile in (adapter(name).profile for name in SOLVERS):
        if profile.package in floors:
            assert profile.oldest in (floors[profile.package], f"{floors[profile.package]}.0")
            assert not is_oldest or installed_version(profile.package) == profile.oldest
