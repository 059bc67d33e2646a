"""qpforge.generate, Generator and plan."""

import copy
import hashlib
import json
import pickle
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from operator import attrgetter

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import qpforge
from qpforge.recipe import Recipe
from support.program import PROGRAM, ROOT, generate, run_json

PINNED = json.loads((ROOT / "tests/model/pinned.json").read_text())
RECIPES = [
    {"n": 1},
    {"n": 40, "preset": "box"},
    {"n": 40, "preset": "infeasible"},
    {"n": 40, "preset": "unbounded"},
    {"n": 40, "preset": "dense-row", "cost_decades": -3, "equalities": "25%", "shuffle": True},
    {"n": 4, "m": 2, "x": [0.1, -1, 2, 0], "lam": [3, 0], "eigenvalues": range(1, 5)},
    {"n": 90, "family": "control", "difficulty": 2},
    {"n": 90, "family": "portfolio", "status": "infeasible"},
]


def datasets_of(qp):
    found = {name: getattr(qp, name) for name in ("p", "b", "b_lower", "lb", "ub", "eigenvalues")}
    found |= {f"solution/{name}": getattr(qp.solution, name) for name in ("x", "z", "ray")}
    found["solution/lambda"] = qp.solution.lam
    for name, matrix in (("Q", qp.Q), ("A", qp.A)):
        found |= {
            f"{name}/data": matrix.data,
            f"{name}/indices": matrix.indices,
            f"{name}/indptr": matrix.indptr.astype(np.int64),
        }
    return {name: values.tobytes() for name, values in sorted(found.items()) if values is not None}


def all_of(qp):
    facts = attrgetter("equalities", "objective_constant", "blocks", "claims", "partial", "n", "m")
    answer = attrgetter("status", "objective", "exact", "primal_unique", "dual_unique")
    return datasets_of(qp), facts(qp), answer(qp.solution)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("recipe", PINNED)
def test_memory_holds_the_pinned_bits(recipe):
    keywords = {name: value or True for name, value in Recipe.parse(recipe.split()).options.items()}
    contents = b"".join(name.encode() + data for name, data in datasets_of(qpforge.generate(**keywords)).items())
    assert hashlib.sha256(contents).hexdigest()[:16] == PINNED[recipe]


@pytest.mark.parametrize("recipe", RECIPES, ids=str)
def test_memory_file_command_and_stored_recipe_all_give_one_instance(recipe, tmp_path):
    qp = qpforge.generate(**recipe)
    subprocess.run([PROGRAM, *shlex.split(qp.command("by command.h5"))[1:]], cwd=tmp_path, check=True, timeout=60)
    loaded = qpforge.load(tmp_path / "by command.h5")
    assert all_of(qp) == all_of(loaded) == all_of(qpforge.generate(path=tmp_path / "a.h5", **recipe))
    assert (tmp_path / "a.h5").read_bytes() == (tmp_path / "by command.h5").read_bytes()
    for stored in (loaded.recipe, qpforge.info(tmp_path / "a.h5").recipe):
        assert all_of(qpforge.generate(**stored)) == all_of(qp)
    assert all_of(pickle.loads(pickle.dumps(qp))) == all_of(copy.deepcopy(qp)) == all_of(qp)


def test_keywords_give_the_same_bytes_as_options(tmp_path):
    qpforge.generate(path=tmp_path / "a.h5", n=1e2, preset="box", eig_max=np.float64(1e4), shuffle=True, rank=None)
    generate(tmp_path / "b.h5", "-n 100 --preset box --eig-max 1e4 --shuffle")
    assert (tmp_path / "a.h5").read_bytes() == (tmp_path / "b.h5").read_bytes()
    with pytest.raises(qpforge.InputError, match="exists"):
        qpforge.generate(path=tmp_path / "a.h5", n=5)
    qpforge.generate(path=tmp_path / "a.h5", n=5, force=True, no_verify=True, json=True, **{"wide-indices": True})
    assert (tmp_path / "a.h5").read_bytes() == generate(tmp_path / "c.h5", "-n 5 --wide-indices").read_bytes()


def test_arrays_become_the_optimum_and_the_spectrum():
    qp = qpforge.generate(n=4, m=2, x=[[0.5], [-1], [2], [0]], lam=np.array([3, 0]), eigenvalues=range(1, 5))
    assert_array_equal(qp.solution.x, [0.5, -1, 2, 0])
    assert_array_equal(qp.solution.lam, [3, 0])
    assert_allclose(np.linalg.eigvalsh(qp.Q.toarray()), [1, 2, 3, 4])
    assert_allclose(qp.Q @ qp.solution.x + qp.p + qp.A.T @ qp.solution.lam, 0, atol=1e-14)


