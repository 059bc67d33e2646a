"""Tests qpforge-stress --files from end to end."""

import gzip
import html
import os
import re
import shlex
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import qpforge
from qpforge.harness.user_files import find_problems
from support.stress import campaign, journal_of, reproductions_of, run_script, shell_solver, table_of, write_adapter

LIAR = shell_solver("liar", "echo status: infeasible", "{instance}")
ORIGIN = shell_solver("origin", 'echo 0 0 > "$1"', "{qps}", "{x}")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bowl(centre):
    """x = 0 is feasible, and optimal only for a centre of 0."""
    return qpforge.Instance(Q=np.eye(2), p=[-centre, 0], A=[[1, 1]], b=[9], objective_constant=3)


def saved(name, qp):
    Path(name).parent.mkdir(exist_ok=True)
    qpforge.save(name, qp, force=True)


def verdicts():
    return {(row["solver"], os.path.relpath(row["file"])): row["verdict"] for row in table_of(Path("stress-report"))}


def test_shards_keep_equal_names_apart_and_a_changed_file_is_run_again():
    saved("a/qp.h5", bowl(0))
    saved("b/qp.h5", bowl(1))
    words = ["--files", "a", "b/qp.h5", "a/qp.h5", "--shrink", "none", "--command", ORIGIN]
    for shard in ("0/2", "1/2"):
        campaign(*words, "--solvers", "qpforge", "--shard", shard)
    rest = {("origin", "a/qp.h5"): "right", ("qpforge", "a/qp.h5"): "right"}
    assert verdicts() == rest | {("origin", "b/qp.h5"): "wrong", ("qpforge", "b/qp.h5"): "right"}

    saved("b/qp.h5", bowl(0))
    campaign(*words, "--strict")
    assert verdicts() == rest | {("origin", "b/qp.h5"): "right"}
    assert sum("verdict" in record for record in journal_of(Path("stress-report"))) == 5


def test_bad_files_blame_no_solver_and_lose_no_results(small, capsys):
    saved("in/planted.h5", small)
    saved("in/saddle.h5", replace(bowl(0), Q=np.array([[1.0, 2], [2, 1]])))
    saved("in/false-answer.h5", replace(bowl(1), solution=qpforge.Solution(x=[5, 0], lam=[0])))
    Path("in/cut.h5").write_bytes(Path("in/planted.h5").read_bytes()[:900])
    Path("in/junk.qps").write_text("not a problem\n")
    campaign("--files", "in", "--solvers", "qpforge", status=2)
    rows = [(Path(row["file"]).name, row["known_answer"], row["verdict"]) for row in table_of(Path("stress-report"))]
    assert rows == [("false-answer.h5", "no", "right"), ("planted.h5", "yes", "right")]
    said, page = capsys.readouterr(), Path("stress-report/report.html").read_text(encoding="utf-8")
    assert "3 of the files could not be run" in said.err
    for text in ("cut.h5", "junk.qps", "it is not convex", "graded without its stored answer"):
        assert text in said.out and text in page


def test_a_later_solver_settles_what_was_unresolved_and_joins_the_command(monkeypatch):
    monkeypatch.setattr("qpforge.harness.proof_search.MOST_VARIABLES", 0)
    saved("qp.h5", bowl(1))
    campaign("--files", "qp.h5", "--command", LIAR)
    assert verdicts() == {("liar", "qp.h5"): "unresolved"}
    campaign("--files", "qp.h5", "--command", LIAR, "--solvers", "qpforge")
    assert verdicts() == {("liar", "qp.h5"): "falsely-infeasible", ("qpforge", "qp.h5"): "right"}
    (again,) = reproductions_of(Path("stress-report"))
    assert "--solvers qpforge" in again["command"]


