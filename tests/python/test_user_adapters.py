"""--adapter, --variant and entry points, as a solver's author uses them."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from qpforge.solvers.source import registered_sources
from support.commands import call, call_as_reader, examples_in
from support.program import ROOT
from support.stress import CHEAT, campaign, reproductions_of, shell_solver, table_of, write_adapter

FOLDER = Path("stress-report")
ONE = ["--presets", "plain", "--sizes", 12, "--seeds", 1, "--shrink", "none"]
RIGHT = "return qpforge.solve(problem)"
SPIN = "end = time.process_time() + {}\nwhile time.process_time() < end: pass\n"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def beyond_plain_problems(body, name="mine.py"):
    return write_adapter(Path(name), f"if problem.n < 10: {RIGHT}\n{body}")


def in_new_process(*words, path):
    line = [f"{sys.prefix}/bin/qpforge-stress", *map(str, words)]
    return subprocess.run(line, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True, timeout=200)


ENDINGS = {
    RIGHT: ("right", "optimal"),
    f"{RIGHT}.x.tolist()": ("right", "optimal"),
    "qpforge.save('a.h5', qpforge.solve(problem))\nreturn 'a.h5'": ("right", "optimal"),
    "import qpsolvers\nreturn qpsolvers.solve_problem(problem.to_qpsolvers(dense=True), 'daqp')": ("right", "optimal"),
    "problem.p *= 2\n" + RIGHT: ("wrong", "optimal"),
    "return problem.solution": ("gave-up", "no answer"),
    "return qpforge.Solution(status='infeasible')": ("falsely-infeasible", "infeasible"),
    "return [1, 2]": ("wrong", "x has 2 entries, not 12"),
    "return {'x': problem.p}": ("wrong", "but"),
    "return 'absent.h5'": ("wrong", "absent.h5"),
    "return problem.p * float('nan')": ("wrong", "NaN"),
    "raise NotImplementedError('no rows')": ("unsupported", "no rows"),
    "return problem.p[99]": ("crash", "line 5"),
    "raise SystemExit(0)": ("crash", "SystemExit"),
    "os.abort()": ("crash", "signal 6"),
    "return bytes(1 << 50)": ("out-of-memory", "MemoryError"),
    "raise RuntimeError('nnz of the result is too large')": ("out-of-memory", "too large"),
    "time.sleep(60)": ("time-out", "after 2 s"),
}


@pytest.mark.floors
def test_whatever_the_one_function_does_gets_its_verdict():
    files = [beyond_plain_problems(body, f"{place:02}.py") for place, body in enumerate(ENDINGS)]
    campaign(*ONE, "--time-limit", 2, *(word for file in files for word in ("--adapter", file)))
    for row, (verdict, words) in zip(table_of(FOLDER), ENDINGS.values(), strict=True):
        assert row["verdict"] == verdict and words in row["status"], row


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def solve(:", "mine cannot be loaded: SyntaxError"),
        ("import absent_library", "No module named 'absent_library' (mine.py, line 1)"),
        ("import os; os.abort()", "mine cannot be loaded: killed by signal 6"),
        ("def main(): pass", "defines no function solve(problem, tolerance)"),
        ("def solve(problem): pass", "takes 1 positional argument"),
        ("def solve(problem, tolerance): return 0 * problem.p", "on a plain problem with every kind of constraint"),
        (
            "import qpforge\nsolve = lambda qp, _: qpforge.solve(qp) if qp.claims.rank else None",
            "not through its script",
        ),
    ],
)
@pytest.mark.parametrize("words", [ONE, ["--fuzz", 1]])
def test_an_adapter_that_solves_no_plain_problem_is_refused(text, message, words, capsys):
    Path("mine.py").write_text(text)
    campaign(*words, "--adapter", "mine.py", status=2)
    assert message in capsys.readouterr().err and not FOLDER.exists()


def test_a_broken_solver_is_left_out_of_all_and_refused_by_name(tmp_path):
    Path("quadprog.py").write_text("def solve_qp(**_): raise RuntimeError('a bad build')")
    Path("qoco.py").write_text("import a_lost_dependency")
    Path("sitecustomize.py").write_text("import sys; sys.modules['daqp'] = None")
    every, broken, absent = (
        in_new_process(*ONE, "--solvers", names, path=str(tmp_path)) for names in ("all", "quadprog", "daqp")
    )
    assert (every.returncode, broken.returncode, absent.returncode) == (0, 2, 2)
    assert "a bad build" in broken.stderr and "'daqp' is not installed" in absent.stderr
    assert "a bad build" in every.stderr and "a_lost_dependency" in every.stderr and every.stderr.count("left out") == 2
    assert registered_sources().keys() - {row["solver"] for row in table_of(FOLDER)} == {"daqp", "qoco", "quadprog"}


def test_another_solver_of_qpsolvers_runs(tmp_path):
    """KVXOPT is a fork of CVXOPT with the same interface."""
    aliases = "".join(f"sys.modules['kvxopt{part}'] = cvxopt{part}\n" for part in ("", ".base", ".solvers"))
    Path("kvxopt.py").write_text(f"import sys, cvxopt.solvers\n{aliases}")
    done = in_new_process(*ONE, "--solvers", "kvxopt", "--tolerance", 1e-4, "--", "--bounds", 3, path=str(tmp_path))
    (row,) = table_of(FOLDER)
    assert row["verdict"] == "right" and "qpsolvers" in row["version"] and row["dual_residual"], done.stderr


def test_a_package_registers_a_solver_by_an_entry_point(tmp_path):
    write_adapter(Path("theirs.py"), RIGHT)
    (about := Path("theirs-4.2.dist-info")).mkdir()
    (about / "METADATA").write_text("Name: theirs\nVersion: 4.2\n")
    (about / "entry_points.txt").write_text("[qpforge.solvers]\nmodule = theirs\nfunction = theirs:solve\n")
    assert in_new_process(*ONE, "--solvers", "module,function", "--strict", path=str(tmp_path)).returncode == 0
    assert [row["version"] for row in table_of(FOLDER)] == ["theirs 4.2"] * 2


def test_a_copy_of_a_built_in_adapter_gets_all_that_the_original_gets():
    shutil.copy(ROOT / "tools/python/src/qpforge/solvers/adapters/osqp.py", "osqp.py")
    for folder, words in ("ours", ["--solvers", "osqp"]), ("copy", ["--adapter", "osqp.py"]):
        campaign("-o", folder, *ONE, *words, "--steps", 1, "--set", "osqp.check_termination=1")
    ours, copy = ([(row["start"], row["kkt_error"]) for row in table_of(Path(name))] for name in ("ours", "copy"))
    assert ours == copy and len(ours) == 3


def test_a_changed_file_is_run_again_with_its_settings_and_its_start():
    text = "import qpforge\ndef solve(problem, tolerance, shift=0, start=None):\n    return start or "
    for answer, verdicts in (
        ("qpforge.solve(problem)", "right right wrong"),
        ("qpforge.solve(problem).x + shift", "wrong " * 3),
    ):
        Path("my.solver.py").write_text(text + answer)
        campaign(
            *ONE[:-1],
            "wrong",
            "--shrink-trials",
            1,
            "--steps",
            1,
            "--drift",
            0.5,
            "--adapter",
            "my.solver.py",
            "--set",
            "my.solver.shift=1",
        )
        assert [row["verdict"] for row in table_of(FOLDER)] == verdicts.split()
    for reproduction in reproductions_of(FOLDER):
        call(sys.executable, "-c", reproduction["script"])


def test_a_variant_stands_beside_its_solver(capsys):
    words = ["--solvers", "osqp", "--variant", "short=osqp", "--set", "short.max_iter=1"]
    campaign(*ONE, *words, "--shrink", "all", "--shrink-trials", 1)
    assert [(row["solver"], row["verdict"]) for row in table_of(FOLDER)] == [("osqp", "right"), ("short", "gave-up")]
    (again,) = reproductions_of(FOLDER)
    capsys.readouterr()
    campaign(*again["command"].split()[1:])
    assert "short on" in (said := capsys.readouterr().out) and "osqp" not in said


def test_imports_are_not_timed_and_not_held_to_the_limit():
    Path("slow_module.py").write_text("import time\n" + SPIN.format(0.6))
    Path("lazy.py").write_text(f"import qpforge\ndef solve(problem, tolerance):\n    import slow_module\n    {RIGHT}\n")
    busy = beyond_plain_problems(SPIN.format(0.1) + RIGHT, "busy.py")
    campaign(*ONE, "--adapter", busy, "--adapter", "lazy.py", "--time-limit", 0.5, "--strict")
    busy, lazy = (float(row["seconds"]) for row in table_of(FOLDER))
    assert lazy < 0.09 < busy


def test_a_report_says_which_times_are_of_whole_processes():
    timed = shell_solver("timed", 'cp "$0" "$1"; echo seconds: 0.12', "{instance}", "{solution}")
    campaign(*ONE, "--solvers", "piqp", "--command", timed)
    assert "whole process" not in (FOLDER / "report.html").read_text()
    campaign(*ONE, "--command", CHEAT)
    assert "The times of cheat are of a whole process" in (FOLDER / "report.html").read_text()
    assert [row["timing"] for row in table_of(FOLDER)] == ["process", "solve", "solve"]
    assert table_of(FOLDER)[2]["seconds"] == "0.12"


def test_the_fuzzer_finds_an_adapters_fault_and_its_script_sees_the_repair():
    faulty = "if problem.equalities: return qpforge.Solution(status='infeasible')\n" + RIGHT
    mine = write_adapter(Path("mine.py"), f"if not problem.Q.diagonal().all(): raise NotImplementedError\n{faulty}")
    for _ in range(20):  # The loop repeats only on a machine that is very busy.
        campaign("--adapter", mine, "--fuzz", 1, "--sizes", 5, "--", "--equalities", "50%")
        findings = json.loads((FOLDER / "findings.json").read_text())
        if found := [one for one in findings if one["verdict"] == "falsely-infeasible"]:
            break
    script = (FOLDER / found[0]["script"]).absolute()
    assert found[0]["n"] == 1 and "status='infeasible'" in call(sys.executable, script, cwd="/", status=1)
    assert "status='optimal'" in call(sys.executable, script, write_adapter(Path("mended.py"), RIGHT))


def test_the_examples_of_the_page_run():
    shutil.copytree(ROOT / "docs/examples/adapters", "docs/examples/adapters")
    assert examples_in("docs/solvers.md", "python")[0] in Path("docs/examples/adapters/hildreth.py").read_text()
    for heading in ("One function", "The full protocol"):
        (commands,) = examples_in("docs/solvers.md", "sh", heading)
        call_as_reader(commands)
    assert [row["verdict"] for row in table_of(Path("mine")) if row["solver"] == "hildreth"].count("right") >= 4
    assert {(row["verdict"], row["start"]) for row in table_of(Path("wrapped"))} == {
        ("right", "cold"),
        ("right", "warm"),
    }
