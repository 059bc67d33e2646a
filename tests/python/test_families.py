"""The structured families through generate() and qpforge-stress."""

import csv
import json
import re
import shlex

import numpy as np
import pytest
import qpsolvers

import qpforge
from qpforge.campaign.cases import list_cases
from qpforge.families import FAMILIES
from qpforge.recipe import Recipe
from qpforge.stress.cli import main, plan_work
from qpforge.stress.options import parse_options
from support.program import run, run_json
from support.stress import wrong_solver

CHEAT = "cheat=cp {instance} {solution}"


def stress(folder, line, *words):
    assert main(["-o", str(folder), *words, *shlex.split(line)]) == 0
    with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def journal_of(folder):
    return [json.loads(line) for path in folder.glob("journal*.jsonl") for line in path.read_text().splitlines()]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_solver_finds_the_planted_objective_and_its_multipliers_pass(family, tmp_path):
    qp = qpforge.generate(family=family, difficulty=1, n=200, path=tmp_path / "qp.h5")
    found = qpsolvers.solve_problem(qp.to_qpsolvers(), "piqp", eps_abs=1e-9, eps_rel=0, eps_duality_gap_rel=0)
    assert qp.objective_at(found.x) == pytest.approx(qp.solution.objective, abs=1e-6)
    qpforge.save(tmp_path / "answer.h5", found)
    assert run_json("check", tmp_path / "qp.h5", tmp_path / "answer.h5")["passed"]


def test_a_familys_own_options_are_keywords_and_its_blocks_survive_saving(tmp_path):
    qp = qpforge.generate(family="control", difficulty=2, horizon=40)
    assert qp.view_variables(qp.solution.x)["inputs"].shape == (40,)
    assert list(qp.view_rows(qp.solution.lam)) == ["dynamics", "rates"]
    qpforge.save(tmp_path / "again.h5", qp)
    run("verify", tmp_path / "again.h5")
    again = qpforge.load(tmp_path / "again.h5")
    assert again.blocks == qp.blocks
    assert np.array_equal(again.row_sides(), qp.row_sides())


@pytest.mark.parametrize(
    ("line", "presets", "families"),
    [
        ("", 17, 0),
        ("--quick", 17, 10),
        ("--quick --presets box", 1, 0),
        ("--presets all,overflow-row", 18, 0),
        ("--families all", 0, 10),
        ("--families random,pde --difficulties 1-2,5", 1, 3),
        ("--families pde --presets all", 17, 1),
    ],
)
def test_which_presets_and_families_a_campaign_has(line, presets, families):
    cases = plan_work(parse_options(["--command", CHEAT, "--sizes", "50", *line.split()])).cases
    structured = {case.category for case in cases if case.recipe.family != "random"}
    assert (len({case.category for case in cases} - structured), len(structured)) == (presets, families)


def test_families_that_refuse_the_options_are_left_out_unless_named(capsys):
    extra = Recipe.parse(["--bandwidth", "3", "--method", "cholesky"])
    assert [case.category for case in list_cases(["box"], [20], [1], extra, ["all"])] == ["box"]
    assert "leaving out pde" in capsys.readouterr().err
    with pytest.raises(qpforge.InputError, match="--family pde"):
        list_cases(["box"], [20], [1], extra, ["pde"])


def test_shards_share_the_families_and_a_second_call_repeats_nothing(tmp_path):
    line = "--families pde,shape --difficulties 1,4 --presets box --sizes 60 --seeds 1"
    for shard in (1, 2, 1):
        rows = stress(tmp_path, line, "--command", CHEAT, "--shard", f"{shard}/2", "--strict")
    assert len(journal_of(tmp_path)) == 5
    assert [(row["preset"], row["family"], row["difficulty"]) for row in rows] == [
        ("box", "random", ""),
        *(("", family, level) for family in ("pde", "shape") for level in "14"),
    ]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall(r'scope="row">(.*?)<', page)[:3] == ["box", "pde, difficulty 1", "pde, difficulty 4"]
    assert "n = 60." in page


def test_a_failure_on_a_family_is_shrunk_and_its_command_repeats_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    line = "--families control --difficulties 4 --sizes 200 --seeds 1 -- --preset degenerate --row-decades 2"
    stress(tmp_path, line, "--command", f"mine={wrong_solver('far-off')}", "--shrink-trials", "8")
    (small,) = [record for record in journal_of(tmp_path) if "script" in record]
    assert Recipe.parse(small["recipe"].split()).options == {
        "family": "control",
        "difficulty": "1",
        "n": "10",
        "seed": "1",
    }
    capsys.readouterr()
    assert main(shlex.split(small["command"])[1:]) == 0
    assert f"{small['recipe']}: claimed optimal but wrong" in capsys.readouterr().out


def test_a_journal_of_release_1_is_continued(tmp_path):
    (tmp_path / "journal.jsonl").write_text(
        '{"solver": "cheat", "family": "box", "verdict": "gave-up", "version": "cp \'{instance}\' \'{solution}\'", '
        '"recipe": "--preset box -n 10 --seed 1", "n": 10, "m": 0, "detail": "", "finished": 1.0, "status": "old", '
        '"seconds": 0.1, "condition": 10.0, "measures": {}}\n'
    )
    rows = stress(tmp_path, "--presets box --sizes 10 --seeds 1-2", "--command", CHEAT)
    assert [(row["preset"], row["verdict"]) for row in rows] == [("box", "gave-up"), ("box", "right")]
    assert [record["family"] for record in journal_of(tmp_path)] == ["box", "box"]


@pytest.mark.parametrize(("line", "n"), [("", 320000), ("--sizes 2000", 2000)])
def test_an_overflow_preset_has_its_own_size_and_no_window(line, n):
    words = ["--command", CHEAT, "--presets", "overflow-factor", "--seeds", "1", *line.split()]
    (case,) = plan_work(parse_options(words)).cases
    assert case.recipe.options == {"preset": "overflow-factor", "n": str(n), "seed": "1"}
