"""`qpforge plant` as a user types it."""

import filecmp
import hashlib
import shlex

import h5py
import numpy as np
import pytest

import qpforge
from cluster.running import stop_midway
from support.own_problem import MODEL
from support.program import generate, run, run_json

pytestmark = pytest.mark.filterwarnings("ignore:exact residuals")


@pytest.fixture
def answer(model):
    run("solve", model, "-o", model.with_name("answer.h5"))
    return model.with_name("answer.h5")


@pytest.mark.sanitized
def test_a_twin_keeps_the_names_and_says_what_it_is_worth(model, answer, tmp_path):
    done = run("plant", model, "--near", answer, "-o", tmp_path / "twin.h5")
    assert "p moved by" in done.stdout and "to within" in done.stdout and "--round" in done.stderr
    twin, original = qpforge.load(tmp_path / "twin.h5"), qpforge.load(model)
    assert twin.names == original.names and twin.objective_constant == 7.5
    assert (twin.lb == original.lb).all() and (twin.ub == original.ub).all()
    assert abs(twin.p - original.p).max() < 1e-12
    assert 0 < run_json("info", tmp_path / "twin.h5")["objective_error_bound"] < 1e-11

    report = run_json("plant", model, "--near", answer, "--round", "-o", tmp_path / "exact.h5")
    assert report["exact"] and report["objective_error_bound"] is None and not report["warnings"]
    assert report["moved"]["p"] == pytest.approx(abs(qpforge.load(tmp_path / "exact.h5").p - original.p).max())


def test_every_form_of_the_inputs_gives_one_file(model, answer, tmp_path):
    found = qpforge.load_solution(answer)
    np.save(tmp_path / "x.npy", found.x)
    np.savetxt(tmp_path / "lambda.txt", found.lam)
    np.savetxt(tmp_path / "all.txt", np.r_[found.x, found.lam, found.z])
    run("import", model, "-o", tmp_path / "model.h5")
    (tmp_path / "recipe.cfg").write_text("problem = model.qps\nnear = answer.h5\n")
    ways = [
        ["plant", model, "--near", answer],
        ["plant", tmp_path / "model.h5", "--near", tmp_path / "all.txt", "--copies", 1, "--step", 0, "--drift", 0.3],
        ["plant", model, "--near", tmp_path / "x.npy", "--lambda", tmp_path / "lambda.txt"],
        ["generate", "--config", tmp_path / "recipe.cfg"],
    ]
    for number, way in enumerate(ways):
        run(*way, "-o", tmp_path / f"{number}.h5")
    qpforge.plant(qpforge.load(model), near=found, path=tmp_path / "4.h5")
    assert len({(tmp_path / f"{number}.h5").read_bytes() for number in range(5)}) == 1


def test_a_stored_recipe_asks_for_its_problem(model, tmp_path):
    run("plant", model, "--copies", 3, "--seed", 4, "-o", tmp_path / "twin.h5")
    (tmp_path / "recipe.cfg").write_text(run("info", tmp_path / "twin.h5", "--recipe").stdout)
    again = ["generate", "--config", tmp_path / "recipe.cfg", "-o", tmp_path / "again.h5"]
    assert "--problem FILE" in run(*again, status=2).stderr
    run(*again, "--problem", model)
    assert (tmp_path / "again.h5").read_bytes() == (tmp_path / "twin.h5").read_bytes()


@pytest.mark.parametrize("options", [["--copies", 3001, "--step", 5], ["--round"]])
def test_same_bytes_on_any_number_of_ranks(model, tmp_path, options):
    for ranks in (None, 3, 7):
        run("plant", model, *options, "-o", tmp_path / f"{ranks}.h5", ranks=ranks)
    assert len({path.read_bytes() for path in tmp_path.glob("*.h5")}) == 1
    plan = run_json("plan", model, *options)
    assert plan["file_bytes"] == pytest.approx((tmp_path / "3.h5").stat().st_size, rel=0.02)


