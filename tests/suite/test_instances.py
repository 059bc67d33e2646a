"""What the suite promises of its instances."""

import hashlib
import json
import re

import pytest

from support.program import ROOT, generate, run, run_json

FAMILIES = {"control", "pde", "obstacle", "shape", "portfolio", "lasso", "network", "transport", "svm", "energy"}


@pytest.fixture(scope="module")
def suite():
    return run_json("suite")


def tier(suite, name):
    return [one for one in suite if one["tier"] == name]


def test_the_released_instances_have_not_changed(suite):
    """An instance that has no pinned figures may get them, so the digest covers the definitions alone."""
    definitions = [[one[key] for key in ("name", "recipe", "n", "m", "nonzeros", "status")] for one in suite]
    assert hashlib.sha256(json.dumps(definitions).encode()).hexdigest()[:16] == "87c1a6c14840e750"


def test_the_tiers_have_their_sizes(suite):
    assert len({one["name"] for one in suite}) == len({one["recipe"] for one in suite}) == len(suite)
    assert all(one["name"].startswith(one["tier"] + "-") for one in suite) and len(tier(suite, "small")) >= 40
    ranges = {"tiny": ("n", 90, 110), "small": ("n", 1e3, 1e4), "medium": ("nonzeros", 1e6, 1e7)}
    ranges |= {"large": ("nonzeros", 1e8, 1e9), "huge": ("nonzeros", 1e10, 1e12)}
    for name, (size, least, most) in ranges.items():
        assert all(least <= one[size] <= most for one in tier(suite, name))
    assert max(one["nonzeros"] for one in suite) > 1e11
    nonzeros = {one["name"]: one["nonzeros"] for one in suite}
    for matrix in "qa":
        assert 0.999 * 2**31 < nonzeros[f"limits-{matrix}-below"] < 2**31 < nonzeros[f"limits-{matrix}-above"] < 2.15e9


def test_small_has_every_kind_of_problem(suite):
    recipes = " ".join(one["recipe"] for one in tier(suite, "small"))
    assert set(re.findall(r"--family (\w+)", recipes)) == FAMILIES
    for words in "--linear", "--refine", "--preset degenerate", "--method cholesky", "--spectrum", "infeasible":
        assert words in recipes


@pytest.mark.every_build
@pytest.mark.parametrize(("name", "ranks"), [("tiny", 3), ("small", None)])
def test_the_pinned_figures_are_those_of_the_recipes(suite, name, ranks):
    assert all("checksum" in one and ("objective" in one) == (one["status"] == "optimal") for one in tier(suite, name))
    assert run_json("suite", "--tier", name, "--recompute", ranks=ranks) == tier(suite, name)


@pytest.mark.release
@pytest.mark.parametrize("name", ["medium", "large"])
def test_so_are_those_of_the_larger_tiers(suite, name):
    assert run_json("suite", "--tier", name, "--recompute", ranks=2, timeout=280) == tier(suite, name)


@pytest.mark.parametrize("name", ["tiny", "small", pytest.param("medium", marks=pytest.mark.release)])
def test_every_instance_is_exact_and_is_recognised(suite, name, tmp_path):
    run("suite", "--tier", name, "--format", "h5", "-o", tmp_path)
    for one in tier(suite, name):
        path = tmp_path / f"{one['name']}.h5"
        facts, verified = run_json("info", path), run_json("verify", path)
        assert facts["exact"] and facts.get("objective") == one.get("objective"), one["name"]
        assert verified["instance"] == one["name"]
        path.unlink()


def test_an_instance_is_the_file_of_its_recipe_on_any_number_of_ranks(suite, tmp_path):
    recipe = next(one["recipe"] for one in suite if one["name"] == "small-lasso-lp")
    named = generate(tmp_path / "named.h5", "--instance small-lasso-lp", ranks=3)
    assert named.read_bytes() == generate(tmp_path / "recipe.h5", recipe).read_bytes()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--instance small-laso", "small-lasso"),
        ("--instance tiny-svm --seed 2", "--seed does not apply to --instance tiny-svm"),
        ("--instance tiny-control --horizon 9", "--horizon does not apply"),
    ],
)
def test_an_instance_cannot_be_varied(options, cause, tmp_path):
    assert cause in run("generate", "-o", tmp_path / "a.h5", *options.split(), status=2).stderr


def test_the_citation_has_the_version_of_the_project():
    version = re.search(r"project\(qpforge VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
