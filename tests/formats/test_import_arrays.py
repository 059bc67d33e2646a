"""The layouts of .mat and .npz files."""

import gzip
import io
import os
import struct
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from formats.test_import_qps import INF, numbers
from support.program import run, run_json

H, COST = np.array([[2.0, 1], [1, 4]]), np.array([-6.0, -4])
EQUAL, UNEQUAL = np.array([[1.0, -1]]), np.array([[1.0, 2], [0, 3], [5, 0]])
B, UPPER, NO_LOWER = np.array([1.0]), np.array([3.0, 4, 5]), np.full(3, -INF)
LB, UB = np.array([0, -INF]), np.array([INF, 7])
ALL_ROWS, ALL_LOWER, ALL_UPPER = np.vstack([EQUAL, UNEQUAL]), np.r_[B, NO_LOWER], np.r_[B, UPPER]
EXPECTED = [*(part.tolist() for part in (H, ALL_ROWS, COST, ALL_LOWER, ALL_UPPER, LB, UB)), 0]
EMPTY = np.zeros((0, 0))

QPSOLVERS = {"P": H, "q": COST, "G": UNEQUAL, "h": UPPER, "A": EQUAL, "b": B, "lb": LB, "ub": UB}
QUADPROG = {"H": H, "f": COST, "A": UNEQUAL, "b": UPPER, "Aeq": EQUAL, "beq": B, "lb": LB, "ub": UB}
QPOASES = {"H": H, "g": COST, "A": ALL_ROWS, "lbA": ALL_LOWER, "ubA": ALL_UPPER, "lb": [0, -1e20], "ub": UB}
PIQP = {"P": H, "c": COST, "A": EQUAL, "b": B, "G": UNEQUAL}
OSQP = {"P": H, "q": COST, "A": ALL_ROWS, "l": ALL_LOWER, "u": ALL_UPPER}
LAYOUTS = {
    "qpsolvers": QPSOLVERS,
    "quadprog": QUADPROG,
    "qpoases": QPOASES,
    "piqp": PIQP | {"h_l": NO_LOWER, "h_u": UPPER, "x_l": LB, "x_u": [1.7e308, 7]},
    "older piqp, upper triangle": PIQP | {"P": np.triu(H), "h": UPPER, "x_lb": LB, "x_ub": UB},
    "proxqp": {
        "H": H,
        "g": COST,
        "A": EQUAL,
        "b": B,
        "C": UNEQUAL,
        "l": NO_LOWER,
        "u": UPPER,
        "l_box": LB,
        "u_box": UB,
    },
    "l and u beside lb and ub": OSQP | {"lb": LB, "ub": UB},
    "l and u beside G and h": OSQP | {"A": EQUAL, "l": B, "u": B, "G": UNEQUAL, "h": UPPER, "lb": LB, "ub": UB},
    "bounds in A and beside it": OSQP
    | {"A": np.vstack([ALL_ROWS, np.eye(2)]), "l": np.r_[ALL_LOWER, LB], "u": np.r_[ALL_UPPER, INF, 9], "ub": UB},
}


def mat(arrays, **options):
    scipy.io.savemat(file := io.BytesIO(), arrays, **options)
    return file.getvalue()


def npz(arrays, save=np.savez):
    save(file := io.BytesIO(), **arrays)
    return file.getvalue()


def sparse(arrays):
    return {name: sp.csc_array(value) if np.ndim(value) == 2 else value for name, value in arrays.items()}


def without(arrays, *names):
    return {name: value for name, value in arrays.items() if name not in names}


CONTAINERS = {
    "sparse mat": lambda arrays: mat(sparse(arrays), oned_as="column", do_compression=True),
    "struct": lambda arrays: mat({"problem": arrays | {"solver": "quadprog", "x0": EMPTY, "options": {"a": 1}}}),
    "npz": npz,
}
RARE_CONTAINERS = {
    "version 4": lambda arrays: mat(arrays, format="4"),
    "sparse version 4": lambda arrays: mat(sparse(arrays), format="4"),
    "mat with gzip": lambda arrays: gzip.compress(mat(arrays)),
    "compressed npz": lambda arrays: npz(arrays, np.savez_compressed),
    "big-endian columns": lambda arrays: npz({k: np.asfortranarray(v, ">f4") for k, v in arrays.items()}),
}


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_problem(imported, layout, container):
    qp = imported(CONTAINERS[container](LAYOUTS[layout]))
    assert numbers(qp) == EXPECTED and qp.equalities == 1


@pytest.mark.sanitized
@pytest.mark.parametrize("container", RARE_CONTAINERS)
def test_every_container_gives_the_same_problem(imported, container):
    assert numbers(imported(RARE_CONTAINERS[container](QPSOLVERS))) == EXPECTED


def test_qpoases_own_dump_has_headers_of_64_bits(imported):
    columns = {name: np.array(value, float).reshape(len(value), -1) for name, value in QPOASES.items()}
    parts = [
        struct.pack("<5q", 0, *value.shape, 0, len(name) + 1) + name.encode() + b"\0" + value.tobytes("F")
        for name, value in columns.items()
    ]
    assert numbers(imported(b"".join(parts))) == EXPECTED


