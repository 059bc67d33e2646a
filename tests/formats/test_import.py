"""What `import` does for every format: round trips, names, and the safety of its input."""

import dataclasses
import json

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

import qpforge
from formats.test_import_qps import CORPUS, EXPECTED, FREE, changed, numbers
from formats.test_qps import read_with_highs, solve_with_clp
from support.program import generate, run, run_json

FORMATS = {"a.qps.gz": None, "a.mat": None, "a": "mtx"}


def same(a, b):
    def parts(qp):
        bounds = [np.full(qp.n, none) if v is None else v for v, none in ((qp.lb, -np.inf), (qp.ub, np.inf))]
        return [qp.Q.toarray(), qp.A.toarray(), qp.p, *qp.row_sides(), *bounds, qp.objective_constant]

    return all(map(np.array_equal, parts(a), parts(b)))


@pytest.mark.parametrize("name", FORMATS)
def test_export_and_import_give_the_same_problem(instance, tmp_path, name):
    path, _ = instance
    qpforge.export(tmp_path / name, path, format=FORMATS[name])
    report = run_json("import", tmp_path / name, "-o", tmp_path / "back.h5")
    before, after = qpforge.load(path), qpforge.load(tmp_path / "back.h5")
    assert same(before, after) and before.equalities == after.equalities == report["equalities"]
    assert report["format_version"] == qpforge.info(path).format_version and report["warnings"] == []
    assert qpforge.verify(tmp_path / "back.h5").passed


@pytest.mark.parametrize("preset", ["box", "infeasible", "unbounded"])
def test_a_folder_brings_its_answer(tmp_path, preset):
    path = generate(tmp_path / "a.h5", f"-n 12 --preset {preset}")
    qpforge.export(tmp_path / "a", path, format="mtx")
    planted = dataclasses.asdict(qpforge.load(path).solution)
    for found in qpforge.load(tmp_path / "a").solution, qpforge.load_solution(tmp_path / "a"):
        np.testing.assert_equal(dataclasses.asdict(found), planted)
    assert run_json("check", tmp_path / "a", path)["passed"]


