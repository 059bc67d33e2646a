"""What `info` and `verify` say of a cast to float32, against NumPy's cast."""

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

import qpforge
from support import planted
from support.own_problem import write_model
from support.program import generate, run, run_json

DATA = ["/Q/data", "/A/data", "/p", "/b", "/b_lower", "/lb", "/ub"]
ANSWER = ["/solution/x", "/solution/lambda", "/solution/z", "/solution/ray"]
EXACT = {"exact": True, "first_inexact": None}
LARGEST = float(np.finfo(np.float32).max)


def inexact_in(name):
    return {"exact": False, "first_inexact": name}


def by_numpy(path):
    with h5py.File(path) as file:
        numbers = {name: file[name][:] for name in DATA + ANSWER if name in file}
        if "/b_lower" in numbers:
            numbers["/b_lower"] = numbers["/b_lower"][file.attrs["equalities"] :]

    def cast(names):
        with np.errstate(over="ignore"):
            changed = [name for name in names if (numbers[name].astype(np.float32) != numbers[name]).any()]
        return inexact_in(changed[0]) if changed else EXACT

    data, answer = ([name for name in names if name in numbers] for names in (DATA, ANSWER))
    return {"data": cast(data), "answer": cast(answer) if answer else None}


def as_json(found):
    return {"data": vars(found.data), "answer": None if found.answer is None else vars(found.answer)}


def agreed(path, **how):
    """Assert that both commands and both functions find what NumPy finds, and return that."""
    expected = by_numpy(path)
    assert run_json("verify", path, status=None, **how)["single_precision"] == expected
    assert run_json("info", path)["single_precision"] == expected
    assert as_json(qpforge.verify(path).single_precision) == expected
    assert as_json(qpforge.info(path).single_precision) == expected
    return expected


def change(path, name, index, value):
    with h5py.File(path, "r+") as file:
        file[name][index] = value


@pytest.mark.parametrize("difficulty", [1, 3, 5])
@pytest.mark.parametrize("family", qpforge.FAMILIES)
def test_the_families(tmp_path, family, difficulty):
    path = tmp_path / "a.h5"
    qp = qpforge.generate(n=600, family=family, difficulty=difficulty, path=path)
    assert as_json(qpforge.verify(qp).single_precision) == agreed(path)


@pytest.mark.parametrize(
    "recipe",
    [
        "-n 300 --optimum real",
        "-n 300 --preset infeasible",
        "-n 300 --preset unbounded",
        "-n 1e5 --family obstacle --difficulty 5",  # This size takes the shortcut for stationarity.
        "-n 1e5 --family lasso",
    ],
)
def test_each_way_through_verify(tmp_path, recipe):
    assert agreed(generate(tmp_path / "a.h5", recipe), ranks=2)["answer"]


@pytest.mark.sanitized
@pytest.mark.parametrize("name", DATA + ANSWER[:3])
def test_one_entry_is_found_on_whichever_rank_reads_it(tmp_path, name):
    path = planted.write(tmp_path / "a.h5", planted.two_sided(planted.optimal(20_000, 20_000)))
    for index, ranks in (4, 2), (17_001, 3), (-1, None):
        with h5py.File(path) as file:
            before = file[name][index] if name in file else 0.0
        change(path, name, index, before + 0.1 if np.isfinite(before) else 0.1)
        assert agreed(path, ranks=ranks) == {"data": EXACT, "answer": EXACT} | {
            "data" if name in DATA else "answer": inexact_in(name)
        }
        change(path, name, index, before)


@pytest.mark.parametrize("make", [planted.infeasible, planted.unbounded])
def test_a_ray_is_an_answer_and_its_cast_is_no_check(tmp_path, make):
    qp = make()
    qp.ray = qp.ray * (1 + 2.0**-30)
    path = planted.write(tmp_path / "a.h5", qp)
    assert agreed(path, ranks=3) == {"data": EXACT, "answer": inexact_in("/solution/ray")}
    assert "In float32: data exact; answer not exact, first in /solution/ray\n" in run("verify", path).stdout
    assert "in float32    data exact; answer not exact, first in /solution/ray\n" in run("info", path).stdout