def test_a_strange_name_stays_text_and_its_command_and_script_repeat_the_failure(capsys):
    name = "=<script>'\"$(touch made)\n\x1b[2J{x}.h5"
    saved(name, bowl(1))
    campaign("--files", name, "--command", ORIGIN)
    (again,) = reproductions_of(Path("stress-report"))
    campaign(*shlex.split(again["command"])[1:])
    said = capsys.readouterr().out
    assert "\x1b" not in said
    assert said.count("\\n\\x1b[2J{x}.h5: claimed optimal but wrong (optimal; objective error 5.0e-01") == 2
    assert "primal residual" in run_script(again["script"], Path("script")).stdout
    assert "the optimal value is 2.5" in again["script"].splitlines()[1]
    assert not list(Path().rglob("made"))
    page = Path("stress-report/report.html").read_text(encoding="utf-8")
    assert "<script" not in page and again["command"] in html.unescape(page)
    assert table_of(Path("stress-report"))[0]["file"] == str(Path(name).absolute())


def test_every_format_is_read(two_sided):
    Path("in").mkdir()
    for name, kind in (("a.QPS", "qps"), ("b.qps.gz", None), ("c.mat", None), ("d", "mtx")):
        qpforge.export(f"in/{name}", two_sided, format=kind)
    campaign("--files", "in", "--solvers", "qpforge", "--strict")
    objectives = [float(row["objective"]) for row in table_of(Path("stress-report"))]
    assert objectives == pytest.approx([two_sided.objective_at(two_sided.solution.x)] * 4)


def test_lp_and_npz_files_are_found_and_their_warnings_shown():
    Path("in").mkdir()
    Path("in/a.LP.gz").write_bytes(gzip.compress(b"max 4 x + [ - 2 x^2 ] / 2\nend\n"))
    np.savez("in/b.npz", P=[[2.0]], q=[-4.0])
    campaign("--files", "in", "--solvers", "qpforge", "--strict")
    assert [float(row["objective"]) for row in table_of(Path("stress-report"))] == pytest.approx([-4, -4])
    assert "the file maximises" in Path("stress-report/report.html").read_text(encoding="utf-8")


def test_folders_are_searched_once_and_only_for_problems():
    for name in ("in/a.MPS.gz", "in/README.md", "in/.hidden.qps", "in/deep/b.mat", "in/market/Q.mtx"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    Path("in/loop").symlink_to(".")
    found = find_problems([Path("in"), Path("in/deep/../a.MPS.gz")])
    assert [os.path.relpath(path) for path in found] == ["in/a.MPS.gz", "in/deep/b.mat", "in/market"]


@pytest.mark.parametrize("solver", ["a command", "a built-in solver", "an adapter"])
def test_the_command_and_the_script_on_the_page_run_with_a_name_that_is_not_utf_8(solver):
    name = os.fsdecode(b"it's caf\xe9\xff")
    saved(f"{name}.h5", qpforge.generate(n=40))  # Too large to write out in the script.
    words = {
        "a command": ["--command", shell_solver("mine", "cat $0 > /dev/null && echo status: stuck", "{qps}")],
        "a built-in solver": ["--solvers", "piqp", "--set", "piqp.max_iter=1"],
        "an adapter": [
            "--adapter",
            write_adapter(
                Path(f"{name}.py"), "return print('status: stuck') if problem.n > 9 else qpforge.solve(problem)"
            ),
        ],
    }[solver]
    campaign("--files", f"{name}.h5", *words, "--shrink", "all")
    page = Path("stress-report/report.html").read_text(encoding="utf-8")
    command, script = map(html.unescape, re.findall("<pre[^>]*>(.*?)</pre>", page, re.DOTALL))
    assert "\\udc" not in page + Path("stress-report/results.csv").read_text(encoding="utf-8")
    Path("script.txt").write_text(script, encoding="utf-8")
    shown = run_script(f"{'sh' if solver == 'a command' else sys.executable} script.txt", Path()).stdout
    assert "status: stuck" in shown or "status: PIQP_MAX_ITER_REACHED" in shown
    assert "gave up" in run_script(f"{sys.prefix}/bin/{command}", Path()).stdout