@pytest.mark.sanitized
def test_every_command_takes_a_qps_file(tmp_path):
    qps, answer = tmp_path / "a.qps", tmp_path / "answer.h5"
    qps.write_text(changed("NAME test", "NAME \x1b[31m{}%s", "ENDATA", "ENDATA\nthe end"))
    objective = run_json("solve", qps, "-o", answer)["objective"]
    checked = run("check", qps, answer, "--json", ranks=2)
    assert json.loads(checked.stdout)["objective"] == pytest.approx(objective)
    assert checked.stderr.count("after ENDATA") == 1
    assert run_json("verify", qps)["passed"]
    facts = run_json("info", qps)
    assert (facts["format"], facts["name"], facts["n"], facts["has_names"]) == ("qps", "\x1b[31m{}%s", 3, True)
    assert "name          ?[31m{}%s\n" in run("info", qps).stdout
    assert "after ENDATA" in run_json("export", qps, "-o", tmp_path / "a.mat")["warnings"][0]
    assert numbers(qpforge.load(tmp_path / "a.mat")) == EXPECTED


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "a.qps").write_text(FREE)
    run("export", "a.qps", "-o", "a", "--format", "mtx", cwd=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    for command in "import", "solve", "export":
        for given, output in ("a.qps", "a.qps"), ("a", "a/p.mtx"), ("a", "a"):
            options = ["--format", "mtx"] if command == "export" and given == "a" else []
            assert "the input" in run(command, given, "-o", output, "--force", *options, cwd=tmp_path, status=2).stderr
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before
    run("import", "a.qps", "-o", "a.h5", cwd=tmp_path)
    assert "--force" in run("import", "a", "-o", "a.h5", cwd=tmp_path, status=2).stderr
    assert "instance already" in run("import", "a.h5", "-o", "b.h5", cwd=tmp_path, status=2).stderr


@pytest.mark.sanitized
def test_names_with_blanks_reach_other_solvers(tmp_path):
    run("import", CORPUS / "fixed", "-o", tmp_path / "a.h5")
    assert run_json("export", tmp_path / "a.h5", "-o", tmp_path / "a.mps")["warnings"] == []
    given, back = qpforge.load(CORPUS / "fixed"), qpforge.load(tmp_path / "a.mps")
    assert back.names == given.names and same(back, given)
    assert "\n    X 1       R 2       2\n" in (tmp_path / "a.mps").read_text()
    assert solve_with_clp(tmp_path / "a.mps") == pytest.approx(qpforge.solve(given).objective)


def test_blanks_survive_where_a_number_outgrows_the_fixed_format(tmp_path):
    qp = qpforge.load(CORPUS / "fixed")
    qp.p[0] = 1 / 3
    qp.names = dataclasses.replace(qp.names, variables=["X 1", "X_1", "Z"])
    with pytest.warns(UserWarning, match="blanks in names are written as '~'"):
        qpforge.export(tmp_path / "a.mps", qp)
    back = qpforge.load(tmp_path / "a.mps")
    assert back.names == qp.names and same(back, qp)
    assert list(read_with_highs(tmp_path / "a.mps").getLp().col_cost_) == list(qp.p)


@pytest.mark.filterwarnings("ignore:names that HiGHS")
@pytest.mark.parametrize("name", ["a.h5", "a.qps", "a"])
def test_awkward_names_survive(tmp_path, name):
    qp = qpforge.load(CORPUS / "free")
    qp.names = qpforge.Names(["*x", "NAME", "größe\udcff"], ["rhs", "$1", "'MARKER'", "<b>\x1b"], "my model", "bnd")
    if name == "a.h5":
        qpforge.save(tmp_path / name, qp)
    else:
        qpforge.export(tmp_path / name, qp, format=FORMATS.get(name))
    back = qpforge.load(tmp_path / name)
    assert back.names == qp.names and same(back, qp)
    part = qpforge.load(tmp_path / name, rows=range(1, 2), constraints=range(2)).names
    assert (part.variables, part.rows) == (("NAME",), ("rhs", "$1"))


def test_names_that_do_not_fit_are_refused_or_replaced(tmp_path):
    qp = qpforge.load(CORPUS / "free")
    for variables, words in (["x"], "has 1 entries, not 3"), (["x", "y\nENDATA", "z"], "not one line"):
        qp.names = qpforge.Names(variables)
        with pytest.raises(qpforge.InputError, match=words):
            qpforge.save(tmp_path / "a.h5", qp)
    assert qpforge.verify(qp).passed
    qp.names = qpforge.Names(["x", "x", "z"], objective="c1")
    with pytest.warns(UserWarning, match="cannot hold the name 'x'"):
        qpforge.export(tmp_path / "a.qps", qp)
    assert same(qpforge.load(tmp_path / "a.qps"), qp)


def test_over_a_mebibyte_of_names_lie_where_the_format_says(tmp_path):
    qp = qpforge.generate(n=300)
    qp.names = qpforge.Names(rows=[f"{i:010000}" for i in range(qp.m)], problem="long")
    qpforge.save(tmp_path / "a.h5", qp)
    assert qpforge.verify(tmp_path / "a.h5").passed and qpforge.load(tmp_path / "a.h5").names == qp.names
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        assert file["names"][:].tobytes().decode().split("\n") == ["long", "", *[""] * 300, *qp.names.rows, ""]
        file["names"][0] = ord("\n")
    with pytest.raises(qpforge.InputError, match="/names has 453 lines"):
        qpforge.load(tmp_path / "a.h5")


def save_mat(path, compressed=True, **changes):
    variables = {
        "notes": "text",
        "P": np.array([[2, 1], [1, 2]], np.uint8),
        "q": np.array([-3, 0], np.int16),
        "r": np.uint8(7),
        "A": sp.csc_array([[1.0, 2.0], [1, 0], [0, 1]]),
        "l": np.array([[-9.999999999999998e19], [0], [-np.inf]]),
        "u": np.array([4, 1e20, 5], np.float32),
    }
    kept = {name: value for name, value in (variables | changes).items() if value is not None}
    scipy.io.savemat(path, kept, do_compression=compressed)
    return path


@pytest.mark.parametrize("compressed", [False, True])
def test_mat_variables_come_in_any_type(tmp_path, compressed):
    qp = qpforge.load(save_mat(tmp_path / "a.mat", compressed))
    assert numbers(qp) == [[[2, 1], [1, 2]], [[1, 2]], [-3, 0], [-np.inf], [4], [0, -np.inf], [np.inf, 5], 7]
    assert qp.b_lower is None
    without_identity = qpforge.load(save_mat(tmp_path / "a.mat", A=np.ones((3, 2))))
    assert without_identity.m == 3 and without_identity.lb is None


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"P": np.array([[2, 1], [0, 2]])}, "P(1, 2) is 1, but its mirror image is 0: Q is not symmetric"),
        ({"q": np.array([np.nan, 0])}, "q(1) is nan"),
        ({"q": np.array([1j, 0])}, "q is not a matrix of real numbers"),
        ({"l": None}, "no variable l"),
        ({"A": sp.csc_array((2**31 - 1, 2))}, "l is 3 x 1, but must be 2147483647 x 1"),
    ],
)
def test_a_faulty_mat_file_is_refused(tmp_path, changes, words):
    assert words in run("info", save_mat(tmp_path / "a.mat", **changes), status=2).stderr


