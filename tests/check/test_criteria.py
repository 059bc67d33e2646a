"""The criteria `pdlp` and `osqp` against the errors that those solvers report, and solvers' right answers under all."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import osqp
import pytest

import qpforge
from qpforge import Solution
from support.program import ROOT, generate, run, run_json
from support.stress import answer_by, table_of

EXAMPLE = ROOT / "docs/examples/pdlp/pdlp_solve.py"


def pdlp_at(tolerance):
    criteria = f"eps_optimal_absolute: {tolerance} eps_optimal_relative: {tolerance}"
    return f"termination_criteria {{ simple_optimality_criteria {{ {criteria} }} }}"


RECIPES = [
    "--family control --difficulty 2 -n 500",
    "--family network -n 500",
    "--family lasso -n 300",
    "-n 300 --rotations 0 --bounds 50% --two-sided-rows 50% --equalities 10% --eig-max 10",
]


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_figures_of_pdlp_are_its_own(tmp_path, recipe):
    instance, answer = generate(tmp_path / "a.h5", recipe), tmp_path / "s.h5"
    line = [sys.executable, EXAMPLE, instance, answer, pdlp_at(1e-4)]
    printed = subprocess.run(line, capture_output=True, text=True, timeout=100, check=True).stdout
    own = json.loads(printed.partition("errors: ")[2].partition("\n")[0])
    found = qpforge.load_solution(answer)
    qpforge.save(tmp_path / "without-z.h5", replace(found, z=None))
    for file, ranks in (answer, None), (answer, 3), (tmp_path / "without-z.h5", None):
        report = run_json("check", instance, file, "--criterion", "pdlp", "--tolerance", "1e-4", ranks=ranks)
        assert {name: report[name]["figure"] for name in own} == pytest.approx(own, rel=1e-5, abs=1e-13)
        assert report["kkt_error"] == pytest.approx(max(own.values()), rel=1e-5)
        assert report["objective_error"]["absolute"] > 0
    assert not run_json("check", instance, answer, "--tolerance", "1e-4", status=1)["passed"]


@pytest.mark.parametrize("command", ["qpforge-stress", "qpforge-ladder"])
@pytest.mark.parametrize("through", ["its adapter", "the example"])
def test_a_converged_pdlp_is_right_under_its_criterion(tmp_path, command, through):
    example = f"pdlp={sys.executable} {EXAMPLE} {{instance}} {{solution}} '{pdlp_at(1e-4)}'"
    solver = ["--solvers", "pdlp"] if through == "its adapter" else ["--command", example]
    line = [f"{sys.prefix}/bin/{command}", "-o", tmp_path, *solver, "--sizes", "500", "--strict"]
    line += ["--criterion", "pdlp", "--tolerance", "1e-4"]
    if command == "qpforge-stress":
        line += ["--families", "control", "--difficulties", "2", "--seeds", "1", "--shrink", "none"]
    else:
        line += ["--family", "control", "--difficulty", "2", "--launcher", "sh -c 'shift 2; exec \"$@\"' sh"]
    subprocess.run(line, stdin=subprocess.DEVNULL, timeout=200, check=True)
    (row,) = table_of(tmp_path)
    assert row["verdict"] == "right" and 0 < float(row["kkt_error"]) <= 1e-4 < float(row["duality_gap"])
    assert "by the pdlp criterion" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("family", [None, *qpforge.FAMILIES])
def test_the_figures_of_osqp_are_its_own(family):
    qp = qpforge.generate(n=200, **{"family": family, "difficulty": 2} if family else {"bounds": "50%"})
    P, q, A, lower, upper = qp.to_osqp()
    solver = osqp.OSQP()
    solver.setup(P, q, A, lower, upper, eps_abs=1e-4, eps_rel=1e-4, max_iter=100_000, verbose=False)
    found = solver.solve(raise_error=True)
    grade = qpforge.check(qp, Solution.from_osqp(qp, found.x, found.y), criterion="osqp", tolerance=1e-4)
    assert grade
    primal, dual = grade.measures["primal_residual"], grade.measures["dual_residual"]
    largest = lambda *vectors: max(abs(vector).max() for vector in vectors)  # noqa: E731
    values = A @ found.x
    assert dual.figure == pytest.approx(found.info.dual_res / (1 + largest(qp.Q @ found.x, A.T @ found.y, q)), rel=1e-4)
    # OSQP measures from a point of its own within the sides, which is no nearer than the nearest.
    assert primal.absolute <= found.info.prim_res * (1 + 1e-6)
    assert primal.figure == pytest.approx(primal.absolute / (1 + largest(values, np.clip(values, lower, upper))))
    assert grade.kkt_error == max(primal.figure, dual.figure)


@pytest.mark.parametrize("family", qpforge.FAMILIES)
@pytest.mark.parametrize("solver", ["piqp", "clarabel", "osqp"])
def test_a_solvers_right_answer_passes_with_or_without_the_known_one(family, solver):
    qp = qpforge.generate(family=family, difficulty=2, n=100)
    answer = answer_by(solver, qp, tolerance=1e-8, **{"max_iter": 100_000} if solver == "osqp" else {}).point
    for instance in qp, replace(qp, solution=None):
        for given in answer, answer.x:
            qpforge.testing.assert_solved(instance, given)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--criterion", "kkt"], "allowed: absolute, attainable, relative, mixed, pdlp, osqp"),
        (["--criterion", "pdlp", "--relative"], "either --relative or --criterion pdlp"),
    ],
)
def test_a_bad_criterion_is_refused(tmp_path, options, words):
    path = generate(tmp_path / "a.h5", "-n 10")
    assert words in run("check", path, path, *options, status=2).stderr
