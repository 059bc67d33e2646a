import os

import pytest

from cluster.running import EARLIER, RECIPE
from cluster.slurm import Slurm, why_not_available
from support.program import generate


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """The bytes that every run of RECIPE must end in."""
    return generate(tmp_path_factory.mktemp("unbroken") / "a.h5", RECIPE).read_bytes()


@pytest.fixture
def path(tmp_path):
    """An output's name, in a folder that is emptied afterwards: these files are large."""
    yield tmp_path / "a.h5"
    for file in tmp_path.glob("a.h5*"):
        file.unlink()


@pytest.fixture
def taken_path(path):
    path.write_bytes(EARLIER)
    return path


@pytest.fixture(scope="session")
def slurm_is_available():
    """QPFORGE_REQUIRE_SLURM=1 turns the skip into a failure."""
    if reason := why_not_available():
        (pytest.fail if os.environ.get("QPFORGE_REQUIRE_SLURM") else pytest.skip)(f"no SLURM test: {reason}")


@pytest.fixture(scope="module")
def slurm(slurm_is_available, tmp_path_factory):
    """Each file of tests gets a fresh cluster."""
    cluster = Slurm(tmp_path_factory.mktemp("slurm"))
    yield cluster
    cluster.stop()
