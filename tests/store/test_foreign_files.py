"""What people write with h5py is read as it is meant."""

import h5py
import numpy as np
import pytest

from support import planted
from support.planted import checks_of, write


def passes(path):
    return checks_of(path, status=0)["stationarity"]["absolute"] == 0


@pytest.mark.parametrize("index_type", ["i2", "u2", "u4", "i8", "u8", ">i4"])
def test_any_integer_type(tmp_path, index_type):
    assert passes(write(tmp_path / "a.h5", planted.optimal(), index_type))


@pytest.mark.sanitized
@pytest.mark.parametrize(
    "storage",
    [
        {"chunks": (999,)},
        {"compression": "gzip", "shuffle": True, "fletcher32": True},
        {"compression": "lzf"},
        {"compression": "lzf", "shuffle": True, "maxshape": (None,)},
    ],
)
def test_chunked_and_compressed(tmp_path, storage):
    assert passes(write(tmp_path / "a.h5", planted.optimal(20_000, 5000), **storage))


def test_other_types_of_numbers_and_attributes(tmp_path):
    qp = planted.optimal()
    qp.A, qp.p, qp.b = qp.A.astype(np.int8), qp.p.astype(np.float32), qp.b.astype(">f8")
    qp.equalities = float(qp.equalities)
    qp.claims |= {"status": np.bytes_("optimal"), "exact": True, "primal_unique": np.uint8(1)}
    assert passes(write(tmp_path / "a.h5", qp))


def test_a_user_block_before_the_data(tmp_path):
    path = write(tmp_path / "a.h5", planted.optimal())
    with h5py.File(path) as plain, h5py.File(tmp_path / "b.h5", "w", userblock_size=512, libver="v110") as shifted:
        shifted.attrs.update(plain.attrs)
        for name in plain:
            plain.copy(name, shifted)
    assert passes(tmp_path / "b.h5")


def test_no_constraints_from_empty_lists(tmp_path):
    path = write(tmp_path / "a.h5", planted.optimal(5, 0, 0))
    with h5py.File(path, "r+") as file:
        del file["A/indices"], file["solution/lambda"], file.attrs["equalities"]
        file["A/indices"] = []
    assert passes(path)
