"""Every command refuses a damaged file with status 2 and a message that names it, in little memory."""

import os
import resource

import h5py
import numpy as np
import pytest

from support import planted
from support.program import run

COMMANDS = [["verify"], ["info"], ["solve"], ["check", "good.h5"], ["export", "-o", "out.qps"]]


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


@pytest.fixture
def path(tmp_path):
    planted.write(tmp_path / "good.h5", planted.optimal())
    return planted.write(tmp_path / "bad.h5", planted.optimal())


def assert_refused(path, words):
    for name, *rest in COMMANDS:
        message = run(name, path, *rest, status=2, cwd=path.parent, preexec_fn=cap_memory, timeout=60).stderr
        assert message.startswith(f"qpforge: {path}: ") and message.count("\n") == 1
        assert words in message
    assert not list(path.parent.glob("out*"))


def virtual(file, name):
    layout = h5py.VirtualLayout((40,), "f8")
    layout[:] = h5py.VirtualSource("good.h5", "p", (40,))
    file.create_virtual_dataset(name, layout)


@pytest.mark.parametrize(
    ("name", "replacement", "words"),
    [
        ("Q/data", None, "/Q/data is missing"),
        ("A", None, "/A/data is missing"),
        ("b", None, "/b is missing"),
        ("p", np.array([b"1"] * 40), "wrong type"),
        ("p", np.ones(40, complex), "wrong type"),
        ("Q/indptr", np.arange(41.0), "wrong type"),
        ("p", np.ones((40, 1)), "2 dimensions"),
        ("lb", np.ones(39), "/lb has 39 entries"),
        ("solution/lambda", np.ones(31), "/solution/lambda has 31 entries"),
        ("Q", np.ones(3), "/Q/data"),
        ("p", lambda file, name: file.create_group(name), "cannot open the dataset /p"),
        ("p", lambda file, name: file.create_dataset(name, (10**15,), "f8"), "but holds 0 bytes"),
        ("p", lambda file, name: file.create_dataset(name, (10**15,), "f8", chunks=(99,)), "only 0 were written"),
        ("p", lambda file, name: file.create_dataset(name, (2**62,), "f8", chunks=(99,)), "absurd shape"),
        ("p", h5py.ExternalLink("good.h5", "p"), "a link to another file"),
        ("Q", h5py.ExternalLink("good.h5", "Q"), "a link to another file"),
        ("solution", h5py.ExternalLink("good.h5", "solution"), "a link to another file"),
        ("p", h5py.SoftLink("/p"), "a soft link"),
        ("p", lambda file, name: file.create_dataset(name, (40,), "f8", external="good.h5"), "in another file"),
        ("p", virtual, "virtual dataset"),
    ],
)
def test_a_replaced_object(path, name, replacement, words):
    with h5py.File(path, "r+") as file:
        del file[name]
        if callable(replacement):
            replacement(file, name)
        elif replacement is not None:
            file[name] = replacement
    assert_refused(path, words)


@pytest.mark.parametrize(
    ("owner", "name", "value", "words"),
    [
        ("/", "format", "anndata", "its format is 'anndata'"),
        ("/", "format", 3, "is not a string"),
        ("/", "format_version", 3, "format version 3"),
        ("/", "objective_constant", np.inf, "must be finite"),
        ("/", "objective_constant", "one", "not a number"),
        ("/", "variable_blocks", "x 0 item=39\n", "variable_blocks covers 39 of 40"),
        ("/", "variable_blocks", "x 0 item=41\n", "where a block such as"),
        ("/", "variable_blocks", "x 0 item=20\ny 21 item=19\n", "has 'y 21 item=19'"),
        ("/", "variable_blocks", f"x 0 a=40 b={2**61 + 1}\n", "where a block such as"),
        ("/", "row_blocks", "x 0\n", "row_blocks has"),
        ("/", "row_blocks", "x 0 a=-5 b=-6\n", "row_blocks has"),
        ("/", "row_blocks", "x\x1b 0 item=30\n", "row_blocks has 'x?"),
        ("/", "row_blocks", 30, "is not a string"),
        ("/", "equalities", 31, "equalities is 31"),
        ("/", "equalities", -1, "not a count"),
        ("/", "equalities", "two", "not a number"),
        ("Q", "shape", [10**18, 10**18], "has the shape"),
        ("A", "shape", [30, 40, 1], "holds 3 values"),
        ("A", "encoding-type", "csc_matrix", "csc_matrix"),
        ("solution", "status", "solved", "allowed: optimal"),
    ],
)
def test_a_bad_attribute(path, owner, name, value, words):
    with h5py.File(path, "r+") as file:
        file[owner].attrs[name] = value
    assert_refused(path, words)


@pytest.mark.parametrize(("share", "words"), [(0, "not an HDF5 file"), (0.01, "cut short"), (0.999, "cut short")])
def test_cut_short(path, share, words):
    os.truncate(path, int(share * path.stat().st_size))
    assert_refused(path, words)


@pytest.mark.parametrize(
    ("make", "words"), [(lambda _: None, "No such file"), (os.mkdir, "folder"), (os.mkfifo, "not a regular file")]
)
def test_no_file_at_all(path, make, words):
    path.unlink()
    make(path)
    assert_refused(path, words)


@pytest.mark.sanitized
@pytest.mark.parametrize("compression", ["gzip", "lzf"])
def test_a_damaged_chunk(tmp_path, compression):
    path = planted.write(tmp_path / "a.h5", planted.optimal(), compression=compression)
    with h5py.File(path, "r+") as file:
        file["Q/data"].id.write_direct_chunk((0,), b"\x01ab\xff\xff\xff")
    assert "cannot read /Q/data" in run("verify", path, status=2).stderr


def test_many_ranks_give_one_message(path):
    os.truncate(path, 3000)
    assert run("verify", path, ranks=3, status=2).stderr.count("cut short") == 1


def test_damage_that_sends_hdf5_into_an_endless_loop(path):
    """The heap of variable-length strings gets a first object that is free and has no size."""
    data = bytearray(path.read_bytes())
    first_object = data.index(b"GCOL") + 16
    data[first_object : first_object + 16] = bytes(16)
    path.write_bytes(data)
    assert run("info", path, status=2).stderr.startswith(f"qpforge: {path}: ")


def test_random_damage_never_ends_in_a_signal(tmp_path):
    path = planted.write(tmp_path / "a.h5", planted.optimal(), compression="gzip")
    sound = np.fromfile(path, np.uint8)
    rng = np.random.default_rng(0)
    for _ in range(60):
        data = sound.copy()
        data[rng.choice(np.flatnonzero(sound), 3)] = rng.choice([0, 32, 255], 3)
        data.tofile(path)
        done = run("verify", path, status=None, preexec_fn=cap_memory)
        assert done.returncode in (0, 1, 2) and done.stderr.count("\n") <= 1
