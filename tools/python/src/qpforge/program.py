"""Finding and running the `qpforge` program."""

import os
import shutil
import subprocess

from qpforge_command import bundled_program

from .errors import Error, InputError, ProgramNotFound

# Variables with these prefixes would make the program try to join the MPI job that started Python.
LAUNCHER_PREFIXES = ("OMPI_COMM_WORLD_", "PMIX_", "PMI_", "PALS_", "ALPS_APP_", "SLURM_STEP_")
# The user's settings for PMIx and srun have such a prefix too, but must be passed on.
SETTING_PREFIXES = ("PMIX_MCA_", "PMI_FANOUT", "PMI_TIME")


def named_program() -> str | None:
    """Return the value of QPFORGE_PROGRAM, or None if it is unset or empty."""
    return os.environ.get("QPFORGE_PROGRAM") or None


def find_program() -> str:
    """Return the path of the program that QPFORGE_PROGRAM names, or else of the package's own."""
    if named := named_program():
        if found := shutil.which(named):
            return os.path.abspath(found)
        raise ProgramNotFound(
            f"QPFORGE_PROGRAM is '{named}', which is not a program. Unset it to use the package's own"
        )
    if found := bundled_program():
        return found
    raise ProgramNotFound("the compiled program is missing from this package; install the package again with pip")


def environment_without_launcher() -> dict[str, str]:
    return {
        name: value
        for name, value in os.environ.items()
        if name.startswith(SETTING_PREFIXES) or not name.startswith(LAUNCHER_PREFIXES)
    }


def run_program(*arguments: object, accept: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
    """Run `qpforge` with the arguments, and capture its output.

    An exit status that is not in `accept` raises an Error with the program's own message.
    """
    done = subprocess.run(
        [find_program(), *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=environment_without_launcher(),
        check=False,
    )
    if done.returncode in accept:
        return done
    message = done.stderr.rpartition("qpforge: ")[2].strip()
    kind = InputError if done.returncode == InputError.exit_status else Error
    raise kind(message or f"'qpforge {arguments[0]}' ended with status {done.returncode}")
