"""What the tests of qpforge-stress share."""

import csv
import json
import os
import shlex
import subprocess
import sys

from support.program import PROGRAM, ROOT

WRONG_SOLVER = ROOT / "tests" / "python" / "wrong_solver.py"
CHEAT = "cheat=cp {instance} {solution}"


def wrong_solver(fault):
    return shlex.join([sys.executable, str(WRONG_SOLVER), fault, "{instance}", "{x}", "{lambda}"])


def shell_solver(name, script, *placeholders):
    """The placeholders are the script's $0, $1 and so on."""
    return f"{name}={shlex.join(['sh', '-c', script, *placeholders])}"


def campaign(*words, status=0):
    """In this process, which has done the slow imports already."""
    from qpforge.stress.cli import main

    assert main(list(map(str, words))) == status


def table_of(folder):
    with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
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
