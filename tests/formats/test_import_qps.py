"""The reader of QPS and MPS files."""

import gzip
import subprocess
import warnings

import numpy as np
import pytest
import scipy.sparse as sp

import qpforge
from formats.test_qps import read_with_highs
from support.program import ROOT, run

INF = np.inf
CORPUS = ROOT / "tests/fuzz/corpus/qps"
FREE = (CORPUS / "free").read_text()
FIXED = (CORPUS / "fixed").read_text()
Q_SECTION = "QUADOBJ\n x x 2\n x y -1\n y y 4\n z z 1\n"
BOTH = " x x 2\n x y -1\n y x -1\n y y 4\n z z 1\n"


def changed(*pairs, text=FREE):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture
def load(tmp_path):
    def from_text(text):
        (tmp_path / "a.mps").write_bytes(text.encode() if isinstance(text, str) else text)
        return qpforge.load(tmp_path / "a.mps")

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield from_text


def numbers(qp):
    vectors = [qp.p, *qp.row_sides(), qp.lb, qp.ub]
    return [qp.Q.toarray().tolist(), qp.A.toarray().tolist(), *(v.tolist() for v in vectors), qp.objective_constant]


EXPECTED = [
    [[2, -1, 0], [-1, 4, 0], [0, 0, 1]],
    [[1, 1, 0], [2, 0, 0.5], [0, -3, 1], [1, 0, 0]],
    [1.5, -2, 0],
    [1, 2, -1, -INF],
    [1, 6, 1, 9],
    [0, -INF, -1],
    [20, INF, 3],
    10,
]
SPELLINGS = {
    "free": FREE,
    "fixed": FIXED,
    "crlf": FIXED.replace("\n", "\r\n"),
    "cr": FREE.replace("\n", "\r"),
    "bom": "\ufeff" + FREE,
    "utf-16": FIXED.encode("utf-16"),
    "gzip": gzip.compress(FREE.encode()),
    "tabs": FREE.replace(" ", "\t"),
    "lower case": FREE.lower(),
    "no indentation": FREE.replace("\n ", "\n"),
    "indented sections": FREE.replace("\n", "\n  "),
    "no last line break": FREE.rstrip(),
    "no name": FREE.partition("\n")[2],
    "comments": changed("RHS\n", "* RHS\n\n  * x 1\nRHS\n", " x cap 1", " x cap 1 $ note", " L cap", " L cap $ note"),
    "no sets": changed(" rhs ", " ", " rng ", " ", " bnd ", " "),
    "no sets, fixed": changed("RHS 1", "     ", "RNG 1", "     ", "BND 1", "     ", text=FIXED),
    "a column's name only once": changed("    X 1       4", "              4", text=FIXED),
    "fortran": changed("1.5", "+.15D+01"),
    "columns apart": changed(" x cap 1\n", "", "RHS\n", " x cap 1\nRHS\n"),
    "words in the fixed columns": changed(" y cost -2 eq 1", "    y cost    -2 eq     1"),
    "qmatrix": changed(Q_SECTION, "QMATRIX\n" + BOTH),
    "qsection": changed("QUADOBJ", "QSECTION cost", " x y -1", " y x -1"),
    "q in a second block": changed("QUADOBJ", "ENDATA\nNAME again\nQUADOBJ"),
    "minimise": changed("ROWS", "OBJSENSE\n    MIN\nROWS"),
    "1e30": changed(" FR bnd y", " LO bnd y -1e30\n UP bnd y Infinity", " rng hi 4", " rng hi 4 cap 1e20"),
    "mi and pl": changed(" FR bnd y", " MI bnd y 0\n PL bnd y"),
    "fr narrowed": changed(" LO bnd z", " FR bnd z\n LO bnd z"),
    "empty sections": changed("RHS", " m 'MARKER' 'INTORG'\n m 'MARKER' 'INTEND'\nSOS\nRHS"),
    "a line across blocks": changed("ROWS", "*" + "-" * (65535 - FREE.index("ROWS") - 1) + "\r\nROWS"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_the_same_problem(load, spelling):
    qp = load(SPELLINGS[spelling])
    assert numbers(qp) == EXPECTED and qp.equalities == 1


def test_names_may_hold_blanks_and_look_like_numbers(load):
    assert load(FIXED).names == qpforge.Names(["X 1", "2", "Z  $3"], ["1", "R 2", "1.5 3", "4"], "A TEST", "THE COST")


@pytest.mark.parametrize(
    ("kind", "width", "sides"),
    [("L", -4, (2, 6)), ("G", -4, (6, 10)), ("E", 4, (6, 10)), ("E", -4, (2, 6)), ("G", 0, (6, 6))],
)
def test_a_range_depends_on_its_row(load, kind, width, sides):
    qp = load(changed(" L hi", f" {kind} hi", "rng hi 4", f"rng hi {width}"))
    assert tuple(side[1] for side in qp.row_sides()) == sides
    assert qp.equalities == (2 if width == 0 else 1)


@pytest.mark.parametrize("sense", ["OBJSENSE MAX", "OBJSENSE\n    MAXIMIZE", "OBJSENSE\nMAX"])
def test_a_maximum_is_negated(load, sense):
    with pytest.warns(UserWarning, match="negated"):
        qp = load(changed("ROWS", f"{sense}\nROWS"))
    assert (-qp.Q.toarray()).tolist() == EXPECTED[0] and (-qp.p).tolist() == EXPECTED[2]
    assert qp.objective_constant == -10


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            changed(" E eq", " N other\n E eq", " x cap 1", " x cap 1 other 7", "RANGES", " rhs other 1\nRANGES"),
            "N rows",
        ),
        (changed("ROWS", "OBJNAME\n cost\nROWS\n N other"), "besides the objective 'cost': 1"),
        (changed("RANGES", " second eq 9\nRANGES"), "the set 'second' on line 19 is ignored"),
        (FREE + "regards\n", "after ENDATA"),
        (changed("ENDATA", "ENDATA\nNAME b\nROWS"), "after ENDATA"),
    ],
)
def test_what_is_left_out_gets_a_warning(load, text, words):
    with pytest.warns(UserWarning, match=words):
        assert numbers(load(text)) == EXPECTED