def test_no_damage_to_a_compressed_mat_file_changes_a_number(tmp_path):
    path = save_mat(tmp_path / "a.mat")
    whole, expected, refused = path.read_bytes(), numbers(qpforge.load(path)), 0
    for k in range(128, len(whole)):
        for damaged in whole[:k], whole[:k] + bytes([whole[k] ^ 4]) + whole[k + 1 :]:
            path.write_bytes(damaged)
            try:
                assert numbers(qpforge.load(path)) == expected
            except qpforge.InputError:
                refused += 1
    assert refused > 1.9 * (len(whole) - 128)


@pytest.fixture
def folder(tmp_path):
    qpforge.export(tmp_path / "a", CORPUS / "free", format="mtx")
    return tmp_path / "a"


def test_scipy_may_rewrite_the_files_of_a_folder(folder):
    qp = qpforge.load(folder)
    scipy.io.mmwrite(folder / "Q.mtx", qp.Q.toarray().astype(int))
    scipy.io.mmwrite(folder / "A.mtx", qp.A.toarray(), comment="dense")
    scipy.io.mmwrite(folder / "lb.mtx", qp.lb[None])
    assert numbers(qpforge.load(folder)) == EXPECTED
    scipy.io.mmwrite(folder / "Q.mtx", qp.Q, symmetry="general")
    assert numbers(qpforge.load(folder)) == EXPECTED


@pytest.mark.parametrize(
    ("entries", "options", "word"),
    [
        (np.array([[0, -1.5, 2], [1.5, 0, -3], [-2, 3, 0]]), {"symmetry": "skew-symmetric"}, "skew-symmetric"),
        (np.arange(9, dtype=np.uint64).reshape(3, 3), {"field": "unsigned-integer"}, "unsigned-integer"),
        (np.eye(3), {"symmetry": "hermitian"}, "hermitian"),
    ],
)
@pytest.mark.parametrize("kind", [np.array, sp.coo_array])
def test_every_real_header_of_scipy_is_read(imported, tmp_path, kind, entries, options, word):
    qpforge.export(tmp_path / "a", qpforge.generate(n=3, m=3), format="mtx")
    scipy.io.mmwrite(tmp_path / "a/A.mtx", kind(entries), **options)
    assert word in (tmp_path / "a/A.mtx").read_text()
    assert np.array_equal(imported(tmp_path / "a").A.toarray(), entries)


def test_a_pattern_has_entries_of_one(imported, folder):
    pattern = qpforge.load(folder).A != 0
    scipy.io.mmwrite(folder / "A.mtx", pattern.astype(float), field="pattern")
    assert np.array_equal(imported(folder).A.toarray(), pattern.toarray())


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("Q.mtx", "symmetric", "general", "Q.mtx, line 4: the entry (2, 1) is -1, but its mirror image is 0"),
        ("A.mtx", "4 3 7", "4 3 700000000000", "A.mtx, line 9: the file is cut short"),
        ("A.mtx", "4 3 7", "4 3 6", "line 9: more entries than the 6"),
        ("A.mtx", "4 3 7", "400000000000 3 7", "call for 4 x 3"),
        ("A.mtx", "4 1 1", "5 1 1", "line 9: '5' is not a whole number from 1 to 4"),
        ("A.mtx", "4 1 1", "1 1 1", "given twice, first on line 3"),
        ("p.mtx", "1.5", "nan", "p.mtx, line 3: 'nan' is not a number"),
        ("p.mtx", "1.5", "inf", "p.mtx: entry 1 is inf"),
        ("lb.mtx", "3 1\n0\n", "2 1\n", "/lb has 2 entries"),
        ("problem.json", '"n": 3', '"n": 300000000000', "problem.json calls for 300000000000"),
        ("problem.json", "}", "", "problem.json: "),
        ("problem.json", '"equalities": 1', '"equalities": 5', "equalities is 5"),
        ("names.txt", "cap\n", "", "names.txt has 8 lines"),
    ],
)
def test_a_damaged_folder_is_refused(folder, name, old, new, words):
    (folder / name).write_text(changed(old, new, text=(folder / name).read_text()))
    assert words in run("info", folder, status=2).stderr


def test_a_folder_that_may_not_be_whole_does_not_pass_in_silence(folder):
    (folder / "p.mtx").write_text((folder / "p.mtx").read_text().rstrip())
    with pytest.warns(UserWarning, match="p.mtx does not end with a line break"):
        qpforge.load(folder)
    (folder / "problem.json").unlink()
    with pytest.raises(qpforge.InputError, match=r"has no problem\.json"):
        qpforge.load(folder)
