"""The keywords' types, signature and help."""

import inspect
import re
import runpy
import subprocess
import sys
from importlib import metadata

import pytest

import qpforge
from support.program import ROOT, run

PACKAGE = ROOT / "tools" / "python"


def test_the_types_are_those_of_todays_options():
    script = runpy.run_path(str(PACKAGE / "scripts/write_options.py"))
    assert script["TARGET"].read_text(encoding="utf-8") == script["options_text"](), "run scripts/write_options.py"


@pytest.mark.parametrize("function", [qpforge.generate, qpforge.plan, qpforge.Generator])
def test_each_option_of_the_command_is_in_the_signature_and_the_help(function):
    flags = set(re.findall(r"^  (?:-\w, )?--?([a-z][a-z-]*)", run("plan", "--help-all").stdout, re.MULTILINE))
    flags |= {"row-nnz", "nnz-per-row"}
    flags -= {"json", "help", "help-all", "mpi-ranks", "disk-rate", "shell", "export"}
    keywords = {"lam" if flag == "lambda" else flag.replace("-", "_") for flag in flags}
    assert keywords == qpforge.Options.__annotations__.keys()
    assert keywords <= inspect.signature(function).parameters.keys()
    text = function.__init__.__doc__ if inspect.isclass(function) else function.__doc__
    assert keywords <= set(re.findall(r"^  (\w+) ", text, re.MULTILINE))
    assert re.search(r"eig_max +E: largest eigenvalue of Q \(default: 10\)", text)


def test_a_type_checker_finds_a_wrong_keyword(tmp_path):
    calls = ['n=1e3, preset="box", x=[1.0], equalities="25%"', "eigmax=5", 'method="lu"', "shuffle=3"]
    (tmp_path / "user.py").write_text("import qpforge\n" + "".join(f"qpforge.generate({call}).Q\n" for call in calls))
    line = [
        sys.executable,
        "-m",
        "mypy",
        "--cache-dir",
        ROOT / ".mypy_cache",
        "--config-file",
        PACKAGE / "pyproject.toml",
    ]
    found = subprocess.run([*line, tmp_path / "user.py"], cwd=ROOT, capture_output=True, text=True, timeout=280).stdout
    assert re.findall(r"user\.py:(\d+): error", found) == ["3", "4", "5"], found


def test_there_is_one_version():
    assert run("--version").stdout.split()[-1] == qpforge.__version__ == metadata.version("qpforge")
