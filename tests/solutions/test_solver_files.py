"""The files that solvers write. HiGHS and Clp run here, and the others' files are stored."""

import gzip
import re
import subprocess

import numpy as np
import pytest

import qpforge
from solutions.mixed import FILES, LAMBDA, LINEAR, X, solve_with_highs, write_problem
from support.program import generate, run, run_json
from support.stress import campaign, table_of

RAW, PRETTY, GLPSOL_RAW, GLPSOL_PRETTY, SPARSE, OLD_RAW = 0, 1, 2, 3, 4, -1
FITTED = "the multipliers were fitted to x"


def grade(problem, answer, *words, **options):
    return run_json("check", problem, answer, "--relative", "--tolerance", "1e-5", *words, **options)


def assert_passes_by_its_own_multipliers(report, kind="linear"):
    assert report["passed"] and report["dual_residual"]["graded"] and not report["hints"]
    assert ["of a maximum" in note for note in report["notes"]] == [True] * (kind == "maximum")


def solve_with_clp(problem, *words):
    answer = problem.with_name("clp.sol")
    subprocess.run(["clp", problem, *words, "-solution", answer], capture_output=True, timeout=60, check=True)
    return answer


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("kind", "style"),
    [
        *(
            (kind, style)
            for kind in ("linear", "maximum")
            for style in (RAW, PRETTY, GLPSOL_RAW, GLPSOL_PRETTY, OLD_RAW)
        ),
        *(("quadratic", style) for style in (RAW, PRETTY, OLD_RAW)),
    ],
)
def test_highs(tmp_path, kind, style):
    problem = write_problem(tmp_path, kind)
    assert_passes_by_its_own_multipliers(grade(problem, solve_with_highs(problem, style)), kind)


@pytest.mark.parametrize("place", [-2, -1, 3])
@pytest.mark.parametrize("style", [GLPSOL_RAW, GLPSOL_PRETTY])
def test_glpsols_row_for_the_objective_may_be_anywhere(tmp_path, style, place):
    (problem := tmp_path / "a.mps").write_text(re.sub(r"(make|cap)", r"\1_with_a_long_name", LINEAR))
    assert_passes_by_its_own_multipliers(
        grade(problem, solve_with_highs(problem, style, glpsol_cost_row_location=place))
    )


@pytest.mark.parametrize("kind", ["linear", "quadratic", "maximum"])
def test_clp(tmp_path, kind):
    problem = write_problem(tmp_path, kind)
    words = [*["-max"] * (kind == "maximum"), "-primalS"]
    assert FITTED in grade(problem, solve_with_clp(problem, *words))["notes"]
    assert_passes_by_its_own_multipliers(
        grade(problem, solve_with_clp(problem, *words, "-printingOptions", "all")), kind
    )


@pytest.mark.parametrize("printing", ["normal", "rows", "all"])
def test_clp_with_rows_and_variables_of_the_same_names(tmp_path, printing):
    text = LINEAR
    for names in (X, LAMBDA):
        for number, name in enumerate(names):
            text = text.replace(name, f"n{number}")
    (problem := tmp_path / "a.mps").write_text(text)
    report = grade(problem, solve_with_clp(problem, "-primalS", "-printingOptions", printing))
    assert (FITTED in report["notes"]) == (printing == "normal")


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("name", "kind", "has_multipliers"),
    [
        ("gurobi.sol", "quadratic", False),
        ("gurobi.json", "quadratic", False),
        ("gurobi-detail.json", "quadratic", True),
        ("gurobi-maximum.json", "maximum", True),
        ("cplex.sol", "quadratic", True),
        ("cplex-maximum.sol", "maximum", True),
        ("scip.sol", "quadratic", False),
        ("highs-sparse.sol", "linear", False),
    ],
)
def test_stored_files(tmp_path, name, kind, has_multipliers):
    report = grade(write_problem(tmp_path, kind), FILES / name)
    assert report["objective"] == pytest.approx(-652 / 9 if kind == "quadratic" else -293 / 3)
    if has_multipliers:
        assert_passes_by_its_own_multipliers(report, kind)
    else:
        assert report["notes"] == [FITTED]


