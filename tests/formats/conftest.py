"""Fixtures for the tests of `export` and `import`."""

import dataclasses
from pathlib import Path

import pytest

import qpforge
from formats import hand_made
from support.program import generate, run, run_json

RECIPES = {
    "jacobi": "-n 30 -m 40 --rank 20",
    "cholesky": "-n 30 --method cholesky",
    "no-rows": "-n 5 -m 0",
    "one-variable": "-n 1 -m 1",
    "hard": "-n 30 -m 24 --equalities 4 --bounds 15 --empty-rows 2 --dense-rows 1 --coefficients real --optimum real",
}
HAND_MADE = {"awkward": hand_made.awkward, "linear": hand_made.linear_program, "two-sided": hand_made.two_sided}


@pytest.fixture(
    scope="session", params=[*RECIPES, pytest.param("awkward", marks=pytest.mark.sanitized), "linear", "two-sided"]
)
def instance(request, tmp_path_factory):
    """Return the path of a file, and the problem in it with its optimal value."""
    path = tmp_path_factory.mktemp("export") / "instance.h5"
    if request.param in RECIPES:
        return path, hand_made.load(generate(path, RECIPES[request.param]))
    problem = HAND_MADE[request.param]()
    return hand_made.save(path, problem), problem


@pytest.fixture
def awkward_file(tmp_path):
    """Return a function that saves hand_made.awkward() with some fields changed."""

    def save(name="awkward.h5", **changes):
        return hand_made.save(tmp_path / name, dataclasses.replace(hand_made.awkward(), **changes))

    return save


@pytest.fixture
def imported(tmp_path):
    """Return a function that imports a path, text or bytes with the command.

    Its `warnings` hold a part of each warning that is due.
    """

    def run_import(given, *warnings):
        report = run_json("import", as_file(given, tmp_path), "-o", tmp_path / "imported.h5", "--force")
        assert len(report["warnings"]) == len(warnings), report["warnings"]
        assert all(any(part in warning for warning in report["warnings"]) for part in warnings), report["warnings"]
        return qpforge.load(tmp_path / "imported.h5")

    return run_import


@pytest.fixture
def refusal(tmp_path):
    """Return a function that gives the message with which the command refuses a path, text or bytes."""
    return lambda given, status=2: run("info", as_file(given, tmp_path), status=status).stderr


def as_file(given, folder):
    """Return the path of a file with this content.

    A new file's name has no ending, so only the content tells the format.
    """
    if isinstance(given, Path):
        return given
    (folder / "given").write_bytes(given.encode() if isinstance(given, str) else given)
    return folder / "given"