def test_a_stopped_run_resumes_but_not_with_another_problem(model, tmp_path):
    options = ["--copies", 400_000, "--no-verify"]
    path = tmp_path / "twin.h5"
    assert stop_midway(path, 20_000_000, command=shlex.join(map(str, ["plant", model, *options])))[0] == 75
    other = tmp_path / "other.qps"
    other.write_text(MODEL.replace("0.45", "0.46"))
    assert "problem is <4 variables" in run("plant", other, *options, "-o", path, "--resume", status=2).stderr
    assert run_json("plant", model, *options, "-o", path, "--resume", ranks=2)["resumed_bytes"] > 0
    run("plant", model, *options, "-o", tmp_path / "whole.h5")
    assert filecmp.cmp(path, tmp_path / "whole.h5", shallow=False)
    for large in tmp_path.glob("*.h5"):
        large.unlink()


PINNED = {
    "--seed 3 --preset degenerate": "1e13ab886749446e",
    "--near x.txt": "eb64103131a76293",
    "--near x.txt --round --copies 40 --step 7 --drift 0.2": "c7f250d517c02e37",
}


@pytest.mark.every_build
@pytest.mark.parametrize("options", PINNED)
def test_a_twin_keeps_its_data_in_every_build(tmp_path, options):
    original = generate(tmp_path / "original.h5", "--family control -n 120 --input-weight 0.1")
    with h5py.File(original) as file:
        np.savetxt(tmp_path / "x.txt", file["solution/x"][:], fmt="%.7f")
    run("plant", original, *options.split(), "-o", "twin.h5", cwd=tmp_path)
    with h5py.File(tmp_path / "twin.h5") as file:
        data = b"".join(file[name][:].tobytes() for name in ("Q/data", "A/data", "p", "b", "b_lower", "lb", "ub"))
    assert hashlib.sha256(data).hexdigest()[:16] == PINNED[options]


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--near answer.h5 --active 0.3", "--active 0.3 does not apply to --near"),
        ("--preset singular", "(with --preset singular) does not apply to plant"),
        ("--linking-rows 2", "needs --copies"),
        ("--copies 2 --linking-rows 5", "of the 4 variables"),
        ("--copies 1e12", "250000000000 at most"),
        ("--copies 0", "--copies is '0'"),
        ("--lambda short.txt", "needs --near"),
        ("--near short.txt", "has length 3"),
        ("--near nan.h5", "NaN"),
        ("--near negated.txt", "opposite sign convention"),
        ("--near infeasible.h5", "it says infeasible"),
        ("--near absent.txt", "absent.txt"),
    ],
)
def test_bad_options_are_refused_by_name(model, answer, tmp_path, options, cause):
    found = qpforge.load_solution(answer)
    np.savetxt(tmp_path / "short.txt", found.x[:3])
    with h5py.File(tmp_path / "nan.h5", "w") as file:
        file["solution/x"] = found.x * np.nan
    np.savetxt(tmp_path / "negated.txt", np.r_[found.x, -found.lam, -found.z])
    qpforge.save(tmp_path / "infeasible.h5", qpforge.Solution(status="infeasible"))
    assert cause in run("plant", model, *options.split(), "-o", "twin.h5", cwd=tmp_path, status=2).stderr
    assert not list(tmp_path.glob("twin.h5*"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("wheat barley 0.1", "wheat barley 0.35", "Q is not convex"),
        ("soy soy 0.7", "soy soy -1e-30", "Q is not convex"),
        ("soy soy 0.7", "soy water 1e-9", "Q is not convex"),
        ("LO bound wheat 0.1", "LO bound water 4", "cross"),
    ],
)
def test_a_problem_with_no_provable_optimum_is_refused(model, tmp_path, old, new, cause):
    model.write_text(MODEL.replace(old, new))
    assert cause in run("plant", model, "--round", "-o", tmp_path / "twin.h5", ranks=2, status=2).stderr


def test_no_input_is_overwritten(model, answer):
    before = model.read_bytes(), answer.read_bytes()
    for output in (model, answer):
        assert "overwrite the input" in run("plant", model, "--near", answer, "-o", output, "--force", status=2).stderr
    assert (model.read_bytes(), answer.read_bytes()) == before


def test_the_options_of_plant_need_a_problem(tmp_path):
    assert "needs a problem" in run("generate", "-n", 5, "--copies", 2, "-o", tmp_path / "a.h5", status=2).stderr


def test_verify_refuses_an_error_bound_that_the_residuals_exceed(model):
    twin = qpforge.plant(model, copies=30)
    assert qpforge.verify(twin)
    twin.solution.objective_error_bound = 1e-20
    assert "objective error bound" in qpforge.verify(twin).failures