def test_a_maximum_is_graded_after_import_and_after_export(tmp_path):
    run("import", write_problem(tmp_path, "maximum"), "-o", tmp_path / "a.h5")
    assert_passes_by_its_own_multipliers(grade(tmp_path / "a.h5", FILES / "cplex-maximum.sol"), "maximum")
    run("export", tmp_path / "a.h5", "-o", tmp_path / "minimum.mps")
    assert_passes_by_its_own_multipliers(grade(tmp_path / "a.mps", solve_with_highs(tmp_path / "minimum.mps")))


def test_a_solvers_wrong_signs_do_not_pass_for_a_maximum(tmp_path):
    text = (FILES / "cplex-maximum.sol").read_text().replace('objectiveValue="', 'objectiveValue="-')
    (tmp_path / "wrong.sol").write_text(text)
    assert "dual_residual" in grade(write_problem(tmp_path), tmp_path / "wrong.sol", status=1)["failed"]


@pytest.mark.parametrize("ranks", [None, 3])
def test_cupdlpx(tmp_path, ranks):
    problem = write_problem(tmp_path)
    files = [tmp_path / f"a_{part}.txt" for part in ("summary", "primal_solution", "dual_solution")]
    files[0].write_text("Termination Reason: OPTIMAL\nRuntime (sec): 1.0e-02\nPrimal Objective Value: -9.766667e+01\n")
    np.savetxt(files[1], list(X.values()), "%.10g")
    np.savetxt(files[2], -np.array(list(LAMBDA.values())), "%.10g")
    assert grade(problem, files[0], ranks=ranks)["notes"] == []
    assert "cuPDLPx's" in grade(problem, files[1], "--lambda", files[2], ranks=ranks)["notes"][0]
    np.savetxt(files[2], list(LAMBDA.values()), "%.10g")
    assert grade(problem, files[1], "--lambda", files[2], ranks=ranks)["notes"] == []


def exported(folder, recipe):
    run("export", generate(folder / "a.h5", recipe), "-o", folder / "a.mps")
    return folder / "a.h5", folder / "a.mps"


def test_an_instance_without_names_comes_back_from_highs_on_any_rank_count_and_through_a_pipe(tmp_path):
    instance, problem = exported(tmp_path, "-n 3000 -m 300 --preset lp --two-sided-rows 50%")
    answer = solve_with_highs(problem)
    assert_passes_by_its_own_multipliers(report := grade(instance, answer))
    assert grade(instance, "/dev/stdin", stdin=None, input=answer.read_text()) == report
    (tmp_path / "a.gz").write_bytes(gzip.compress(answer.read_bytes()))
    assert grade(instance, tmp_path / "a.gz", ranks=3)["objective"] == pytest.approx(report["objective"])


@pytest.mark.parametrize("names", [["a b", "a_b", "a long name"], ["a b", "c", "d"], ["a", "a", "x0"], ["", "b", "c"]])
def test_names_that_export_changes(tmp_path, names):
    qp = qpforge.generate(n=3, m=3)
    qp.names = qpforge.Names(names, [f"row {name}" for name in names])
    qpforge.save(tmp_path / "a.h5", qp)
    run("export", tmp_path / "a.h5", "-o", tmp_path / "a.mps")
    assert_passes_by_its_own_multipliers(grade(tmp_path / "a.h5", solve_with_highs(tmp_path / "a.mps")))


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_verdict_of_no_optimum(tmp_path, status):
    instance, problem = exported(tmp_path, f"-n 20 --preset lp --status {status}")
    for style in (RAW, PRETTY, GLPSOL_RAW, GLPSOL_PRETTY, SPARSE):
        assert grade(instance, solve_with_highs(problem, style))["status"] == status
    answer = solve_with_clp(problem, "-primalS", "-printingOptions", "all")
    assert grade(instance, answer)["status"] == status
    assert status == "unbounded" or "**" in answer.read_text()
    assert grade(instance, FILES / "gurobi-no-optimum.json")["status"] == status
    (tmp_path / "scip.sol").write_text(f"solution status: {status}\nno solution available\n")
    assert grade(instance, tmp_path / "scip.sol")["status"] == status


def test_infeasible_or_unbounded_fails_where_there_is_an_optimum(tmp_path):
    report = grade(write_problem(tmp_path, "quadratic"), FILES / "gurobi-no-optimum.json", status=1)
    assert report["hints"][0].startswith("the answer says infeasible or unbounded, but")