def test_keywords_win_over_a_config_file_which_is_never_overwritten(tmp_path):
    config = tmp_path / "caf\udce9.cfg"  # A name that is not UTF-8.
    config.write_text("n = 3\nseed = 5\nx = missing.txt\nlambda = y.txt\n")
    (tmp_path / "y.txt").write_text("2\n")
    qp = qpforge.generate(config=config, seed=6, x=[1, 2, 3])
    assert all_of(qp) == all_of(qpforge.generate(n=3, seed=6, x="[1, 2, 3]", **{"lambda": tmp_path / "y.txt"}))
    with pytest.raises(qpforge.InputError, match="overwrite the input"):
        qpforge.generate(config=config, x=[1, 2, 3], path=config, force=True)
    with pytest.raises(qpforge.InputError, match=r"missing\.txt"):
        qpforge.generate(config=config)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"eigmax": 5}, "did you mean eig_max, the command's --eig-max"),
        ({"seed": -1}, "--seed is '-1'"),
        ({"m": 2.5}, "whole number"),
        ({"m": True}, "m is not a switch"),
        ({"m": [1, 2]}, "takes one value"),
        ({"x": [1, np.nan, 3, 4]}, "entry 2 of --x is nan"),
        ({"x": [1j] * 4}, "real numbers"),
        ({"x": np.ones((2, 2))}, "must be a vector"),
        ({"x": []}, "0 entries"),
        ({"lam": [-1, 0]}, "lambda"),
        ({"horizon": 3}, "belongs to control"),
    ],
    ids=str,
)
def test_a_bad_keyword_is_named(keywords, message):
    with pytest.raises(qpforge.InputError, match=message):
        qpforge.generate(n=4, **keywords)


def test_more_than_the_memory_is_refused():
    with pytest.raises(qpforge.Error, match="of memory"):
        qpforge.generate(n=1e12)
    with pytest.raises(qpforge.ResourceError, match="of memory"):
        qpforge.Generator(n=1e12, family="portfolio").constraints(range(2))


@pytest.mark.parametrize("make", [qpforge.generate, qpforge.Generator])
def test_warnings_point_at_the_caller(make):
    with pytest.warns(UserWarning, match="alpha") as caught:
        make(n=1000, method="cholesky", alpha=1)
    assert caught[0].filename == __file__


def test_arrays_are_the_generators_own_and_outlive_it():
    qp = qpforge.generate(n=500)
    arrays = [qp.Q.data, qp.Q.indices, qp.Q.indptr, qp.A.data, qp.A.indices, qp.p, qp.solution.x]
    for array in arrays:
        while isinstance(array.base, np.ndarray):
            array = array.base
        assert not array.flags.owndata and array.flags.writeable
    assert qp.Q.indices.dtype == qp.Q.indptr.dtype == np.int32
    before = [array.copy() for array in arrays]
    del qp
    qpforge.generate(n=500, seed=2)
    assert all(map(np.array_equal, arrays, before))


@pytest.mark.parametrize("recipe", RECIPES, ids=str)
def test_ranges_from_several_threads_make_up_the_whole(recipe):
    whole, generator = qpforge.generate(**recipe), qpforge.Generator(**recipe)
    cuts = [slice(0, 7), slice(7, 7), range(7, 30), slice(30, None)]
    with ThreadPoolExecutor(4) as pool:
        variables, constraints = list(pool.map(generator.variables, cuts)), list(pool.map(generator.constraints, cuts))
    assert (sp.vstack([part.Q for part in variables]) != whole.Q).nnz == 0
    assert (sp.vstack([part.A for part in constraints]) != whole.A).nnz == 0
    expected = vars(whole) | vars(whole.solution)
    for parts, names in (
        (variables, "p lb ub eigenvalues x z"),
        (constraints, "b b_lower lam"),
        (variables + constraints, "ray"),
    ):
        for name in names.split():
            pieces = [piece for part in parts if (piece := getattr(part, name)) is not None]
            assert_array_equal(np.concatenate(pieces) if pieces else None, expected[name], name)
    assert (generator.status, generator.claims, generator.blocks) == (whole.solution.status, whole.claims, whole.blocks)
    if generator.status == "optimal":
        assert sum(part.objective for part in variables) == pytest.approx(whole.solution.objective)
    else:
        assert variables[0].objective is None


def test_rows_of_an_instance_that_no_memory_holds():
    generator = qpforge.Generator(n=1e12)
    part = generator.variables(range(generator.n - 5, generator.n))
    assert part.Q.shape == (5, 10**12) and part.Q.indices.max() > 2**32
    column = int(part.Q.indices[0])
    assert generator.variables(range(column, column + 1)).Q[0, generator.n - 5] == part.Q.data[0]
    with pytest.raises(qpforge.InputError, match="step 1"):
        generator.constraints(range(0, 9, 2))


def test_plan_is_the_commands():
    printed = run_json("plan", "-n", "1e9", "--family", "pde", "--ranks", 64, "--disk-rate", 5)
    planned = asdict(qpforge.plan(n=1e9, family="pde", mpi_ranks=64, disk_rate=5))
    assert planned == asdict(qpforge.plan(n=1e9, family="pde", ranks=64, disk_rate=5))
    assert list(planned.pop("overflows")) == printed["overflows"] != []
    assert planned == pytest.approx({name: printed[name] for name in planned})
    with pytest.raises(qpforge.InputError, match="ranks is 0"):
        qpforge.plan(n=10, ranks=0)


def test_the_older_names_of_the_row_lengths_still_work():
    older = qpforge.generate(n=50, row_nnz=2, nnz_per_row=3)
    newer = qpforge.generate(n=50, a_nnz_per_row=2, q_nnz_per_row=3)
    assert (older.Q != newer.Q).nnz == (older.A != newer.A).nnz == 0
    assert newer.A.nnz < qpforge.generate(n=50).A.nnz
