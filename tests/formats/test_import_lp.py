"""The reader of LP files, with the dialects of several writers."""

import gzip

import highspy
import numpy as np
import pytest

import qpforge
from formats.test_import_qps import EXPECTED, INF, changed, numbers
from formats.test_qps import read_with_highs
from support.program import ROOT, run_json

CORPUS = ROOT / "tests/fuzz/corpus/lp"
PLAIN = (CORPUS / "plain").read_text()
BODY = PLAIN.partition("\n")[2]
GUROBI = "\\ Model bowl\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"


def lp(*pairs):
    return changed(*pairs, text=PLAIN)


def renamed(x, y, z):
    return " ".join({"x": x, "y": y, "z": z}.get(word, word) for word in PLAIN.replace("\n", " \n").split(" "))


SPELLINGS = {
    "plain": PLAIN,
    "windows": ("\ufeff" + PLAIN.replace("\n", " \r\n")).rstrip(),
    "utf-16": BODY.encode("utf-16"),
    "gzip": gzip.compress(PLAIN.encode()),
    "a token a line": BODY.replace(" ", "\n"),
    "one line": BODY.replace("\n", " "),
    "no blanks": BODY.replace(" ", "").replace("SubjectTo", "st").replace("yfree", "y free"),
    "capitals": PLAIN.upper(),
    "a long line": lp("0 z", "0 z" + " + 0 x" * 300_000),
    "other keywords": lp("Minimize", "MIN", "Subject To", "s.t.", "Bounds", "bound"),
    "headings with colons": lp("Minimize", "Minimize:", "Subject To", "such that:", "Bounds", "Bounds:"),
    "other relations": lp("x <= 9", "x =< 9", "y = 1", "y == 1", "2 <= 2 x + 0.5 z <= 6", "6 > 2 x + .5 z => 2"),
    "other powers": lp("x ^2", "x^2", "y ^2", "y ^ 2", "z ^2", "z * z", "x * y", "y*x", "] / 2", "]/2"),
    "repeated terms": lp("1.5 x", "x + 5e-1 x", "2 x * y", "x * y - y * x", "x + y", "3 x + y - 2 x + z - z"),
    "two brackets": lp("+ 4 y ^2 + z ^2", "] / 2 - [ - 4 y ^2 - z ^2"),
    "constants": lp("+ 10", "+ 4 - - 6", "x + y = 1", "x + 2 + y = 3", "x <= 9", "9 >= x"),
    "other bounds": lp("y free", "-inf <= y <= +Infinity", "-1 <= z <= 3", "z free\n z >= -1\n 3 >= z"),
    "huge for none": lp("y free", "-1e30 <= y <= 1e+100", "x <= 9", "-inf <= x <= 9"),
    "comments": lp("y = 1", "y = 1 \\ + 5", "Bounds", "\\* a *\\ Bounds \\* b *\\\n\\**** c"),
    "empty sections": lp("End", "Generals\nBinaries\nSemi-Continuous\nSOS\nEnd"),
    "no labels": lp(" cost:", "", " eq:", "", " hi:", "", " lo:", "", " cap:", ""),
    "keywords as labels": lp(" cost:", " max:", " eq:", " st:", " hi:", " bounds:", " lo:", " end:", " cap:", " 1-a:"),
    "subscripts": renamed("x[1,-2]", "x(1,2)", "x[1][a]"),
    "like numbers": renamed("e1", "E", "inf_x"),
    "keywords as names": renamed("end", "free", "bounds"),
    "more keywords": renamed("inf", "st", "infinity"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_problem(imported, spelling):
    assert numbers(imported(SPELLINGS[spelling])) == EXPECTED


def test_names_are_kept_and_missing_labels_made_up(imported, tmp_path):
    names = imported(lp(" eq:", "", " hi:", " c1:", " lo:", "")).names
    assert names == qpforge.Names(["x", "y", "z"], ["c1_", "c1", "c3", "cap"], "test", "cost")
    assert run_json("info", tmp_path / "given")["format"] == "lp"


def test_a_maximum_is_negated(imported):
    qp = imported(lp("Minimize", "Maximize"), "the file maximises")
    assert (qp.Q[0, 1], qp.p.tolist(), qp.objective_constant) == (1, [-1.5, 2, 0], -10)


def test_the_objective_and_rows_may_be_empty(imported):
    qp = imported("min\n obj:\nst\n a: <= 3\n b: 0 >= -1\n c: 0 x = 0\n d: x >= -inf\nend")
    assert numbers(qp) == [[[0]], [[0], [0], [0], [1]], [0], [-INF, -1, 0, -INF], [3, INF, 0, INF], [0], [INF], 0]
    assert imported("min\n st\nSubject To\nEnd").p.tolist() == [1]


def test_gurobis_constant_is_no_variable_but_its_range_is(imported):
    text = "Minimize\n  x-1 + 7 Constant\nSubject To\n r: x-1 + Rgr = 3\nBounds\n Rgr <= 2\n Constant = 1\nEnd\n"
    qp = imported(GUROBI + text, "such as 'x-1' on line 4; each is read as one variable")
    assert (qp.names.variables, qp.objective_constant, qp.ub.tolist()) == (("x-1", "Rgr"), 7, [INF, 2])
    qp = imported(text)
    assert (qp.names.variables, qp.objective_constant) == (("x", "Constant", "Rgr"), -1)


def test_glpks_constant_is_taken_from_its_comment(imported):
    assert numbers(imported(lp(" + 10", "\n\\* constant term = 10 *\\"), "GLPK's comment")) == EXPECTED


@pytest.mark.sanitized
@pytest.mark.parametrize("relation", ["<=", "="])
def test_a_quadratic_row_that_defines_the_objective_becomes_it(imported, relation):
    text = changed("] <=", f"] {relation}", text=(CORPUS / "scip").read_text())
    qp = imported(text, "'top' on line 7 only defines the objective through 't'", "maximises", "look like")
    assert numbers(qp) == [[[2, 0], [0, 2]], [[1, 1]], [-5, -4], [-INF], [3], [0, 0], [INF, INF], -5]
    assert (qp.names.variables, qp.names.rows) == (("a-1", "2nd"), ("cap-1",))


@pytest.mark.parametrize(
    "change", [("t free", "t >= 0"), ("] <=", "] >="), ("Maximize", "Minimize"), ("+1 2nd", "+1 t"), ("* 2nd", "* t")]
)
def test_any_other_quadratic_row_is_refused(refusal, change):
    message = refusal(changed(*change, text=(CORPUS / "scip").read_text()))
    assert "line 7: quadratic constraints are not supported: row 'top'" in message


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("x <= 20", "x <= -2", "such as 'x'; their lower bound stays 0"),
        ("x <= 20", "x <= 20\n x <= 30", "such as 'x' on line 11; the later one counts"),
        ("y free", "Y free", "only under Bounds: 1, such as 'Y' on line 11"),
        ("x + y = 1", "(x + y) = 1", "look like expressions: 2, such as '(x' on line 5"),
        ("x + y = 1", "x/2 + y = 1", "such as 'x/2'"),
        ("End", "End\nx <= 1", "after End is ignored, from line 14"),
    ],
)
def test_what_may_be_a_mistake_gets_a_warning(imported, old, new, words):
    imported(lp(old, new), words)


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("End", "Generals\n y\nEnd", "line 14: integer variables are not supported: 'y'"),
        ("End", "Generals\nBinary z\nEnd", "line 14: integer variables are not supported: 'z'"),
        ("End", "gen >= 0\nGenerals\ngen\nEnd", "line 15: integer variables are not supported: 'gen'"),
        ("End", "semi-continuous\n x\nEnd", "line 14: semicontinuous variables"),
        ("End", "SOS\n s: S1:: x:1 y:2\nEnd", "line 14: special ordered sets"),
        ("End", "General Constraints\n g: x = MAX ( y , z )\nEnd", "line 14: general constraints"),
        ("End", "PWLObj\n x: (1, 1) (2, 2)\nEnd", "line 14: piecewise linear objectives"),
        ("Bounds", "Lazy Constraints\n x <= 1\nBounds", "line 10: lazy constraints"),
        ("x <= 9", "S2:: x:1 y:2", "line 8: special ordered sets (SOS) are not supported: row 'cap'"),
        ("x <= 9", "x = 1 -> y <= 2", "line 8: indicator constraints are not supported: row 'cap'"),
        ("x <= 9", "[ x^2 ] <= 9", "line 8: quadratic constraints are not supported: row 'cap'"),
        ("x <= 9", "[ x^2 ] <= 9\n [ y^2 ] <= 1", "line 9: quadratic constraints are not supported"),
        ("Minimize", "Minimize multi-objectives", "line 2: several objectives"),
        ("Subject To", "Maximize x\nSubject To", "line 4: several objectives"),
        ("] / 2", "]", "line 3: ] / 2 must close"),
        ("1.5 x", "1.5 x^2", "line 3: a quadratic term must be in brackets"),
        ("z ^2", "z ^3", "line 3: expected ^2"),
        ("z ^2", "z", "line 3: expected ^2"),
        ("1.5 x", "1,5 x", "line 3: '1,5' has a comma"),
        ("1.5 x", "1e999 x", "line 3: '1e999' is not a number"),
        ("1.5 x", "nan x", "line 3: expected + or - and a term"),
        ("1.5 x", "1e308 x + 1e308 x", "the cost of 'x' adds up to more"),
        pytest.param("x + y", "x" * 5000, "is longer than 4096 bytes", id="long name"),
        ("x + y = 1", "x y = 1", "line 5: expected + or - and a term"),
        ("x + y = 1", "x = 1 - y", "line 5: expected a new line after a right-hand side"),
        ("x + y = 1", "x + y = inf", "line 5: a side or bound is inf"),
        ("z <= 6", "z >= 6", "line 6: expected a range"),
        ("x <= 20", "2 x <= 20", "line 10: expected <=, >= or ="),
        ("x <= 20", "x <= -inf", "line 10: a side or bound is -inf"),
        ("x <= 20", "x <= 20 \\* a *\\ y <= 1", "line 10: solvers ignore what follows a comment"),
        ("End\n", "", "line 12: the file ends without End"),
    ],
)
def test_a_fault_is_named_with_its_line(refusal, old, new, words):
    assert words in refusal(lp(old, new))


