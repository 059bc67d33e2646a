"""Lists of names with values, and what must still be read as a plain vector."""

import json

import numpy as np
import pytest

import qpforge
from solutions.mixed import LAMBDA, LINEAR, X, Z, write_problem
from support.program import run, run_json


def listed(values, line="{} {!r}\n"):
    return "".join(line.format(*pair) for pair in sorted(values.items()))


def check(folder, text, *words, problem=None, status=0):
    (folder / "answer").write_bytes(text if isinstance(text, bytes) else text.encode())
    return run("check", problem or write_problem(folder), folder / "answer", *words, status=status)


@pytest.mark.sanitized
@pytest.mark.parametrize(
    "text",
    [
        *(
            listed(X, line)
            for line in ("{} {}\n", "{},{}\r\n", "{}\t{}\n", "{} = {};\n", "{}: {} # kg\n", '"{}";"{}";;\n')
        ),
        "Results of run 7\n\nname,value\n" + listed(X, "{},{}\n"),
        listed(X, "{},,{}\n"),
        "name,value,unit\n" + listed(X, "{},{},kg\n"),
        ",0\n" + listed(X, "{},{}\n"),
        ",Variable,Cost,Value\n" + listed(X, "0,{},5,{}\n"),
        "value name\n" + listed(X, "{1} {0}\n"),
        "# Status: Optimal\n# Objective value: -97.67\n" + listed(X),
        "=obj= -97.666667\n" + listed({name: value for name, value in X.items() if value}),
        "cost -97.67\n" + listed(X).rstrip(),
        listed(X).encode("utf-16"),
        listed(X).encode("utf-8-sig"),
        json.dumps(X, sort_keys=True),
        json.dumps(X, indent=2).encode("utf-16"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_a_list_is_matched_by_name(tmp_path, text):
    assert json.loads(check(tmp_path, text, "--json").stdout)["objective"] == pytest.approx(-293 / 3)


def test_multipliers_may_be_listed_too_and_have_our_signs(tmp_path):
    (tmp_path / "lambda").write_text("row,multiplier\n" + listed(LAMBDA, "{},{}\n"))
    (tmp_path / "z").write_text(listed(Z))
    report = json.loads(
        check(tmp_path, listed(X), "--lambda", tmp_path / "lambda", "--z", tmp_path / "z", "--json").stdout
    )
    assert (report["passed"], report["hints"], report["notes"]) == (True, [], [])


@pytest.mark.parametrize(
    ("names", "written"),
    [
        (["x[1, 2]", "x[2,1]"], ["x[1, 2]", "x[2,1]"]),
        (["2", "1"], ["2", "1"]),
        (["#1", "größe"], ["#1", "größe"]),
        (["name", "name_"], ["name__", "name_"]),
        (["a b", "a_c"], ["a~b", "a_c"]),
        (["a b", "c"], ["C0(1)", "C1(1)"]),
        ([], ["C0", "C1"]),
    ],
)
def test_odd_names(tmp_path, names, written):
    qp = qpforge.generate(n=2, m=0)
    qp.names = qpforge.Names(names)
    qpforge.save(tmp_path / "a.h5", qp)
    text = "".join(f"{written[j]} {float(qp.solution.x[j])}\n" for j in (1, 0))
    assert json.loads(check(tmp_path, text, "--json", problem=tmp_path / "a.h5").stdout)["x_error"]["absolute"] == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (listed(X) + "buy 1\n", "line 10: the variable 'buy' is given twice"),
        (
            listed(X) + "steal 1\n",
            "line 10: the problem has no variable 'steal'; its variables are called 'make' to 'idle'",
        ),
        ("steal 1\n" + listed(X), "line 1: the problem has no variable 'steal'"),
        ("x0 1\nx1 2\n", "line 1: the problem has no variable 'x0'"),
        (listed(X).replace("hold 0\n", ""), "answer: the file has no value for the variable 'hold'"),
        ("make 1\n", "no value for 8 of the 9 variables, such as 'buy'"),
        (listed(X) + "cap 10\n", "'cap' is a row of the problem"),
        (listed(X | {"buy": "#DIV/0!"}, "{},{}\n"), "line 1: the value '#DIV/0!' of 'buy' is not a finite number"),
        (listed(X | {"buy": "#DIV/0!"}, "{}\t{}\n"), "line 1: the value '#DIV/0!' of 'buy'"),
        (listed(X).replace("buy", "to buy"), "no value for the variable 'buy'; line 1 was taken for a title"),
        (listed(X | {"hold": ""}, "{},{}\n"), "line 2: 'hold' has no value"),
        (listed(X | {"sell": "0,33"}, "{};{}\n"), "'sell' has several numbers; write a decimal point"),
    ],
    ids=lambda text: ascii(text[-24:]),
)
def test_a_list_that_does_not_fit_is_refused(tmp_path, text, words):
    assert words in check(tmp_path, text, status=2).stderr


@pytest.mark.parametrize(
    "title", ["make 1\nbuy 2", "objective value: -97", "Optimal - objective value -97", "Model status"]
)
def test_a_vector_under_a_title_is_still_a_vector(tmp_path, title):
    report = json.loads(check(tmp_path, f"{title}\n{list(X.values())}\n", "--json").stdout)
    assert report["objective"] == pytest.approx(-293 / 3)


@pytest.mark.parametrize(
    "cell", ["#DIV/0!", '"#VALUE!"', "#NULL!", "#SPILL!", "#WERT!", "#NAME?", "Err:502", "<NA>", "1.#INF"]
)
@pytest.mark.parametrize("line", [1, 2])
def test_a_failed_formula_is_neither_a_header_nor_a_comment(tmp_path, cell, line):
    cells = [*map(str, X.values())]
    cells.insert(line - 1, cell)
    said = check(tmp_path, "\n".join(cells), status=2).stderr
    assert f"line {line}: '{cell.strip(chr(34))}' is not a finite number" in said


def test_gurobis_entries_for_ranged_rows_get_a_hint(tmp_path):
    said = check(tmp_path, str([*X.values(), 2, 4]), status=2).stderr
    assert "this instance has 2 of those; if the vector is Gurobi's, keep its first 9 entries" in said


def test_gurobis_entries_are_not_silently_taken_for_lambda(tmp_path):
    problem = tmp_path / "ranged.mps"
    problem.write_text("NAME\nROWS\n N c\n G r\nCOLUMNS\n a c -9 r 1\nRHS\n b r 1\nRANGES\n b r 2\nENDATA\n")
    assert (
        "Hint: the entries after x were read as lambda. Gurobi"
        in check(tmp_path, "3 2", problem=problem, status=1).stdout
    )
    assert "Gurobi" in run("plant", problem, "--near", tmp_path / "answer", "-o", tmp_path / "twin.h5", status=2).stderr
    assert "Gurobi" not in check(tmp_path, "3 9", problem=problem).stdout


@pytest.mark.parametrize("ranks", [None, 2])
def test_check_names_the_worst_place(tmp_path, ranks):
    (tmp_path / "x").write_text(listed(X | {"lend": 5}))
    words = "check", write_problem(tmp_path), tmp_path / "x"
    worst = run_json(*words, status=1, ranks=ranks)["primal_residual"]
    assert (worst["where"], worst["where_name"]) == ("row 2", "balance")
    assert "worst at row 2 'balance'\n" in run(*words, status=1).stdout


def test_verify_names_the_worst_place(tmp_path):
    qp = qpforge.load(write_problem(tmp_path))
    x, lam, z = (np.array([*part.values()], float) for part in (X, LAMBDA, Z | {"top": 8}))
    qp.solution = qpforge.Solution(x=x, lam=lam, z=z)
    qpforge.save(tmp_path / "a.h5", qp)
    (found,) = (
        one for one in run_json("verify", tmp_path / "a.h5", status=1)["checks"] if one["name"] == "stationarity"
    )
    assert (found["where"], found["where_name"], found["detail"]) == ("variable 7", "top", "worst at variable 7")
    assert "worst at variable 7 'top'\n" in run("verify", tmp_path / "a.h5", status=1).stdout


def test_python_names_the_worst_place_even_if_the_name_is_not_utf8(tmp_path):
    (tmp_path / "a.mps").write_bytes(LINEAR.replace("balance", "größe").encode("latin-1"))
    qp = qpforge.load(tmp_path / "a.mps")
    qp.solution = qpforge.Solution(x=np.array([*(X | {"lend": 5}).values()]), lam=np.zeros(6), z=np.zeros(9))
    grade = qpforge.check(qp, qp.solution)
    assert grade.measures["primal_residual"].where_name.startswith("gr") and "row 2 'gr" in str(grade)
    assert "row 2 'gr" in qpforge.verify(qp).failures


def test_solve_and_plant_use_the_names(tmp_path):
    problem = write_problem(tmp_path, "quadratic")
    assert "add upper bound 7 'top' " in run("solve", problem, "--trace").stdout
    names = {step.get("name") for step in run_json("solve", problem, "--trace")["trace"]}
    assert names == {None, "cap", "floor", "balance", "band", "belt", "top", "idle"}
    text = problem.read_text()
    problem.write_text(text.replace("idle idle 1", "idle idle -1"))
    assert "(variable 8 is 'idle')" in run("solve", problem, status=2).stderr
    assert "at variable 8 'idle'" in run("plant", problem, "-o", tmp_path / "twin.h5", status=2).stderr
    problem.write_text(text.replace(" UP bnd top 2", " UP bnd top 2\n LO bnd top 3"))
    assert "(variable 7 is 'top')" in run("plant", problem, "-o", tmp_path / "twin.h5", status=2).stderr
