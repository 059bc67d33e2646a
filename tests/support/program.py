"""Runs the built program, alone or under an MPI launcher, always with a time-out."""

import json
import os
import shlex
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("QPFORGE_PROGRAM", ROOT / "build" / "qpforge"))
LAUNCHER = shlex.split(os.environ.get("QPFORGE_TEST_LAUNCHER", "mpirun"))
# Launchers that share a folder can remove it under each other, so each test process has its own.
LAUNCHER_FOLDER = tempfile.TemporaryDirectory(prefix="mpi-")
MPI_ENVIRONMENT = {
    "OMPI_MCA_orte_tmpdir_base": LAUNCHER_FOLDER.name,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # Open MPI 5 needs this to oversubscribe.
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # On one machine shared memory is enough, and probing for networks would be most of the start-up time.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def command(*arguments, ranks=None):
    launcher = [*LAUNCHER, "-n", str(ranks)] if ranks else []
    return [*launcher, str(PROGRAM), *map(str, arguments)]


def environment(extra=None):
    """Return the environment for the program.

    It turns stripes off, since the tests count the requests of a local disk, whatever file system holds their files.
    """
    return os.environ | MPI_ENVIRONMENT | {"QPFORGE_STRIPE_SIZE": "0"} | (extra or {})


def run(*arguments, ranks=None, status=0, env=None, timeout=120, **options):
    """Run the program, and assert its exit status unless `status` is None."""
    line = command(*arguments, ranks=ranks)
    options.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run(line, env=environment(env), timeout=timeout, capture_output=True, text=True, **options)
    assert status in (None, done.returncode), (
        f"{shlex.join(line)}: status {done.returncode}\n{done.stdout}{done.stderr}"
    )
    return done


def run_json(*arguments, **options):
    done = run(*arguments, "--json", **options)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def generate(path, recipe, **options):
    """Generate a file and return its path. `recipe` is the options as they are typed, such as "-n 100 --seed 3"."""
    run("generate", "-o", path, *shlex.split(recipe), **options)
    return path