@pytest.mark.parametrize("row", ["x + 12 >= 1", "12 >= 1", "x + 2 12 >= 1"])
def test_a_number_is_not_taken_for_a_constant_where_it_is_a_name(refusal, row):
    message = refusal(f"{GUROBI}min\n x\nst\n {row}\nend")
    assert "line 6: " in message and "a variable seems to have a number for its name" in message


def test_names_that_start_with_a_digit_are_read_where_highs_wrote_them(imported):
    text = (
        "\\ File written by HiGHS .lp file handler\nmin\n obj: +2 1A + [ +2 1A * 1A  ]/2  +7\nst\nbounds\n 1 <= 1A\nend"
    )
    qp = imported(text, "such as '1A'")
    assert (qp.p.tolist(), qp.Q[0, 0], qp.lb.tolist(), qp.objective_constant) == ([2], 2, [1], 7)


def test_no_part_of_a_file_passes_for_the_whole(tmp_path):
    for length in range(len(PLAIN.rstrip())):
        (tmp_path / "a.lp").write_text(PLAIN[:length])
        with pytest.raises(qpforge.InputError):
            qpforge.load(tmp_path / "a.lp")


@pytest.mark.parametrize(
    ("start", "repeated", "line"),
    [("", "x >= 1\n", 100_003), ("", "x >= 1\n\\ note\ny >= 2\n", 100_005), ("End\n", "more\n", 100_004)],
)
def test_lines_that_repeat_without_end_are_refused(refusal, start, repeated, line):
    bomb = gzip.compress(f"min x\nst\n{start}".encode()) + gzip.compress(repeated.encode() * 200_000) * 5000
    assert f"line {line}: the last 100,000 lines only repeat" in refusal(bomb)


