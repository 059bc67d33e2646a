"""Tests qpforge-stress from end to end."""

import html
import re
import shlex
import signal
import subprocess
import sys
import time
from collections import Counter

import pytest

from qpforge import InputError
from qpforge.campaign.cases import list_cases
from qpforge.recipe import Recipe
from qpforge.solvers.source import registered_sources
from qpforge.stress.cli import main
from support.stress import CHEAT, campaign, journal_of, reproductions_of, run_script, table_of, wrong_solver

STRESS = [sys.executable, "-c", "import sys; from qpforge.stress.cli import main; sys.exit(main())"]


@pytest.fixture
def stress(capsys):
    def run(*words, status=0):
        campaign(*words, status=status)
        return capsys.readouterr()

    return run


@pytest.mark.floors
def test_installed_solvers_get_a_plain_instance_right(tmp_path):
    subprocess.run([*STRESS, "-o", tmp_path, "--presets", "plain", "--sizes", "20", "--seeds", "1"], check=True)
    rows = {row["solver"]: row for row in table_of(tmp_path)}
    assert rows.keys() == registered_sources().keys() and rows.pop("pdlp")["verdict"] == "unsupported"
    assert all(row["verdict"] in ("right", "inaccurate") and float(row["x_error"]) < 1e-3 for row in rows.values())
    assert all(int(row["iterations"]) > 0 for row in rows.values())
    assert float(rows["qpforge"]["condition"]) == pytest.approx(10)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count('<img src="data:image/svg+xml') == 4
    assert rows["highs"]["version"] in page
    assert "http" not in re.sub(r'"data:[^"]*"|http-equiv', "", page)


@pytest.mark.parametrize("words", ["--tolerance 0.9", "--tolerance 1e-15 --criterion relative --time-limit 0.01"])
def test_no_tolerance_or_limit_makes_a_solver_fail_the_plain_problem(words, tmp_path, stress):
    said = stress("-o", tmp_path, "--presets", "box", "--sizes", 2, "--seeds", 1, "--shrink", "none", *words.split())
    assert "plain problem" not in said.err and len(table_of(tmp_path)) == len(registered_sources())


def test_a_stopped_campaign_continues_and_shards_share_the_work(tmp_path, stress):
    gate, folder = tmp_path / "gate", tmp_path / "out"
    script = (
        # The command does not wait on the plain problems.
        'grep -q "^ x7 " "$1" || exit 0; until test -e "$0"; do sleep 0.1; done'
    )
    waits = shlex.join(["sh", "-c", script, str(gate), "{qps}"])
    words = ["-o", folder, "--presets", "plain", "--sizes", 8, "--seeds", "1-4", "--time-limit", 250, "-j", 1]
    words += ["--command", CHEAT, "--command", f"waits={waits}"]
    journal = folder / "journal-0-of-2.jsonl"
    with subprocess.Popen([*STRESS, *map(str, words), "--shard", "0/2"]) as first:
        while first.poll() is None and not (journal.exists() and journal.stat().st_size):
            time.sleep(0.1)
        try:
            assert "another qpforge-stress" in stress(*words, "--shard", "2/2", status=3).err
        finally:
            first.send_signal(signal.SIGTERM)
    assert first.returncode == 75
    (kept,) = journal_of(folder)
    journal.write_text(journal.read_text() + '{"solver": "cut off by a kil')
    gate.touch()

    stress(*words, "--shard", "0/2")
    assert len(table_of(folder)) == 4
    stress(*words, "--shard", "1/2", "--strict", status=1)
    assert kept in journal_of(folder)
    assert len(journal_of(folder)) == 8
    assert Counter(row["verdict"] for row in table_of(folder)) == {"right": 4, "gave-up": 4}
    assert "tolerance 1e-06, not 0.001" in stress(*words, "--tolerance", "1e-3", status=2).err


