"""The hardness table must judge solvers rightly. Nothing here is timed."""

import importlib
import subprocess
import sys

import numpy as np
import pytest

import qpforge
from support.program import PROGRAM, ROOT, environment

BENCHMARK = ROOT / "tools" / "benchmark"


def test_all_four_solvers_solve_difficulty_1():
    line = [sys.executable, BENCHMARK / "hardness.py", "-n", "300", "--difficulties", "1"]
    output = subprocess.check_output(line, env=environment({"QPFORGE_PROGRAM": str(PROGRAM)}), text=True, timeout=200)
    assert output.count("| 1 | `") == 7 and "**" not in output


@pytest.mark.parametrize("family", ["control", "obstacle", "portfolio"])
def test_the_error_is_zero_at_the_optimum_alone(monkeypatch, family):
    monkeypatch.syspath_prepend(BENCHMARK)
    monkeypatch.setenv("QPFORGE_PROGRAM", str(PROGRAM))
    instance = qpforge.generate(n=300, family=family, difficulty=5)
    qp, optimum = importlib.import_module("public_solvers").Problem(instance), instance.solution
    y = np.r_[optimum.lam, optimum.z[qp.bounded]]
    assert qp.error(optimum.x, y) < 1e-10 and 0 < importlib.import_module("hardness").rounding_floor(instance) < 1e-8
    assert min(qp.error(optimum.x + 1e-3, y), qp.error(optimum.x, -y), qp.error(optimum.x * np.nan, y)) > 1e-5
