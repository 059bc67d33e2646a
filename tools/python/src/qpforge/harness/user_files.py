"""Finds the user's own problem files, notices when they change, and makes instance files of them."""

import hashlib
import json
import os
import shutil
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import Error, InputError
from ..program import run_program
from ..reading import info, load
from ..solvers.protocol import INSTANCE
from ..solvers.use import Use, use_from_json
from ..stored import is_instance_file
from ..writing import save
from .folder import PROBLEM_TEXT, USE

IMPORTED = (".qps", ".mps", ".sif", ".lp", ".mat", ".npz")
COMPRESSIONS = (".gz", ".bz2", ".xz", ".zst")
PLAIN_ENDINGS = (".h5", ".hdf5", *IMPORTED)
ENDINGS = (*PLAIN_ENDINGS, *(ending + compression for ending in IMPORTED for compression in COMPRESSIONS))
LARGEST_USE = 1 << 26  # The most bytes that a use.json may have.
ANY_OUTCOME = (0, 1, 4)  # The exit statuses of passed, failed and undecided.


def find_problems(named: Sequence[Path]) -> list[Path]:
    """Return the absolute paths of the problems in these files and folders, in an order on which shards agree.

    A problem that is reached twice counts once.
    """
    seen: set[str] = set()

    def under(path: Path) -> Iterator[Path]:
        if (real := os.path.realpath(path)) in seen:
            return
        seen.add(real)
        entries = list_folder(path)
        if entries is None or any(entry.suffix == ".mtx" for entry in entries):
            yield path
        elif {path / INSTANCE, path / PROBLEM_TEXT} <= set(entries):  # A finding's exports are the same problem.
            yield from under(path / INSTANCE)
        else:
            yield from (found for entry in entries if is_wanted(entry) for found in under(entry))

    problems: list[Path] = []
    for path in named:
        if not (path.is_file() or path.is_dir()):
            raise InputError(f"--files: {path} {'is not a file or a folder' if path.exists() else 'does not exist'}")
        problems += under(path.resolve() if ".." in path.parts else path.absolute())
    if named and not problems:
        raise InputError(f"--files: found no Matrix Market folder, and no name that ends in {', '.join(PLAIN_ENDINGS)}")
    return problems


def list_folder(path: Path) -> list[Path] | None:
    """Return a folder's entries but for the hidden ones.

    Return None for a file, and for a folder that cannot be read, which is refused when its turn comes.
    """
    with suppress(OSError):
        return sorted(entry for entry in path.iterdir() if not entry.name.startswith("."))
    return None


def is_wanted(entry: Path) -> bool:
    return os.path.isdir(entry) or (entry.name.lower().endswith(ENDINGS) and not entry.is_fifo())


def hash_files(path: Path) -> str:
    """Return a hash of a problem's files, or "" if they cannot be read.

    The hash ignores the files' times, so that a fresh checkout runs nothing again.
    """
    digest = hashlib.sha256()
    try:
        for part in filter(Path.is_file, list_folder(path) or [path, *filter(None, [use_file_of(path)])]):
            digest.update(os.fsencode(part.name) + b"\0")
            with part.open("rb") as file:
                while chunk := file.read(1 << 20):
                    digest.update(chunk)
    except OSError:
        return ""
    return digest.hexdigest()[:16]


def use_file_of(path: Path) -> Path | None:
    """Return the file that says how a solver was used, if the problem is a finding's and has one."""
    return beside if path.name == INSTANCE and (beside := path.with_name(USE)).exists() else None


def read_use(path: Path) -> tuple[str, Use] | None:
    """Return the name of the solver that a finding is about, and how it was used, or None if there is no use.json.

    Raise InputError if that file cannot be used.
    """
    if not (file := use_file_of(path)):
        return None
    try:
        if not file.is_file() or file.stat().st_size > LARGEST_USE:
            raise InputError(f"it is no file of at most {LARGEST_USE >> 20} MiB")
        solver, use = use_from_json(file.read_bytes())
        if use.problems and not use.problems[-1].is_stored_in(load(path)):
            raise InputError(f"its last problem is not the one in {INSTANCE}")
    except (InputError, OSError) as error:
        raise InputError(f"{USE} cannot be used: {error}") from None
    return solver, use


def has_optimum(path: Path) -> bool:
    with suppress(Error, OSError):
        return is_instance_file(path) and info(path).status == "optimal"
    return False


def stage_problem(original: Path, instance: Path) -> str:
    """Write the user's problem as a verified instance file, and return any remarks for the user.

    Raise an Error with the reason if no solver could be blamed on this problem, as when it is not convex.
    """
    remarks = []
    if is_instance_file(original):
        shutil.copyfile(original, instance)  # A command must not be able to spoil the original.
    else:
        report = json.loads(run_program("import", original, "-o", instance, "--json").stdout)
        remarks = [warning.removeprefix(f"{original}: ") for warning in report["warnings"]]
    try:
        remarks.append(drop_false_answer(instance))
        refuse_if_not_convex(instance)
    except Error as error:
        raise InputError(str(error).replace(str(instance), str(original))) from None
    return "; ".join(filter(None, remarks))


def drop_false_answer(instance: Path) -> str:
    """Make the file pass `verify`, by averaging Q with its transpose or dropping its answer, and say what was done.

    Raise InputError if neither is enough.
    """
    if not (faults := run_verify(instance)):
        return ""
    if "symmetry" in faults:  # Saving averages a Q that is asymmetric by rounding, and refuses any other.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            save(instance, load(instance), force=True)
        return "; ".join(filter(None, ["Q was averaged with its transpose", drop_false_answer(instance)]))
    reasons = "; ".join(": ".join(filter(None, fault)) for fault in faults.items())
    if info(instance).status is None:
        raise InputError(f"it fails verification: {reasons}")
    save(instance, replace(load(instance), solution=None), force=True)
    drop_false_answer(instance)
    return f"graded without its stored answer, which fails verification: {reasons}"


def run_verify(instance: Path) -> dict[str, str]:
    """Run `qpforge verify`, and return the checks that did not pass, with their details."""
    report = json.loads(run_program("verify", instance, "--json", accept=ANY_OUTCOME).stdout)
    return {check["name"]: check["detail"] for check in report["checks"] if not check["passed"]}


def refuse_if_not_convex(instance: Path) -> None:
    """Raise InputError if `check` refutes convexity. It tests that for any point, and `verify` only with an answer."""
    origin = instance.with_name("origin.npy")
    facts = info(instance)
    np.save(origin, np.zeros(2 * facts.n + facts.m))  # The point has multipliers, so that `check` fits none.
    report = json.loads(run_program("check", instance, origin, "--json", accept=ANY_OUTCOME).stdout)
    if report["convexity"] == "refuted":
        raise InputError("it is not convex: Q is not positive semidefinite")
