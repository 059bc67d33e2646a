"""The files in release-1 were written by commit 40658e6. They are never written anew."""

import gzip
from pathlib import Path

import pytest

import qpforge
from support.program import generate, run, run_json

pytestmark = pytest.mark.every_build

FOLDER = Path(__file__).with_name("release-1")
GENERATED = {"jacobi": "optimal", "cholesky": "optimal", "infeasible": "infeasible", "unbounded": "unbounded"}


@pytest.mark.parametrize(("name", "status"), [*GENERATED.items(), ("saved-by-python", "optimal")])
def test_an_instance_opens_everywhere(tmp_path, name, status):
    path = FOLDER / f"{name}.h5"
    assert run_json("verify", path, "--deep")["passed"]
    assert run_json("check", path, path)["status"] == run_json("info", path)["status"] == status
    assert qpforge.load(path).solution.status == status
    run("export", path, "-o", tmp_path / "a.qps")


@pytest.mark.parametrize("name", GENERATED)
def test_its_recipe_gives_the_same_bytes(tmp_path, name):
    path = FOLDER / f"{name}.h5"
    (tmp_path / "recipe").write_text(run("info", path, "--recipe").stdout)
    flags = "--wide-indices" if name == "cholesky" else ""
    assert generate(tmp_path / "a.h5", f"--config {tmp_path}/recipe {flags}").read_bytes() == path.read_bytes()


@pytest.mark.parametrize("name", ["jacobi", "infeasible"])
def test_a_solution_file_still_passes(name):
    answer = FOLDER / f"{name}.answer.h5"
    assert run_json("check", FOLDER / f"{name}.h5", answer)["passed"]
    assert qpforge.load_solution(answer).status == GENERATED[name]


@pytest.mark.parametrize("ranks", [None, 3])
def test_a_partial_file_is_resumed(tmp_path, ranks):
    """SIGUSR1 stopped the stored file's run between the two dense rows. The file was gzipped afterwards."""
    recipe = "-n 600 -m 300 --equalities 20 --bounds 100 --dense-rows 2 --optimum real --seed 4"
    partial = tmp_path / "a.h5.partial"
    partial.write_bytes(gzip.decompress((FOLDER / "stopped.h5.partial.gz").read_bytes()))
    progress = run_json("info", partial)
    assert 0.9 < progress["share_written"] < 1
    report = run_json("generate", "-o", tmp_path / "a.h5", *recipe.split(), "--resume", ranks=ranks)
    assert report["resumed_bytes"] == progress["bytes_written"]
    assert (tmp_path / "a.h5").read_bytes() == generate(tmp_path / "fresh.h5", recipe).read_bytes()
