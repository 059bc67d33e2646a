"""The sizes, memory and times that `plan` predicts."""

import h5py
import pytest

from support.program import generate, run, run_json


@pytest.mark.parametrize(
    "recipe",
    [
        "-n 1",
        "-n 30",
        "-n 700 --rotations 2000",
        "-n 2500 --rotations 6500",
        "-n 30001",
        "-n 30000 --rotations 40000",
        "-n 30000 --window 6",
        "-n 30000 --window 200 --rotations 55000",
        "-n 9000 --window 3 --rotations 90000",
        "-n 30000 --method cholesky --bandwidth 9",
        "-n 30000 --preset singular",
        "-n 30000 --preset singular --window 20",
        "-n 300 -m 2000 --rank 200 --a-nnz-per-row 60",
        "-n 9000 --preset dependent-equalities --shuffle --dense-rows 2 --bounds 10%",
        "-n 9000 --preset unbounded",
        "-n 30000 --status infeasible --cause-size 14000 --shuffle",
        "-n 1e6 --rotations 0 --status infeasible --cause-size 499999",
        "-n 1e6 --rotations 0 --status unbounded --cause-size 4.5e5",
        "-n 2.2e6 -m 900 --rotations 0 --a-nnz-per-row 2.1e6 --empty-rows 899 --shuffle",
    ],
)
def test_the_plan_is_within_two_percent(tmp_path, recipe):
    plan = run_json("plan", *recipe.split())
    path = generate(tmp_path / "instance.h5", f"{recipe} --no-verify")
    with h5py.File(path) as file:
        found = {"nnz_q": file["Q/data"].size, "nnz_a": file["A/data"].size, "file_bytes": path.stat().st_size}
    path.unlink()
    assert {name: plan[name] for name in found} == pytest.approx(found, rel=0.02)


def test_a_trillion_variables_take_no_more_memory_to_generate_than_a_million():
    huge, small = (run_json("plan", "-n", n, "--ranks", 30000) for n in ("1e12", "1e6"))
    assert huge["nnz_q"] == pytest.approx(22e12)
    assert huge["nnz_a"] == 2.5e12
    assert huge["memory_bytes"] == pytest.approx(small["memory_bytes"], rel=0.01)
    assert huge["memory_bytes"] < 256 << 20


def test_the_time_follows_the_disk_until_computing_is_slower():
    slow, fast, faster = (run_json("plan", "-n", "1e9", "--ranks", 4, "--disk-rate", rate) for rate in (0.1, 100, 1000))
    assert slow["seconds"] == pytest.approx(2 * slow["file_bytes"] / 1e8)
    assert slow["seconds"] > fast["seconds"] == faster["seconds"]
    assert (slow["bottleneck"], fast["bottleneck"]) == ("disk", "processors")


def test_the_network_limits_only_very_many_ranks():
    one, many = (run_json("plan", "-n", "1e10", "--ranks", ranks, "--disk-rate", "1e6") for ranks in (1, 1_000_000))
    assert one["network_seconds"] == 0
    assert many["bottleneck"] == "network"


def test_a_careless_recipe_is_planned_all_the_same():
    assert run_json("plan", "-n", "1e12", "--rotations", "5e13")["nnz_q"] == pytest.approx(1e24)
    assert "1e+24 nonzeros" in run("plan", "-n", "1e12", "--rotations", "5e13").stdout