def test_a_solver_that_stopped_is_graded_by_its_last_point(tmp_path):
    problem = write_problem(tmp_path)
    report = grade(problem, solve_with_highs(problem, simplex_iteration_limit=1, presolve="off"), status=1)
    assert "'Iteration limit reached'" in report["notes"][0]


def test_a_failure_that_rounding_explains_says_so(tmp_path):
    problem, text = write_problem(tmp_path), (FILES / "highs-pretty.sol").read_text()
    assert "only 6 significant digits" in run_json("check", problem, FILES / "highs-pretty.sol", status=1)["hints"][0]
    (tmp_path / "wrong.sol").write_text(text.replace("0.333333", "0.433333"))
    assert "digits" not in run("check", problem, tmp_path / "wrong.sol", status=1).stdout


@pytest.mark.parametrize(
    "name",
    ["gurobi.sol", "gurobi.json", "cplex.sol", "scip.sol", "clp.sol", *(one.name for one in FILES.glob("highs*"))],
)
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    problem = write_problem(tmp_path, "linear" if name.startswith(("highs", "clp")) else "quadratic")
    text = (FILES / name).read_text()
    last = re.search(r"top|j 8|(?<=\n)2 -9", text).start()
    for end in (text.rfind("\n", 0, last) + 1 or last, last + 2):
        (tmp_path / "cut").write_text(text[:end])
        said = run("check", problem, tmp_path / "cut", status=2).stderr
        assert "cut short" in said or "no value for" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("no solution available\n", "holds no answer"),
        ("# Status: Infeasible\n", "cuOpt writes 'Infeasible' whenever it has no point"),
        ("Model status\nTime limit reached\n\n# Primal solution values\nNone\n", "status is 'Time limit reached'"),
        ("Termination Reason: OPTIMAL\n", "must be called NAME_summary.txt"),
        ('{"x": [1, 2]}', "'x' holds no single number"),
        ('{"Vars": ' + "[" * 99, "nested more deeply"),
        ("c Problem: a\ns bas 6 1000000000000 f f 0\n", "is for 1,000,000,000,000 variables"),
        ('<CPLEXSolution><variable index="9" value="1"/>', "more variables than the problem's 9"),
        ("", "the file is empty"),
    ],
)
def test_a_file_with_no_usable_answer(tmp_path, text, words):
    (tmp_path / "a.sol").write_text(text)
    assert words in run("check", write_problem(tmp_path), tmp_path / "a.sol", status=2).stderr


def test_an_endless_file_is_refused(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"make 1\n") + gzip.compress(b"#" * 999_999 + b"\n") * 5000)
    assert "the limit for an answer" in run("check", write_problem(tmp_path), tmp_path / "a.gz", status=2).stderr


def test_planting_next_to_a_solvers_file_keeps_the_problem(tmp_path):
    problem = write_problem(tmp_path, "maximum")
    run("plant", problem, "--near", FILES / "cplex-maximum.sol", "-o", tmp_path / "twin.h5")
    with pytest.warns(UserWarning, match="negated"):
        twins = qpforge.load(tmp_path / "twin.h5"), qpforge.plant(problem, near=FILES / "gurobi-maximum.json")
    for twin in twins:
        assert twin.solution.x == pytest.approx(list(X.values()), abs=1e-6)
        assert twin.solution.lam == pytest.approx(list(LAMBDA.values()), abs=1e-6)


def test_python_matches_the_names_of_an_instance_in_memory(tmp_path):
    qp = qpforge.load(write_problem(tmp_path))
    assert qpforge.check(qp, FILES / "highs-raw.sol").objective == pytest.approx(-293 / 3)
    assert qpforge.plant(qp, near=FILES / "clp.sol").solution.x == pytest.approx(list(X.values()), abs=1e-6)


@pytest.mark.parametrize("status", ["optimal", "infeasible"])
def test_a_command_of_a_campaign_may_leave_its_own_file(tmp_path, status):
    clp = "clp=clp {qps} -primalS -printingOptions all -solution {x}"
    sizes = ["--presets", "lp", "--sizes", 12, "--seeds", 1, "--shrink", "none", "--tolerance", 1e-4]
    campaign("-o", tmp_path / "out", "--command", clp, *sizes, "--", "--status", status)
    assert [(row["status"], row["verdict"]) for row in table_of(tmp_path / "out")] == [(status, "right")]