def test_the_first_dataset_is_named(tmp_path):
    path = planted.write(tmp_path / "a.h5", planted.two_sided(planted.optimal()))
    for part, names in ("data", DATA), ("answer", ANSWER[:3]):
        for name in reversed(names):
            change(path, name, -1, 0.1)
            assert agreed(path)[part] == inexact_in(name)


@pytest.mark.sanitized
@pytest.mark.every_build
@pytest.mark.parametrize("instructions", ["baseline", "avx2", "avx512"])
def test_the_edges_of_float32(tmp_path, instructions):
    kept = [-0.0, 2.0**24, 1 + 2.0**-23, LARGEST, np.inf, 2.0**-126, 2.0**-149, 3 * 2.0**-149]
    changed = [2.0**24 + 1, 1 + 2.0**-52, np.nextafter(LARGEST, np.inf), 2.0**128, 1e300, 1.5 * 2.0**-149, 5e-324]
    qp = planted.unsolved(sp.identity(101))
    for value in kept + changed:
        qp.ub = np.where(np.arange(101) == 37, value, 1.0)
        path = planted.write(tmp_path / "a.h5", qp)
        expected = {"data": EXACT if value in kept else inexact_in("/ub"), "answer": None}
        assert by_numpy(path) == expected
        assert run_json("verify", path, env={"QPFORGE_SIMD": instructions})["single_precision"] == expected


@pytest.mark.parametrize(("option", "data"), [("", EXACT), ("1e10", EXACT), ("1e20", inexact_in("/lb"))])
def test_a_stand_in_for_infinity_is_a_number_like_any_other(tmp_path, option, data):
    recipe = "-n 50 --rotations 0 --eig-max 1 --bounds 50%" + (option and f" --infinity {option}")
    assert agreed(generate(tmp_path / "a.h5", recipe))["data"] == data


def test_numbers_that_no_solver_gets_do_not_count(tmp_path):
    qp = planted.two_sided(planted.optimal(40, 20_000, equalities=17_000))
    qp.b_lower[:17_000:2], qp.eigenvalues, qp.claims["objective"] = 0.1, np.full(40, 0.1), 0.1
    assert agreed(planted.write(tmp_path / "a.h5", qp), ranks=3) == {"data": EXACT, "answer": EXACT}


def test_another_format(tmp_path):
    path = write_model(tmp_path / "a.qps")
    for command in "info", "verify":
        assert run_json(command, path)["single_precision"] == {"data": inexact_in("/Q/data"), "answer": None}
        assert "data not exact, first in /Q/data\n" in run(command, path).stdout


def test_a_cast_in_python_is_true_only_if_it_is_exact():
    found = qpforge.verify(qpforge.generate(n=50)).single_precision
    assert not found.data and found.answer


@pytest.mark.parametrize(("m", "is_known"), [(4_999_998, True), (4_999_999, False)])
def test_info_leaves_a_large_file_to_verify(tmp_path, m, is_known):
    qp = planted.unsolved(np.eye(1), sp.csr_matrix((m, 1)))
    path = planted.write(tmp_path / "a.h5", qp, compression="gzip")
    found = {"data": EXACT, "answer": None}
    assert run_json("verify", path)["single_precision"] == found
    assert run_json("info", path)["single_precision"] == (found if is_known else None)
    assert (qpforge.info(path).single_precision is not None) == is_known
    assert ("not known: 'qpforge verify'" not in run("info", path).stdout) == is_known


def test_verify_says_nothing_of_a_malformed_instance(tmp_path):
    path = planted.write(tmp_path / "a.h5", planted.optimal())
    change(path, "/A/indices", 3, 1000)
    assert run_json("verify", path, status=1)["single_precision"] is None
    assert qpforge.verify(path).single_precision is None


def test_info_still_shows_a_file_with_a_damaged_chunk(tmp_path):
    path = planted.write(tmp_path / "a.h5", planted.unsolved(np.eye(9)), compression="gzip")
    with h5py.File(path, "r+") as file:
        file["p"].id.write_direct_chunk((0,), b"not gzip")
    info = run_json("info", path)
    assert (info["n"], info["single_precision"]) == (9, None)
    assert "cannot read /p" in run("verify", path, status=2).stderr