def test_of_a_sequence_the_first_problem_is_read(imported):
    arrays = QPOASES | {name: np.c_[QPOASES[name], np.ones((len(QPOASES[name]), 2))] for name in ("g", "ubA", "lb")}
    assert numbers(imported(mat(arrays), "each of 3 problems")) == EXPECTED


def test_absent_parts_are_none_or_empty(imported, tmp_path):
    qp = imported(npz(QPSOLVERS | {"G": UNEQUAL[0], "h": 3, "A": None, "b": None, "lb": None, "ub": None}))
    assert (qp.A.toarray().tolist(), qp.b.tolist(), qp.equalities, qp.lb) == ([[1, 2]], [3], 0, None)
    assert run_json("info", tmp_path / "given")["format"] == "npz"
    qp = imported(mat(QUADPROG | {"H": EMPTY, "A": EMPTY, "b": EMPTY, "lb": EMPTY}))
    assert (qp.Q.nnz, qp.m, qp.equalities, qp.lb.tolist()) == (0, 1, 1, [-INF, -INF])
    assert imported(mat({"H": H, "f": EMPTY})).p.tolist() == [0, 0]
    assert imported(mat(without(QUADPROG, "H"))).Q.nnz == 0


def test_what_is_left_out_is_named(imported):
    others = {"Aeq2": EQUAL, "cells": np.array([1, "a"], object), "sense": "max", "title": "a", "x0": COST, "n": 2}
    assert numbers(imported(mat(QUADPROG | others | {"s": {"b": 1}}), "left out: Aeq2, cells, s.b, sense")) == EXPECTED
    assert numbers(imported(npz(QPSOLVERS | {"offset": 3}), "left out: offset")) == EXPECTED


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("arrays", "words"),
    [
        (without(QPSOLVERS, "h"), "G lacks its sides"),
        (without(QPSOLVERS, "G"), "h lacks its matrix"),
        (without(QUADPROG, "beq"), "Aeq lacks its sides"),
        (OSQP | {"b": ALL_UPPER}, "A has more than one of b, l and u"),
        ({"H": H, "c": COST, "A": EQUAL, "b": B}, "could mean A x = b or A x <= b"),
        (QUADPROG | {"g": COST}, "both H with f and H with g could be the objective"),
        (QUADPROG | {"intcon": [1]}, "integer variables are not supported"),
        (QUADPROG | {"H": np.triu(H)}, "Q is not symmetric"),
        (QUADPROG | {"Aeq": np.ones((1, 3))}, "Aeq is 1 x 3, but must be 1 x 2"),
        (QUADPROG | {"beq": [INF]}, "beq(1) is inf"),
        (QUADPROG | {"lb": [0, np.nan]}, "lb(2) is nan"),
        (QUADPROG | {"A": np.ones((3, 2, 2))}, "A is not a matrix of real numbers"),
        (QUADPROG | {"lb": "none"}, "lb is not a matrix of real numbers"),
        ({"At": H, "K": 1}, "no problem in a known layout"),
    ],
)
@pytest.mark.parametrize("save", [mat, npz])
def test_faulty_arrays_are_refused(refusal, save, arrays, words):
    assert words in refusal(save(arrays))


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_a_pickle_is_neither_run_nor_taken_for_an_absent_part(refusal, tmp_path):
    for value in sp.csc_array(UNEQUAL), Trap(tmp_path / "made"), {"a": None}:
        (pickled := np.empty((), object))[()] = value
        assert "G is a pickled object" in refusal(npz(QPSOLVERS | {"G": pickled}))
    assert "lb is a pickled object" in refusal(npz(QPSOLVERS | {"lb": [0, None]}))
    assert not (tmp_path / "made").exists()


@pytest.mark.sanitized
def test_a_damaged_npz_is_refused(refusal):
    whole = npz(QPSOLVERS)
    assert "cut short or damaged" in refusal(whole[:-30])
    assert "damaged: CRC error" in refusal(whole.replace(H.tobytes(), (2 * H).tobytes()))
    assert "damaged" in refusal(whole.replace(b"(2, 2)", b"(9, 9)"))


def test_a_bomb_is_refused_before_it_is_unpacked(refusal):
    def archive(shape, size=None):
        np.lib.format.write_array_header_1_0(
            start := io.BytesIO(), {"descr": "<f8", "fortran_order": False, "shape": shape}
        )
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as members:
            members.writestr("P.npy", start.getvalue() + bytes(1 << 20))
            members.filelist[0].file_size = size or members.filelist[0].file_size
        return file.getvalue()

    assert "P does not have the entries of its shape" in refusal(archive((10**5, 10**5)))
    assert "P claims more than it can hold" in refusal(archive((10**5, 10**5), 8 * 10**10 + 128))
    assert "over 100 times its size" in refusal(gzip.compress(mat(QUADPROG)) + gzip.compress(bytes(1 << 24)) * 100)


def test_bounds_beside_two_sided_rows_change_the_optimum(tmp_path):
    arrays = {"P": 2 * np.eye(2), "q": COST, "A": [[1, 1]], "l": -INF, "u": 3, "lb": [0, 0], "ub": [1, 1]}
    (tmp_path / "a.mat").write_bytes(mat(arrays))
    assert run_json("solve", tmp_path / "a.mat")["objective"] == pytest.approx(-8)
    (tmp_path / "a.mat").write_bytes(mat({"P": H, "q": COST}))
    assert "may be cut short" in run("solve", tmp_path / "a.mat", status=2).stderr
