"""Tests qpforge-stress --steps from end to end."""

import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import qpforge
from qpforge.harness.records import Run
from qpforge.harness.verdict import Verdict
from qpforge.recipe import Recipe
from qpforge.report.warm_gains import gains
from qpforge.solvers.protocol import ScriptCase
from qpforge.solvers.settings import Settings
from qpforge.stress.options import parse_options
from support.stress import (
    CHEAT,
    adapter,
    answer_by,
    campaign,
    journal_of,
    reproductions_of,
    run_script,
    shell_solver,
    table_of,
)

FOLDER = Path("stress-report")
SMALL = ["--presets", "plain", "--sizes", 30, "--seeds", 1]
FILES = ("{instance}", "{solution}", "{start_solution}")
LAZY = shell_solver("lazy", 'cp "${2:-$0}" "$1"', *FILES)  # This solver returns its start as the answer.


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def runs():
    return [(row["solver"], int(row["step"]), row["start"], row["verdict"]) for row in table_of(FOLDER)]


def test_a_command_gets_its_previous_answer_also_when_the_campaign_continues(capsys):
    script = 'cp "$0" "$1"; if test -z "$2"; then echo iterations: 40; else echo iterations: 10; cp "$2" start.h5; fi'
    words = [*SMALL, "--drift", 0.2, "--command", shell_solver("mine", script, *FILES), "--command", CHEAT]
    campaign(*words, "--steps", 1)
    Path("start.h5").unlink()
    campaign(*words, "--steps", 2, "--strict")
    assert (qpforge.load("start.h5").p == qpforge.generate(n=30, step=1, drift=0.2).p).all()
    assert len(journal_of(FOLDER)) == len(runs()) == 3 + 5
    cheat, mine = [line.split() for line in capsys.readouterr().out.splitlines() if " 0.2 " in line][-2:]
    assert cheat[2:8] == ["none", "2/2", "-", "-", "-", "-"] and cheat[-1] == "-"
    assert mine[2:8] == ["solution", "2/2", "2/2", "40.0", "10.0", "0.25"]
    assert ">0.25<" in (FOLDER / "report.html").read_text(encoding="utf-8")


def test_a_failure_that_needs_the_warm_start_is_repeated_with_it(capsys):
    campaign(*SMALL, "--steps", 1, "--drift", 0.3, "--command", LAZY, "--shrink-trials", 3)
    assert runs() == [("lazy", 0, "cold", "right"), ("lazy", 1, "cold", "right"), ("lazy", 1, "warm", "wrong")]
    (small,) = reproductions_of(FOLDER)
    assert small["n"] < 30
    assert run_script(small["script"], Path("script")).returncode == 1
    capsys.readouterr()
    campaign(*shlex.split(small["command"])[1:])
    assert f"lazy (warm) on {small['recipe']}: claimed optimal but wrong" in capsys.readouterr().out


def test_a_solver_with_no_point_gets_no_warm_run_and_is_not_asked_again():
    calls = []
    for _ in range(2):
        campaign(*SMALL, "--steps", 1, "--command", shell_solver("idle", "echo >> calls", *FILES))
        calls.append(Path("calls").read_text())
    assert runs() == [("idle", 0, "cold", "gave-up"), ("idle", 1, "cold", "gave-up")]
    assert calls[0] == calls[1]


def test_the_default_drift_is_the_generators():
    qpforge.generate(path="qp.h5", n=9, step=1)
    assert float(parse_options(["--steps", "1"]).drift) == float(qpforge.info("qp.h5").recipe["drift"])


def test_a_file_gets_a_planted_sequence_next_to_its_answer_if_it_has_one(capsys):
    qp = qpforge.generate(path="known.h5", n=20)
    qpforge.save("unknown.h5", replace(qp, solution=None))
    campaign("--files", "known.h5", "unknown.h5", "--seeds", 1, "--steps", 1, "--drift", 0.3, "--command", LAZY)
    assert [run[1:] for run in runs()] == [(0, "cold", "right"), (1, "cold", "right"), (1, "warm", "wrong")] * 2
    assert ["--near" in row["recipe"] for row in table_of(FOLDER)] == [True] * 3 + [False] * 3
    again = next(one for one in reproductions_of(FOLDER) if "--near" in one["recipe"])
    capsys.readouterr()
    campaign(*shlex.split(again["command"])[1:])
    assert f"lazy (warm) on {again['recipe']}: claimed optimal but wrong" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["daqp", "osqp", "scs"])
def test_the_python_script_of_a_warm_run_starts_as_the_campaign_does(name):
    recipe = Recipe.parse(["-n", "60", "--bounds", "9", "--step", "1", "--drift", "0.1"])
    before, qp = (qpforge.generate(n=60, bounds=9, step=step, drift=0.1) for step in (0, 1))
    qpforge.save("solution.h5", answer_by(name, before, 1e-6).point)
    warm = answer_by(name, qp, 1e-6, start=Path())
    exec(adapter(name).script(ScriptCase(qp, Settings(), recipe, warm=True), ""), variables := {})
    assert (variables["x"] == warm.point.x).all() and (warm.point.x != answer_by(name, qp, 1e-6).point.x).any()


def test_the_ratio_counts_only_steps_that_were_right_both_ways():
    def run(step, warm, iterations, verdict=Verdict.RIGHT):
        which = ("a", "plain", verdict, "1", f"-n 9 --step {step} --drift 0.1", 9, 4, "", "", 0.1, None, {})
        return Run(*which, warm=warm, iterations=iterations, warm_start="x")

    found = gains([run(1, False, 10), run(1, True, 5), run(2, False, 90), run(2, True, 1, Verdict.WRONG)])
    assert found["0.1", "a"].cells[:6] == ["x", "2/2", "1/2", "10.0", "5.0", "0.50"]