def test_a_negative_upper_bound_frees_only_a_lower_one_that_is_not_stated(load):
    with pytest.warns(UserWarning, match="negative UP and no lower bound: 1, such as 'x'"):
        assert load(changed("x 20", "x -20")).lb[0] == -INF
    assert load(changed("x 20", "x -20\n LO bnd x -30")).lb[0] == -30


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (" z hi", " m 'MARKER' 'INTORG'\n z hi", "line 15: integer variables are not supported: column 'z'"),
        (" FR bnd y", " BV bnd y", "line 24: integer variables are not supported: column 'y' has the bound BV"),
        (" FR bnd y", " UI bnd y 3", "line 24: integer variables"),
        (" FR bnd y", " SC bnd y 3", "line 24: semicontinuous variables"),
        ("QUADOBJ", "SOS\n S1 SOS s 1\nQUADOBJ", "line 28: special ordered sets"),
        ("QUADOBJ", "QCMATRIX hi", "line 27: quadratic constraints are not supported: 'QCMATRIX hi'; if"),
        ("QUADOBJ", "QSECTION hi", "line 27: quadratic constraints"),
        (
            "QUADOBJ",
            "QMATRIX",
            "line 29: the entry of Q for 'x' and 'y' is -1, but its mirror image is 0: Q is not sym",
        ),
        (
            " y y 4",
            " y x -2",
            "line 30: the entry of Q for 'y' and 'x' has another value than its mirror image on line 29",
        ),
        (" y y 4", " y x -1", "only one triangle is due here; both belong under QMATRIX"),
        (" x cap 1", " x hi 2", "line 10: the entry of column 'x' in row 'hi' is given twice, first on line 9"),
        (" x cap 1", " x cost 1", "line 11: the cost of column 'x' is given twice"),
        (" L cap", " L hi", "line 7: row 'hi' is declared twice"),
        (" rhs lo -1", " rhs eq -1", "the right-hand side of row 'eq' is given twice"),
        (" FR bnd y", " UP bnd x 3", "line 24: the upper bound of column 'x' is given twice"),
        (" x cap 1", " x \x1b[2J{}%n 1", "line 10: unknown row '?[2J{}%n'"),
        (" FR bnd y", " FR bnd w", "line 24: unknown column 'w'"),
        (" x y -1", " x w -1", "line 29: unknown column 'w'"),
        (" x cap 1", " x cap nan", "line 10: 'nan' is not a number"),
        (" x cap 1", " x cap 1,5", "line 10: '1,5' is not a number"),
        (" x cap 1", " x cap 1e999", "line 10: '1e999' is not a number"),
        (" x cap 1", " x cap inf", "line 10: 'inf' is infinite"),
        (" x cap 1", " x cap", "line 10: expected a name"),
        (" x cap 1", " x cap\0 1", "zero bytes"),
        ("x 20", "x", "line 23: expected a number after the column"),
        ("eq 1 hi 6", "eq inf hi 6", "row 'eq' has a side of inf"),
        ("RANGES", "RANGE", "line 19: expected a section"),
        ("NAME test", "NAME test IEEE", "Clp's own IEEE code"),
        ("NAME test", "Dear reader", "line 1: not an HDF5 file"),
        ("ENDATA\n", "", "line 31: the file ends without ENDATA"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, words):
    (tmp_path / "a.qps").write_text(changed(old, new))
    assert words in run("import", "a.qps", "-o", "a.h5", cwd=tmp_path, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.qps"]


def test_no_part_of_a_file_passes_for_the_whole(load):
    for whole in FREE.rstrip().encode(), gzip.compress(FREE.encode()):
        for length in range(len(whole)):
            with pytest.raises(qpforge.InputError):
                load(whole[:length])


def test_gzip_is_checked_to_its_end_and_a_line_has_a_limit(load):
    packed = bytearray(gzip.compress((FREE + "* padding\n" * 20_000).encode()))
    packed[-6] ^= 1
    with pytest.raises(qpforge.InputError, match="gzip data are damaged"):
        load(bytes(packed))
    with pytest.raises(qpforge.InputError, match="line 1: the line is longer than"):
        load(gzip.compress(b"x" * 3_000_000))


@pytest.mark.parametrize("writer", ["highs", "clp"])
def test_what_highs_and_clp_write_is_read_as_highs_reads_it(tmp_path, writer):
    """HiGHS and Clp leave u, which is only in Q, and v, which is nowhere, out of COLUMNS."""
    given, written = tmp_path / "given.mps", tmp_path / "written.mps"
    extra = [
        " y cost",
        " u cost 0\n v cost 0\n y cost",
        " z z 1",
        " z z 1\n u u 3",
        " FR bnd y",
        " FR bnd y\n UP bnd v 2",
    ]
    given.write_text(changed("NAME test", "NAME test FREE", *extra))
    if writer == "highs":
        read_with_highs(given).writeModel(str(written))
    else:
        subprocess.run(["clp", given, "-presolve", "off", "-export", written], capture_output=True, timeout=60)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        qp = qpforge.load(written)
    assert ["COLUMNS does not list" in str(warning.message) for warning in caught] == [True]
    model = read_with_highs(written).getModel()
    lp, hessian, matrix = model.lp_, model.hessian_, model.lp_.a_matrix_
    triangle = sp.csc_array((hessian.value_, hessian.index_, hessian.start_), shape=qp.Q.shape).toarray()
    A = sp.csc_array((matrix.value_, matrix.index_, matrix.start_), shape=qp.A.shape).toarray()
    vectors = lp.col_cost_, lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_
    assert numbers(qp) == [(triangle + np.tril(triangle, -1).T).tolist(), A.tolist(), *map(list, vectors), lp.offset_]
    assert list(qp.names.variables) == lp.col_names_


def test_the_comment_of_pulp_sets_the_sense_unless_a_section_does(load):
    assert numbers(load("*SENSE:Minimize\n" + FREE)) == EXPECTED
    assert numbers(load("*SENSE:Maximize\n" + changed("ROWS", "OBJSENSE\n MIN\nROWS"))) == EXPECTED
    with pytest.warns(UserWarning, match="PuLP's comment .* negated"):
        assert load("*SENSE:Maximize\r\n" + FREE).p.tolist() == [-1.5, 2, 0]
