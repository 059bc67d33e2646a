"""The hardness table must judge solvers rightly. Nothing here is timed."""

import importlib
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import qpforge
from support.program import PROGRAM, ROOT, environment

BENCHMARK = ROOT / "tools" / "benchmark"


def table_of(script, options):
    line = [sys.executable, BENCHMARK / script, *options.split()]
    output = subprocess.check_output(line, env=environment({"QPFORGE_PROGRAM": str(PROGRAM)}), text=True, timeout=200)
    return {row.split("`")[1]: row.split("` | ")[1].split(" | ") for row in output.splitlines() if "` | " in row}


def test_all_four_solvers_solve_difficulty_1():
    table = table_of("hardness.py", "-n 300 --difficulties 1")
    assert tuple(table) == qpforge.FAMILIES and "**" not in str(table)


def test_the_linear_programs_survive_presolve_and_highs_finds_our_objective():
    table = table_of("linear_hardness.py", "-n 300 --difficulty 2")
    assert len(table) == 6 and all(int(left[:-1]) > 50 and count.isdigit() for left, count, *_ in table.values())


def test_refining_costs_piqp_more_iterations():
    ((*_, small, large, growth, _),) = table_of("refined_hardness.py", "--sizes 200 8000 --families shape").values()
    assert float(growth) == pytest.approx(int(large) / int(small), abs=0.06) and float(growth) > 1.5


@pytest.mark.parametrize("family", ["control", "obstacle", "portfolio"])
def test_the_error_is_zero_at_the_optimum_alone(monkeypatch, family):
    monkeypatch.syspath_prepend(BENCHMARK)
    monkeypatch.setenv("QPFORGE_PROGRAM", str(PROGRAM))
    instance = qpforge.generate(n=300, family=family, difficulty=5)
    qp, optimum = importlib.import_module("public_solvers").Problem(instance), instance.solution
    y = np.r_[optimum.lam, optimum.z[qp.bounded]]
    assert qp.error(optimum.x, y) < 1e-10 and 0 < importlib.import_module("hardness").rounding_floor(instance) < 1e-8
    assert min(qp.error(optimum.x + 1e-3, y), qp.error(optimum.x, -y), qp.error(optimum.x * np.nan, y)) > 1e-5


@pytest.fixture
def shortcuts(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARK)
    return importlib.import_module("shortcuts")


@pytest.mark.parametrize("name", [one.name for one in qpforge.suite("small")])
def test_no_instance_of_small_has_a_shortcut(shortcuts, name):
    qp = qpforge.generate(instance=name)
    assert shortcuts.share_left_by_presolve(qp) > 0.8 and shortcuts.share_in_largest_piece(qp) > 0.95
    assert qp.solution.status != "optimal" or not shortcuts.falls_to_rounding(qp)


def test_each_shortcut_is_found_where_there_is_one(shortcuts):
    assert shortcuts.falls_to_rounding(qpforge.generate(n=200))
    assert shortcuts.share_in_largest_piece(qpforge.generate(n=200, m=0, window=8)) < 0.95
    assert shortcuts.share_left_by_presolve(qpforge.generate(n=200, status="infeasible")) == 0
    qp = qpforge.generate(n=200, m=0)
    fixed_by_rows = replace(qp, A=sp.eye(100, 200, format="csr"), b=qp.solution.x[:100], equalities=100)
    assert shortcuts.share_left_by_presolve(fixed_by_rows) == 0.5
