"""Files and folders that release 2 wrote."""

import json
import shutil

import pytest

from support.program import ROOT, run, run_json
from support.stress import campaign, table_of

FILES = ROOT / "tests/store/release-2"


@pytest.mark.every_build
@pytest.mark.parametrize("name", ["two-sided", "control"])
def test_an_instance_verifies_and_its_recipe_gives_it_again(tmp_path, name):
    path = FILES / f"{name}.h5"
    assert run_json("verify", path, "--deep")["passed"] and run_json("check", path, path)["passed"]
    (tmp_path / "recipe").write_text(run("info", path, "--recipe").stdout)
    run("generate", "--config", tmp_path / "recipe", "-o", tmp_path / "again.h5")
    assert (tmp_path / "again.h5").read_bytes() == path.read_bytes()


def test_a_campaign_continues_under_the_name_of_its_criterion(tmp_path):
    folder = shutil.copytree(FILES / "campaign", tmp_path / "campaign")
    assert "criterion" not in json.loads((folder / "campaign.json").read_text())
    line = ["-o", folder, "--solvers", "piqp", "--presets", "box", "--sizes", "10"]
    for criterion, status in (["--relative"], 0), (["--criterion", "mixed"], 0), (["--criterion", "osqp"], 2):
        campaign(*line, "--seeds", "2", *criterion, status=status)
    rows = table_of(folder)
    assert [(row["verdict"], bool(row["kkt_error"])) for row in rows] == [("right", False), ("right", True)]
