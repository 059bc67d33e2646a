"""qpforge-ladder without SLURM. Most tests need no MPI either, and start their one rank with a script."""

import json
import shlex
import signal
import subprocess
import sys

import psutil
import pytest

from cluster.running import wait_until
from qpforge.ladder import cli
from qpforge.report import ladder as report
from support.ladder import LADDER, WITH_MPI, cheat
from support.own_problem import write_model
from support.program import generate
from support.stress import journal_of, table_of, write_adapter

MIB = 2**20


@pytest.fixture(autouse=True)
def in_a_folder_with_a_plain_launcher(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QPFORGE_LAUNCHER", """sh -c 'shift; exec "$@"'""")


@pytest.fixture
def without_charts(monkeypatch):
    """Leave the charts out of the report, since they take most of the time."""
    monkeypatch.setattr(report, "charts", lambda runs: [])


def ladder(*words, commands, folder="out", sizes=20, status=0):
    options = [word for command in commands for word in ("--command", command)]
    assert cli.main(list(map(str, ["-o", folder, "--sizes", sizes, *options, *words]))) == status


def holding(mib, then="pass"):
    return shlex.join([sys.executable, "-S", "-c", f"import time; held = b'x' * ({mib} << 20); {then}"])


def test_a_ladder_under_mpi_measures_each_rank(tmp_path, monkeypatch):
    for name, value in WITH_MPI.items():
        monkeypatch.setenv(name, value)
    name, folder = "<b>$x$", tmp_path / "a {n} 'folder'"
    solver = cheat(name, f"[ $rank != 1 ] || {holding(60)}", 'echo "iterations: $((n + ranks))"')
    ladder("--mpi-ranks", "1,2", "--strict", "--preset", "box", commands=[solver], folder=folder, sizes="20,1e2")
    rows = table_of(folder)
    assert [(row["n"], row["ranks"], row["iterations"], row["x_error"]) for row in rows] == [
        (str(n), str(ranks), str(n + ranks), "0.0") for n in (20, 100) for ranks in (1, 2)
    ]
    alone, pair = rows[:2]
    assert int(alone["peak_bytes"]) < 30 * MIB
    assert 60 * MIB < int(pair["largest_rank_bytes"]) < int(pair["peak_bytes"]) < 120 * MIB
    page = (folder / "report.html").read_text()
    assert page.count("<img") == 6 and name not in page and "&lt;b&gt;$x$" in page
    assert not (folder / "instances").exists() and (folder / pair["log"]).read_text().count("iterations") == 2


def test_a_solvers_failure_is_a_result(tmp_path, without_charts):
    other = generate(tmp_path / "other.h5", "-n 20 --seed 2")
    expected = {
        cheat("crashes", "kill -SEGV $$"): ("crash", "signal 11"),
        cheat("killed", "kill -KILL $$"): ("out-of-memory", "signal 9"),
        cheat("swells", holding(120, "time.sleep(50)")): ("out-of-memory", "more than 0.1 GiB"),
        cheat("sleeps", "sleep 50"): ("time-out", "after 1 s"),
        cheat("silent", "exit"): ("gave-up", "no answer"),
        cheat("tires", "echo status: too many steps"): ("gave-up", "too many steps"),
        cheat("denies", "echo status: infeasible"): ("falsely-infeasible", "has an optimum"),
        cheat("scribbles", after='echo x > "$1"'): ("wrong", "solution.h5"),
        cheat("errs", after=f'cp {other} "$1"'): ("wrong", "residual"),
        cheat("works"): ("right", ""),
    }
    ladder("--time-limit", 1, "--memory-limit", 0.1, "--strict", commands=expected, status=1)
    rows = {row["solver"]: row for row in table_of(tmp_path / "out")}
    for command, (verdict, detail) in expected.items():
        row = rows[command.partition("=")[0]]
        assert row["verdict"] == verdict and detail in row["detail"], row
    assert rows["tires"]["x_error"] == "0.0" and int(rows["swells"]["peak_bytes"]) > 100 * MIB
    assert max(float(row["seconds"]) for row in rows.values()) < 40


def test_adapters_run_in_one_process_with_no_launcher(tmp_path, without_charts):
    mine = write_adapter(tmp_path / "mine.py", "time.sleep(50 * (problem.n > 20))\nreturn qpforge.solve(problem)")
    solvers = ["--solvers", "piqp,pdlp", "--adapter", mine, "--variant", "short=piqp", "--set", "short.max_iter=1"]
    ladder(*solvers, "--mpi-ranks", "1,4", "--launcher", "absent", "--time-limit", 1, commands=[], sizes="20,30")
    rows = table_of(tmp_path / "out")
    assert [(row["solver"], row["ranks"], row["verdict"]) for row in rows if row["n"] == "30"] == [
        ("mine", "1", "time-out"),
        ("pdlp", "1", "unsupported"),
        ("piqp", "1", "right"),
        ("short", "1", "gave-up"),
    ]
    for row in (row for row in rows if row["verdict"] == "right"):
        assert 0 < float(row["solve_seconds"]) < float(row["cpu_seconds"]) and int(row["peak_bytes"]) > MIB


@pytest.mark.parametrize(
    ("line", "caption"), [("echo seconds: 0.5", "set-up and solve alone"), (":", "wall-clock time")]
)
def test_a_chart_shows_one_kind_of_time(tmp_path, line, caption):
    ladder("--solvers", "qpforge", commands=[cheat("a", line)])
    assert (tmp_path / "out/report.html").read_text().count(caption) == 2


def test_a_launcher_that_fails_is_no_result(tmp_path, capsys):
    ladder("--launcher", "sh -c 'echo no slots; exit 1'", commands=[cheat("a")], status=3)
    assert "no slots" in capsys.readouterr().err and not journal_of(tmp_path / "out")


def test_a_size_that_cannot_be_written_leaves_the_report_of_the_others(tmp_path, without_charts, capsys):
    ladder(commands=[cheat("a")], sizes="20,1e12", status=3)
    assert "needs" in capsys.readouterr().err and [row["n"] for row in table_of(tmp_path / "out")] == ["20"]


def test_it_continues_after_a_stop(tmp_path, without_charts):
    solver = cheat("a", "echo $n >> ran; [ $n = 20 ] || [ -e pid ] || { echo $$ > new; mv new pid; exec sleep 100; }")
    with subprocess.Popen([LADDER, "-o", "out", "--sizes", "20,30", "--command", solver]) as process:
        wait_until((tmp_path / "pid").exists)
        process.send_signal(signal.SIGUSR1)
        assert process.wait(60) == 75
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))
    ladder("--strict", commands=[solver], sizes="20,30")
    assert (tmp_path / "ran").read_text().split() == ["20", "30", "30"]


def test_results_of_other_commands_and_recipes_are_not_mixed(tmp_path, without_charts, capsys):
    def results():
        return [(row["solver"], row["n"], row["iterations"]) for row in table_of(tmp_path / "out")]

    (tmp_path / "a.cfg").write_text("seed = 2")
    first, second = cheat("a", "echo iterations: 1"), cheat("a", "echo iterations: 2; echo >> ran")
    ladder("--config", "a.cfg", commands=[first, cheat("b")], sizes="20,30")
    for force in [], [], ["--force"]:
        ladder("--config", "a.cfg", *force, commands=[second])
    assert results() == [("a", "20", "2"), ("b", "20", ""), ("b", "30", "")]
    assert (tmp_path / "ran").read_text() == "\n\n"

    ladder("--config", "a.cfg", "--preset", "box", commands=[second], status=2)
    (tmp_path / "a.cfg").write_text("seed = 3")
    ladder("--config", "a.cfg", commands=[second], status=2)
    assert capsys.readouterr().err.count("choose another folder") == 2


@pytest.mark.parametrize("recipe", ["--family pde --difficulty 1", "--problem 'my model.qps' --round"])
def test_the_recipe_placeholder_makes_the_same_instance(tmp_path, without_charts, recipe):
    write_model(tmp_path / "my model.qps")
    remake = f"{WITH_MPI['QPFORGE_PROGRAM']} generate --config {{recipe}} -o {{solution}}"
    ladder("--keep", "--strict", *shlex.split(recipe), commands=[remake], sizes=1000)
    kept = tmp_path / "out/instances/1000"
    assert (kept / "qpforge-1000-1/solution.h5").read_bytes() == (kept / "instance.h5").read_bytes()
    assert 900 < int(table_of(tmp_path / "out")[0]["n"]) < 1100


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--command 'cp {instance}'", "must name its answer"),
        ("--command 'cp {solution}'", "must name its input"),
        ("--command 'cp {qps} {x}'", "only qpforge-stress has {qps}"),
        ("--command 'mpirun cp {instance} {x}'", "leave out mpirun"),
        ("--command './absent {instance} {x}'", "cannot find the program './absent'"),
        ("--command 'cp -f {instance} {x}'", "two commands are called 'cp'"),
        ("-n 5", "--sizes chooses the size"),
        ("--rank 15", "at size 20"),
        ("--famly pde", "--famly"),
        ("-o /dev/null/a", "is not a folder"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(tmp_path, capsys, words, cause):
    ladder(*shlex.split(words), commands=["cp {instance} {solution}"], status=2)
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_a_dry_run_counts_what_is_left(without_charts, capsys):
    ladder(commands=[cheat("a")])
    capsys.readouterr()
    ladder("--dry-run", "--mpi-ranks", "1,8", commands=[cheat("a")], sizes="20,1e9")
    needs = json.loads(capsys.readouterr().out)
    assert (needs["runs"], needs["ranks"]) == (3, 8) and needs["file_bytes"] > 1e10
