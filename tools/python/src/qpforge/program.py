"""Finds and runs the `qpforge` program."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote, urlsplit

from .errors import Error, InputError, ProgramNotFound

HOW_TO_GET_IT = (
    "The Python package calls the C++ program and does not contain it. Run tools/setup.sh in a checkout of qpforge, "
    "then put its build/ folder on PATH or set QPFORGE_PROGRAM to build/qpforge."
)
# With these in its environment the program would try to join the MPI job that started Python.
LAUNCHER_PREFIXES = ("OMPI_COMM_WORLD_", "PMIX_", "PMI_", "PALS_", "ALPS_APP_", "SLURM_STEP_")


def source_folders() -> list[Path]:
    """The checkout's tools/python, if the package runs from there or pip recorded that it came from there."""
    package = Path(__file__).resolve().parent
    folders = [package.parents[1]] if package.match("src/qpforge") else []
    for record in package.parent.glob("qpforge-*.dist-info/direct_url.json"):
        origin = json.loads(record.read_text(encoding="utf-8"))
        if (url := urlsplit(origin["url"])).scheme == "file":
            folders.append(Path(unquote(url.path), origin.get("subdirectory", "")))
    return [folder for folder in folders if folder.match("tools/python")]


def find_program() -> str:
    if named := os.environ.get("QPFORGE_PROGRAM"):
        if found := shutil.which(named):
            return os.path.abspath(found)
        raise ProgramNotFound(f"QPFORGE_PROGRAM is '{named}', which is not a program. {HOW_TO_GET_IT}")
    built = [str(folder.parents[1] / "build" / "qpforge") for folder in source_folders()]
    for candidate in ["qpforge", *built]:
        if found := shutil.which(candidate):
            return os.path.abspath(found)
    raise ProgramNotFound(f"cannot find the program 'qpforge'. {HOW_TO_GET_IT}")


def environment_without_launcher() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith(LAUNCHER_PREFIXES)}


def run_program(*arguments: object, accept: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
    """Raises the program's own message for an exit status that is not in `accept`."""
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
