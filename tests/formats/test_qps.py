"""The export to QPS and MPS files, as public solvers read them."""

import gzip
import re
import subprocess

import highspy
import numpy as np
import pyscipopt
import pytest
import scipy.sparse as sp

import qpforge
from support.program import ROOT, generate, run, run_json


def read_with_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


def solve_with_clp(path):
    """Run Clp by the call that the docs recommend, and return its optimal value."""
    (options,) = re.findall(
        r"^clp \S+ (.*)", (ROOT / "docs/import-export.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    log = subprocess.run(["clp", path, *options.split()], capture_output=True, text=True, timeout=60).stdout
    found = re.search(r"^Optimal objective (\S+)", log, re.MULTILINE)
    assert found and "error" not in log.lower(), log
    return float(found[1])


def solve_with_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.setParams({"limits/gap": 1e-6, "limits/time": 100})
    model.optimize()
    return model.getObjVal()


def test_highs_reads_the_same_bits_and_finds_the_optimum(instance, tmp_path):
    path, problem = instance
    run("export", path, "-o", tmp_path / "a.mps")
    highs = read_with_highs(tmp_path / "a.mps")
    model = highs.getModel()
    lp, hessian, matrix = model.lp_, model.hessian_, model.lp_.a_matrix_
    assert np.array_equal(lp.col_cost_, problem.p)
    assert np.array_equal(lp.col_lower_, problem.lb) and np.array_equal(lp.col_upper_, problem.ub)
    assert np.array_equal(lp.row_upper_, problem.b)
    assert np.array_equal(lp.row_lower_, problem.lower_sides()) and lp.offset_ == problem.constant
    A = sp.csc_array((matrix.value_, matrix.index_, matrix.start_), shape=problem.A.shape)
    assert np.array_equal(A.toarray(), problem.A.toarray())
    if problem.Q.nnz:
        triangle = sp.csc_array((hessian.value_, hessian.index_, hessian.start_), shape=problem.Q.shape)
        assert np.array_equal(triangle.toarray(), np.tril(problem.Q.toarray()))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert highs.getObjectiveValue() == pytest.approx(problem.objective, rel=1e-7, abs=1e-7)


def test_clp_finds_the_optimum(instance, tmp_path):
    path, problem = instance
    run("export", path, "-o", tmp_path / "a.qps.gz")
    assert solve_with_clp(tmp_path / "a.qps.gz") == pytest.approx(problem.objective, rel=1e-7, abs=1e-7)


def test_highs_clp_and_scip_solve_what_three_ranks_compressed(tmp_path):
    path = generate(tmp_path / "a.h5", "-n 12 -m 9 --equalities 2 --two-sided-rows 3 --bounds 6")
    output = tmp_path / "a.mps.gz"
    run("export", path, "-o", output, ranks=3)
    assert optima_of(output) == pytest.approx([run_json("info", path)["objective"]] * 3, rel=1e-5)


def optima_of(path):
    highs = read_with_highs(path)
    highs.run()
    return [highs.getObjectiveValue(), solve_with_clp(path), solve_with_scip(path)]


NAMED = "NAME two\nROWS\n N cost\n L {row}\nCOLUMNS\n {x} cost -6 {row} 1\n {y} cost -4 {row} 1\nRHS\n r {row} 3\n"
NAMED += "QUADOBJ\n {x} {x} 2\n {y} {y} 2\nENDATA\n"


@pytest.mark.parametrize(
    ("names", "renamed"),
    [
        *(({"x": word}, f"'{word}' is written as '{word}_'") for word in ("name", "ObjSense", "qsection", "+")),
        ({"x": "QCMATRIX", "y": "csection"}, "renamed: 2"),
        ({"x": "name", "y": "name_"}, "'name' is written as 'name__'"),
        ({"row": "'MARKER'"}, "'_'MARKER''"),
        ({"row": "-"}, "'-_'"),
        ({"x": "rows", "y": "max", "row": "name"}, None),
    ],
)
def test_a_name_that_a_solver_takes_for_a_keyword_is_changed(tmp_path, names, renamed):
    (tmp_path / "a.qps").write_text(NAMED.format(**{"x": "x", "y": "y", "row": "cap"} | names))
    warnings = run_json("export", tmp_path / "a.qps", "-o", tmp_path / "a.mps")["warnings"]
    assert [renamed in warning for warning in warnings] == ([True] if renamed else [])
    assert optima_of(tmp_path / "a.mps") == pytest.approx([-11] * 3, rel=1e-5)
    assert qpforge.load(tmp_path / "a.mps").names == qpforge.load(tmp_path / "a.qps").names


@pytest.mark.parametrize(("name", "reader"), [("$x", "SCIP"), ("x" * 160, "Clp")], ids=["dollar", "long"])
def test_a_name_that_one_solver_cannot_read_gets_a_warning(tmp_path, name, reader):
    (tmp_path / "a.qps").write_text(NAMED.format(x=name, y="y", row="cap"))
    (warning,) = run_json("export", tmp_path / "a.qps", "-o", tmp_path / "a.mps")["warnings"]
    assert reader in warning


@pytest.mark.parametrize(
    "recipe", ["-n 2 -m 1 --equalities 1 --bounds 1 --active-bounds 0", "-n 40 --preset single-point"]
)
def test_clp_is_called_so_that_its_known_faults_stay_away(tmp_path, recipe):
    path = generate(tmp_path / "a.h5", recipe)
    run("export", path, "-o", tmp_path / "a.qps")
    assert solve_with_clp(tmp_path / "a.qps") == pytest.approx(run_json("info", path)["objective"], rel=1e-7, abs=1e-7)


def test_an_infeasible_instance_stays_infeasible(tmp_path):
    run("export", generate(tmp_path / "a.h5", "-n 20 --preset infeasible"), "-o", tmp_path / "a.mps")
    highs = read_with_highs(tmp_path / "a.mps")
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible


def test_a_range_gives_back_both_sides_or_a_warning(awkward_file, tmp_path):
    rng, m = np.random.default_rng(0), 2000
    low, high = np.sort(rng.normal(size=(2, m)) * 10.0 ** rng.integers(-8, 9, (2, m)), axis=0)
    path = awkward_file(A=sp.csr_array(np.ones((m, 7))), b=high, b_lower=low, equalities=0)
    (warning,) = run_json("export", path, "-o", tmp_path / "a.mps")["warnings"]
    lp = read_with_highs(tmp_path / "a.mps").getLp()
    rounded = (lp.row_lower_ != low) | (lp.row_upper_ != high)
    assert f"exactly: {rounded.sum()};" in warning
    width = high - low
    assert not (rounded & ((low + width == high) | (high - width == low))).any()
    assert (abs(lp.row_lower_ - low) <= np.spacing(abs(low))).all()
    assert (abs(lp.row_upper_ - high) <= np.spacing(abs(high))).all()


@pytest.mark.parametrize(("lower", "words"), [(1e6, "sides cross"), (np.inf, "/b_lower[1] is inf"), (np.nan, "is nan")])
def test_a_lower_side_that_qps_cannot_hold_is_refused(awkward_file, tmp_path, lower, words):
    path = awkward_file(b_lower=np.full(5, lower))
    assert words in run("export", path, "-o", tmp_path / "a.qps", status=2).stderr
    assert list(tmp_path.iterdir()) == [path]


def test_gzip_holds_the_same_text(tmp_path):
    path = generate(tmp_path / "a.h5", "-n 3000")
    for name in "a.qps", "a.QPS.GZ":
        run("export", path, "-o", tmp_path / name)
    text = (tmp_path / "a.qps").read_bytes()
    assert text.endswith(b"ENDATA\n")
    assert gzip.decompress((tmp_path / "a.QPS.GZ").read_bytes()) == text


def test_the_name_of_the_input_stays_one_word(awkward_file, tmp_path):
    run("export", awkward_file("IEEE run\nROWS.h5"), "-o", tmp_path / "a.qps")
    assert (tmp_path / "a.qps").read_text().startswith("NAME ieee_run_rows FREE\nROWS\n")


@pytest.mark.parametrize(("entry", "effect"), [(1e-9, "drops"), (-1e15, "refuses"), (2e-9, None)])
def test_entries_that_highs_would_change_get_a_warning(awkward_file, tmp_path, entry, effect):
    path = awkward_file(A=sp.csr_array(([entry], ([0], [0])), shape=(5, 7)))
    warnings = run_json("export", path, "-o", tmp_path / "a.mps")["warnings"]
    assert [effect in warning for warning in warnings] == ([True] if effect else [])
    status = highspy.Highs().readModel(str(tmp_path / "a.mps"))
    assert (status == highspy.HighsStatus.kError) == (effect == "refuses")
