"""The shortcut that large exact instances take sees what the full computation sees."""

import shutil

import h5py
import numpy as np
import pytest

from support.planted import failures_of
from support.program import generate, run_json


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    recipe = "-n 100000 -m 2000 --rotations 50000 --bounds 1000 --equalities 50 --preset badly-scaled --no-verify"
    return generate(tmp_path_factory.mktemp("fingerprint") / "a.h5", recipe)


@pytest.mark.sanitized
def test_the_terms_of_qx_are_not_sent(original):
    report = run_json("verify", original, ranks=3)
    assert report["per_rank"]["bytes_exchanged"]["max"] < 100_000


@pytest.mark.parametrize(
    ("dataset", "check", "place"), [("p", "stationarity", "variable"), ("b", "feasibility", "row")]
)
def test_the_last_bit_is_seen_and_located(original, tmp_path, dataset, check, place):
    path = shutil.copy(original, tmp_path / "a.h5")
    with h5py.File(path, "r+") as file:
        k = np.flatnonzero(file[dataset][:])[0]
        file[dataset][k] = np.nextafter(file[dataset][k], np.inf)
    assert failures_of(path, ranks=2, status=1)[check]["detail"].startswith(f"worst at {place} {k},")


def test_errors_that_cancel_in_a_plain_sum_are_seen(original, tmp_path):
    path = shutil.copy(original, tmp_path / "a.h5")
    with h5py.File(path, "r+") as file:
        file["p"][:] = np.roll(file["p"][:], 1)
    assert "stationarity" in failures_of(path, status=1)
