"""A Generator, and what the package returns, in other processes."""

import copy
import multiprocessing
import pickle
import sys
from operator import methodcaller

import numpy as np
import pytest

import qpforge
from support.commands import call
from support.own_problem import write_model

pytestmark = pytest.mark.filterwarnings("ignore:exact residuals would need", "ignore:the data moved")

RECIPES = {
    "family": {"family": "control", "horizon": 20, "step": 3},
    "arrays": {"n": 4, "m": 2, "x": [1, 0.1, 2, 3], "lam": "[0, 2]", "eigenvalues": np.arange(1.0, 5)},
    "vector file": {"n": 4, "x": "x.txt"},
    "config": {"config": "recipe.cfg"},
    "problem": {"problem": "model.qps", "copies": 5, "round": True},
    "near": {"problem": "model.qps", "near": "x.txt"},
}
ALL_ROWS = [methodcaller("variables", slice(None)), methodcaller("constraints", slice(None))]


@pytest.fixture(autouse=True)
def in_a_folder_of_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_model(tmp_path / "model.qps")
    (tmp_path / "x.txt").write_text("1 2 3 3.3")
    (tmp_path / "recipe.cfg").write_text("n = 4\nx = x.txt\n")


def numbers_in(rows):
    return {name: np.asarray(part.toarray() if name in "QA" else part).tolist() for name, part in vars(rows).items()}


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_in_another_folder_gives_the_same_rows(method, monkeypatch):
    generators = {name: qpforge.Generator(**recipe) for name, recipe in RECIPES.items()}
    monkeypatch.chdir("/")
    with multiprocessing.get_context(method).Pool(1) as pool:
        for name, generator in generators.items():
            for rows_of in ALL_ROWS:
                there = pool.apply_async(rows_of, [generator]).get(timeout=60)
                assert numbers_in(there) == numbers_in(rows_of(generator)), name


@pytest.mark.parametrize(("name", "option"), [("vector file", "x"), ("config", "x"), ("near", "near")])
def test_a_changed_file_is_an_error_of_the_task(tmp_path, name, option):
    generator = qpforge.Generator(**RECIPES[name])
    (tmp_path / "x.txt").write_text("1 2 3.5 3.3")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        with pytest.raises(qpforge.InputError, match=f"has changed; the recipes differ in {option}$"):
            pool.apply_async(ALL_ROWS[0], [generator]).get(timeout=60)
        (tmp_path / "x.txt").unlink()
        with pytest.raises(qpforge.InputError, match=r"x\.txt"):
            pool.apply_async(ALL_ROWS[0], [generator]).get(timeout=60)


def test_a_pickle_is_small_and_can_be_pickled_again():
    generator = qpforge.Generator(n=1e12, seed=5)
    pickled = pickle.dumps(generator)
    again = copy.deepcopy(pickle.loads(pickled))
    assert len(pickled) < 2000
    assert (again.n, again.claims, again.blocks) == (generator.n, generator.claims, generator.blocks)
    assert (again.variables(range(9)).p == generator.variables(range(9)).p).all()


def test_results_can_be_pickled():
    qp = qpforge.generate(n=9, family="pde", path="a.h5")
    results = [qp, qpforge.solve(qp), qpforge.check(qp, qp.solution), qpforge.verify(qp), qpforge.info("a.h5")]
    for result in [*results, qpforge.plan(n=9), qpforge.plant("model.qps"), qpforge.ResourceError("full")]:
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize(
    "recipe", [{"n": 1e9}, {"n": 200_000, "x": "long.npy"}, {"problem": "model.qps", "copies": 1e6}], ids=str
)
def test_a_child_that_is_forked_beside_a_thread_gets_the_same_rows(recipe):
    """The thread is using the generator at nearly every fork. No child may need the recipe's files."""
    np.save("long.npy", np.arange(200_000.0) % 7)
    script = f"""if True:
        import os, signal, threading, time, qpforge
        generator = qpforge.Generator(**{recipe})
        os.remove("long.npy"), os.remove("model.qps")
        def numbers():
            rows = generator.variables(range(5000, 6000)), generator.constraints(range(1000))
            return [part.tobytes() for part in (rows[0].Q.data, rows[0].p, rows[1].A.indices, rows[1].b)]
        def work():
            while True: generator.variables(range(200_000))
        def fork_beside_a_thread(generations):
            threading.Thread(target=work, daemon=True).start()
            for _ in range(3):
                time.sleep(0.01)
                if not (child := os.fork()):
                    signal.alarm(60)
                    same = numbers() == expected
                    if generations > 1: fork_beside_a_thread(generations - 1)
                    os._exit(5 if same else 6)
                assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 5
        expected = numbers()
        fork_beside_a_thread(2)
        print("all the same")"""
    assert call(sys.executable, "-c", script) == "all the same\n"
