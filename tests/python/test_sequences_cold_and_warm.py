"""qpforge-stress --steps from end to end."""

import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import qpforge
from qpforge.stress.library_solver import LibrarySolver
from qpforge.stress.options import parse_options
from qpforge.stress.recipe import Recipe
from qpforge.stress.records import Run
from qpforge.stress.settings import Settings
from qpforge.stress.verdict import Verdict
from qpforge.stress.warm_gains import gains
from support.stress import CHEAT, campaign, journal_of, reproductions_of, run_script, shell_solver, table_of

FOLDER = Path("stress-report")
SMALL = ["--presets", "plain", "--sizes", 30, "--seeds", 1]
FILES = ("{instance}", "{solution}", "{start_solution}")
LAZY = shell_solver("lazy", 'cp "${2:-$0}" "$1"', *FILES)  # Returns its start as the answer.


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
    for _ in range(2):
        campaign(*SMALL, "--steps", 1, "--command", shell_solver("idle", "echo >> calls", *FILES))
    assert runs() == [("idle", 0, "cold", "gave-up"), ("idle", 1, "cold", "gave-up")]
    assert Path("calls").read_text() == "\n\n"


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


def test_the_python_script_of_a_warm_run_starts_as_the_campaign_does():
    solver, recipe = LibrarySolver("daqp", True), Recipe.parse(["-n", "60", "--step", "1", "--drift", "0.1"])
    for step in (0, 1):
        Path(str(step)).mkdir()
        qpforge.generate(path=f"{step}/qp.h5", n=60, step=step, drift=0.1)
    solver.solve(Path("0/qp.h5"), Path("0"), Settings())
    cold, warm = (
        solver.solve(Path("1/qp.h5"), Path(name), Settings(), start) for name, start in (("1", None), (".", Path("0")))
    )
    assert warm.iterations < cold.iterations
    exec(solver.script(recipe, Path("1/qp.h5"), Settings(), warm=True), variables := {})
    assert variables["keywords"]["dual_start"] == pytest.approx(qpforge.load_solution("0/solution.h5").lam)
    assert variables["solution"].x == pytest.approx(qpforge.load_solution("1/qp.h5").x)


def test_the_ratio_counts_only_steps_that_were_right_both_ways():
    def run(step, warm, iterations, verdict=Verdict.RIGHT):
        which = ("a", "plain", verdict, "1", f"-n 9 --step {step} --drift 0.1", 9, 4, "", "", 0.1, None, {})
        return Run(*which, warm=warm, iterations=iterations, warm_start="x")

    found = gains([run(1, False, 10), run(1, True, 5), run(2, False, 90), run(2, True, 1, Verdict.WRONG)])
    assert found["0.1", "a"].cells[:6] == ["x", "2/2", "1/2", "10.0", "5.0", "0.50"]
