"""Vectors that NumPy really saved, and limits, through the program."""

import io

import h5py
import numpy as np
import pytest

from support.program import generate, run

TYPES = ["?", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8", "g", "c8", "c16", "G"]


def stored_x(tmp_path, x_file, **options):
    with h5py.File(generate(tmp_path / "a.h5", f"-n 4 --force --x {x_file}", **options)) as file:
        return file["solution/x"][:]


def npy_bytes(array):
    saved = io.BytesIO()
    np.save(saved, array)
    return saved.getvalue()


@pytest.mark.parametrize("code", TYPES)
def test_npy_of_every_numeric_type_order_version_and_shape(tmp_path, code):
    kind = np.dtype(code).kind
    values = {"b": [1, 0, 1, 1], "i": [-100, 0, 1, 127], "u": [200, 0, 1, 255]}.get(kind, [-0.1, 0, 3e-6, 1000])
    variant = TYPES.index(code)
    for order, shape in ("<", (4,)), (">", [(4, 1), (1, 4)][variant % 2]):
        array = np.array(values, np.dtype(code).newbyteorder(order)).reshape(shape, order="F")
        with open(tmp_path / "x.npy", "wb") as file:
            np.lib.format.write_array(file, array, version=(1 + variant % 3, 0))
        assert np.array_equal(stored_x(tmp_path, tmp_path / "x.npy"), array.real.astype(float).ravel())


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("saved", "message"),
    [
        (npy_bytes(np.ones((2, 2))), "has shape '(2, 2)'"),
        (npy_bytes(np.ones(5)), "length 4"),
        (npy_bytes(np.array([1, np.nan, 1, 1], "f2")), "index 1: x must be finite"),
        (npy_bytes(np.array([1, 1, 1j, 1])), "index 2: this entry has an imaginary part"),
        (npy_bytes(np.array([1, None, 1, 1])), "type '|O'"),
        (npy_bytes(np.zeros(4, [("x", "f8")])), "holds records"),
        (npy_bytes(np.ones(4))[:-1], "cut short"),
        (npy_bytes(np.ones(4))[:50], "cut short"),
        (npy_bytes(np.ones(4)) * 2, "more than one array"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_npy_that_is_no_such_vector_is_refused(tmp_path, saved, message):
    (tmp_path / "x.npy").write_bytes(saved)
    error = run("plan", "-n", 4, "--x", tmp_path / "x.npy", status=2).stderr
    assert "x.npy" in error and message in error


def test_savetxt_through_a_pipe(tmp_path):
    x = np.random.default_rng(1).normal(size=4)
    text = io.StringIO()
    np.savetxt(text, x, header="my optimum")
    assert np.array_equal(stored_x(tmp_path, "/dev/stdin", stdin=None, input=text.getvalue()), x)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.txt", "wb") as file:
        file.write(b"1\n" * 50_000)
        file.truncate(5 << 30)
    for option in "--x", "--config":
        assert "the limit for" in run("plan", "-n", 4, option, tmp_path / "huge.txt", status=2).stderr
