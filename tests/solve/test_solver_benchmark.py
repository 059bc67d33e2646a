"""The script that compares the reference solver with quadprog."""

import importlib.util
import subprocess
import sys

import pytest

from support.program import PROGRAM, ROOT


@pytest.mark.skipif(not importlib.util.find_spec("quadprog"), reason="the quadprog package is not installed")
def test_the_benchmark_runs_and_finds_us_no_less_accurate_than_quadprog():
    line = [sys.executable, ROOT / "tools/benchmark/solver.py", "--program", PROGRAM, "-n", "120"]
    table = subprocess.run(line, capture_output=True, text=True, timeout=120, check=True).stdout
    rows = [row.strip("| ").split(" | ") for row in table.splitlines()[-2:]]
    assert [row[0] for row in rows] == ["jacobi", "cholesky"]
    for ours, theirs in (map(float, pair.split(" / ")) for row in rows for pair in row[-2:]):
        assert ours <= theirs < 1e-8
