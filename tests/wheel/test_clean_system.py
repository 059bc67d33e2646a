"""The wheel in a Debian system that has Python and nothing else of ours."""

import os
import platform
import shlex
import shutil
import sys

import pytest

from support.commands import call
from support.program import generate

pytestmark = [
    pytest.mark.wheel,
    pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("mmdebstrap"), reason="needs root and mmdebstrap"),
]

PROGRAM = """
import qpforge
qpforge.generate(n=200, family="control", path="python.h5")
assert qpforge.verify("python.h5", deep=True)
qp = qpforge.generate(n=50)
assert qpforge.check(qp, qpforge.solve(qp))
"""
SCRIPT = f"""
for tool in cc c++ gcc g++ clang mpirun; do if command -v $tool; then exit 1; fi; done
if ldconfig -p | grep -e hdf5 -e libmpi; then exit 1; fi
python3 -m venv /venv
. /venv/bin/activate
pip install --quiet --no-compile --no-index --find-links /wheels qpforge
python -c {shlex.quote(PROGRAM)}
qpforge generate -n 200 --family control -o command.h5
qpforge export command.h5 -o command.mat
qpforge-plot command.h5
qpforge-stress --solvers qpforge --presets degenerate --sizes 10 --seeds 1 --strict
"""


def test_it_installs_and_runs_with_no_compiler_mpi_or_hdf5(wheel, tmp_path):
    root, suite = tmp_path / "root", platform.freedesktop_os_release()["VERSION_CODENAME"]
    # Each step has its own mounts, so none is left below the folder when it is deleted.
    try:
        call(
            "unshare",
            "--mount",
            "mmdebstrap",
            "--quiet",
            "--mode=root",
            "--variant=apt",
            "--include=python3-venv",
            suite,
            root,
        )
        call(sys.executable, "-m", "pip", "download", "--quiet", "--dest", root / "wheels", wheel)
        inside = ["env", "-i", "PATH=/usr/bin:/usr/sbin", "chroot", root, "sh", "-ec", SCRIPT]
        call("unshare", "--net", "--pid", "--fork", f"--mount-proc={root}/proc", *inside)
        with_mpi = generate(tmp_path / "mpi.h5", "-n 200 --family control", ranks=2).read_bytes()
        assert (root / "python.h5").read_bytes() == (root / "command.h5").read_bytes() == with_mpi
    finally:
        shutil.rmtree(root, ignore_errors=True)
