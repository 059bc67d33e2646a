import shutil
import subprocess

import h5py
import pytest

from formats import hand_made
from support import planted
from support.program import LAUNCHER, ROOT, environment, generate

PACKAGES = ["petsc", "hdf5-openmpi"]
HAS_PETSC = shutil.which("pkg-config") and subprocess.run(["pkg-config", "--exists", *PACKAGES]).returncode == 0


@pytest.mark.skipif(not HAS_PETSC, reason="PETSc is not installed, and is no dependency")
def test_petsc_loads_an_instance_in_parallel(tmp_path):
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", *PACKAGES], text=True).split()
    subprocess.run(["mpicc", ROOT / "docs/examples/petsc/load.c", "-o", tmp_path / "load", *flags], check=True)

    def figures_of(path):
        line = [*LAUNCHER, "-n", "3", tmp_path / "load", "-f", path]
        printed = subprocess.check_output(line, env=environment(), stdin=subprocess.DEVNULL, text=True, timeout=120)
        return {name: float(value) for name, value in map(str.split, printed.splitlines())}

    path = generate(tmp_path / "a.h5", "-n 500 -m 300 --bounds 100")
    objective = pytest.approx(hand_made.load(path).objective, rel=1e-13)
    assert figures_of(path) == {"objective": objective, "stationarity": 0, "violation": 0}

    qp = planted.two_sided(planted.optimal(), 0.5)
    qp.b_lower[:4] = 1e6  # Not used.
    qp.b_lower[9] += 0.25
    with h5py.File(planted.write(tmp_path / "b.h5", qp), "r+") as file:
        for group in file["Q"], file["A"]:
            group.update(ir=group["indices"], jc=group["indptr"])
            group.attrs["MATLAB_sparse"] = group.attrs["shape"][1]
    assert figures_of(tmp_path / "b.h5") == {"objective": qp.claims["objective"], "stationarity": 0, "violation": 0.25}
