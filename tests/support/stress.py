"""What the tests of qpforge-stress share."""

import csv
import json
import os
import shlex
import subprocess
import sys
from functools import cache
from pathlib import Path

from support.program import PROGRAM, ROOT

WRONG_SOLVER = ROOT / "tests" / "python" / "wrong_solver.py"
CHEAT = "cheat=cp {instance} {solution}"


def wrong_solver(fault):
    return shlex.join([sys.executable, str(WRONG_SOLVER), fault, "{instance}", "{x}", "{lambda}"])


def shell_solver(name, script, *placeholders):
    """Return a value for --command that runs a shell script. The placeholders are the script's $0, $1 and so on."""
    return f"{name}={shlex.join(['sh', '-c', script, *placeholders])}"


def campaign(*words, status=0):
    """Run qpforge-stress in this process, which has done the slow imports already, and check its exit status."""
    from qpforge.stress.cli import main

    assert main(list(map(str, words))) == status


def table_of(folder, name="results.csv"):
    with (folder / name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def journal_of(folder):
    return [json.loads(line) for path in folder.glob("journal*.jsonl") for line in path.read_text().splitlines()]


def reproductions_of(folder):
    return [record for record in journal_of(folder) if "script" in record]


def run_script(script, folder):
    folder.mkdir(exist_ok=True)
    path = {"PATH": f"{PROGRAM.absolute().parent}:{os.environ['PATH']}"}
    return subprocess.run(
        ["sh", "-c", script], env=os.environ | path, cwd=folder, timeout=120, capture_output=True, text=True
    )


@cache
def sandbox():
    from qpforge.harness.sandbox import Sandbox
    from qpforge.solvers.settings import Settings

    return Sandbox(Settings(time_limit=60), "qpforge.stress.cli")


@cache
def built_in(name):
    from qpforge.harness.selection import Selection

    return Selection(sandbox(), jobs=1).load_adapters([name], [], [], [])[0]


def adapter(name, **overrides):
    return built_in(name).with_overrides(name, overrides)


def answer_by(name, qp, tolerance=1e-9, start=None, **overrides):
    """Run a built-in solver in this process. `start` is a folder with a solution file."""
    from qpforge.solvers.protocol import Task
    from qpforge.solvers.settings import Settings

    return adapter(name, **overrides).prepare(Task(qp, Settings(tolerance), Path("unused"), start))()


def write_adapter(path, body):
    """Write an adapter's file. `body` is the text of solve(problem, tolerance)."""
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    path.write_text(f"import os, time\nimport qpforge\ndef solve(problem, tolerance):\n{lines}")
    return path