def test_a_failure_is_shrunk_and_its_command_and_script_repeat_it(tmp_path, stress, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "@<script>alert('$\\x$')</script>"
    command = f"{name}={wrong_solver('off-with-equalities')}"
    words = ["--presets", "plain", "--sizes", 9, "--seeds", 1, "--shrink-trials", 17, "--command", command]
    stress("-o", tmp_path, *words, "--", "--equalities", 1, "--eig-max", 100)
    (small,) = reproductions_of(tmp_path)
    assert (small["n"], small["m"]) == (6, 1)
    assert "--eig-max" not in small["recipe"]

    again = stress(*shlex.split(small["command"])[1:])
    assert "claimed optimal but wrong" in again.out
    assert run_script(small["script"], tmp_path).returncode == 1

    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert small["command"] in html.unescape(page)
    assert table_of(tmp_path)[0]["solver"] == f"'{name}"


def test_large_instances_get_a_window_unless_the_user_sets_one():
    def windows(*extra):
        return [case.recipe.options.get("window") for case in list_cases(["box"], [10, 5000], [1], Recipe.parse(extra))]

    assert windows() == [None, "32"]
    assert windows("--window=8") == ["8", "8"]


def test_a_preset_that_contradicts_the_options_is_left_out_unless_it_was_named(capsys):
    extra = Recipe.parse(["--bounds", "50%", "--infinity", "1e20"])
    presets = {case.category for case in list_cases(["all"], [20], [1], extra)}
    assert "box" in presets and "unbounded" not in presets
    assert "leaving out unbounded" in capsys.readouterr().err
    with pytest.raises(InputError, match="--infinity"):
        list_cases(["box", "unbounded"], [20], [1], extra)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--presets degenrate", "Did you mean 'degenerate'"),
        ("--presets pde", "give it with --families"),
        ("--families box", "give it with --presets"),
        ("--families contrl", "Did you mean 'control'"),
        ("--families pde --difficulties 6", "from 1 to 5"),
        ("--difficulties 2", "name them with --families"),
        ("--solvers qpforge -- --family pde", "--families"),
        ("--sizes 2.5", "not a whole number"),
        ("--seeds 5-1", "range such as"),
        ("--shard 3/2", "I/N"),
        ("--tolerance nan", "not a positive number"),
        ("--solvers nothing", "'nothing' is not installed"),
        ("--solvers qpforge --set osqp.rho=1", "not one of the chosen"),
        ("--command 'a=true'", "must name its input"),
        ("--command 'a=no-such-program {qps}'", "cannot find the program"),
        ("--command 'a=cat {qps}' --command 'a=cat {mat}'", "two solvers"),
        ("--solvers qpforge -- --seed 4", "--seeds"),
        ("--solvers qpforge -- --bandwith 4", "--bandwidth"),
        ("--solvers qpforge --files no-such.qps", "does not exist"),
        ("--solvers qpforge --files /dev/null", "not a file or a folder"),
        ("--files a.qps --sizes 5", "does not apply to --files"),
        ("--files a.qps -- --shuffle", "do not apply to --files"),
        ("--drift 0.1", "--steps"),
        ("--steps 1e9", "more than 10,000"),
        ("--solvers qpforge --steps 2 -- --step 1", "neither 'step' nor 'drift'"),
        ("--command 'a=cat {qps} {start_x} {solution}'", "what it wrote as {x}"),
        ("--command 'a=false {qps}'", "a cannot be run. It fails on a plain problem"),
        ("--adapter absent.py", "absent.py does not exist"),
        ("--variant osqp", "expected NAME=SOLVER"),
        ("--variant a=nothing", "'nothing' is not installed"),
        ("--solvers osqp --variant osqp=piqp", "two solvers"),
        ("--command 'a=cat {qps}' --variant b=a", "is a command"),
        ("--report-only", "holds no campaign"),
    ],
)
def test_a_bad_option_is_refused_before_any_work(words, message, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        raise SystemExit(main(["-o", str(tmp_path / "out"), *shlex.split(words)]))
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_someone_elses_report_is_not_overwritten(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    assert main(["-o", str(tmp_path), "--command", CHEAT, "--presets", "plain", "--sizes", "5"]) == 2
    assert (tmp_path / "report.html").read_text() == "mine"