def test_what_highs_writes_is_read_as_highs_reads_it(instance, tmp_path):
    run_json("export", instance[0], "-o", tmp_path / "a.mps")
    assert read_with_highs(tmp_path / "a.mps").writeModel(str(tmp_path / "a.lp")) != highspy.HighsStatus.kError
    run_json("import", tmp_path / "a.lp", "-o", tmp_path / "a.h5")
    qp, model = qpforge.load(tmp_path / "a.h5"), read_with_highs(tmp_path / "a.lp").getModel()
    theirs, n = model.lp_, qp.n
    assert list(qp.names.variables) == theirs.col_names_ and qp.objective_constant == theirs.offset_
    bounds = [np.full(n, none) if v is None else v for v, none in ((qp.lb, -INF), (qp.ub, INF))]
    vectors = theirs.col_cost_, theirs.row_lower_, theirs.row_upper_, theirs.col_lower_, theirs.col_upper_
    assert all(map(np.array_equal, [qp.p, *qp.row_sides(), *bounds], vectors))
    for ours, matrix in (qp.A, theirs.a_matrix_), (np.tril(qp.Q.toarray()), model.hessian_):
        dense = np.zeros(ours.shape)
        count = matrix.start_[-1] if matrix.value_ else 0
        if count:
            dense[matrix.index_[:count], np.repeat(range(n), np.diff(matrix.start_))] = matrix.value_[:count]
        assert not np.any(ours - dense)
