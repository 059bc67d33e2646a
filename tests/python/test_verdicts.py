"""A deliberately wrong solver gets each verdict."""

import contextlib
import threading
from dataclasses import replace

import numpy as np
import psutil
import pytest

import qpforge
from qpforge.stress.bench import attempt, generated
from qpforge.stress.command_solver import CommandSolver
from qpforge.stress.grading import grade
from qpforge.stress.own_solver import OwnSolver
from qpforge.stress.recipe import Recipe
from qpforge.stress.sandbox import Sandbox
from qpforge.stress.settings import Settings
from qpforge.stress.solver import Answer, Claim
from support.stress import shell_solver, wrong_solver

GENEROUS = Settings(time_limit=60)


def outcome(solver, preset=None, settings=GENEROUS):
    solver = CommandSolver.parse(f"mine={solver}") if isinstance(solver, str) else solver
    with generated(Recipe({"n": "12"} | ({"preset": preset} if preset else {}))) as specimen:
        answer, found = attempt(solver, specimen, Sandbox(settings, threading.Event(), ["qpforge.stress.cli"]))
    return found.verdict.value, f"{answer.status}; {found.detail}"


@pytest.mark.parametrize(
    ("fault", "preset", "verdict", "explanation"),
    [
        ("none", None, "right", "optimal"),
        ("slightly-off", None, "inaccurate", "relative"),
        ("far-off", None, "wrong", "relative"),
        ("wrong-sign", None, "wrong", "sign"),
        ("nan", None, "wrong", "x.txt"),
        ("status: optimal", None, "wrong", "no usable point"),
        ("status: infeasible", None, "falsely-infeasible", "has an optimum"),
        ("Status = Unbounded", None, "falsely-infeasible", "has an optimum"),
        ("status: infeasible", "unbounded", "falsely-infeasible", "is unbounded"),
        ("status: infeasible", "infeasible", "right", "infeasible"),
        ("status: infeasible or unbounded", "unbounded", "right", "unbounded"),
        ("none", "infeasible", "missed-infeasibility", "is infeasible"),
        ("none", "unbounded", "missed-infeasibility", "is unbounded"),
        ("status: not optimal", None, "gave-up", "not optimal"),
        ("status: inaccurate", None, "gave-up", "inaccurate"),
        ("segfault", None, "crash", "signal 11"),
    ],
)
def test_each_fault_gets_its_verdict(fault, preset, verdict, explanation):
    found = outcome(wrong_solver(fault), preset)
    assert found[0] == verdict
    assert explanation in found[1]


@pytest.mark.parametrize("fault", ["sleep", "spin"])
def test_a_hang_is_a_time_out(fault):
    assert outcome(wrong_solver(fault), settings=Settings(time_limit=0.3))[0] == "time-out"


def test_too_much_memory_is_a_crash():
    verdict, explanation = outcome(wrong_solver("hoard"), settings=Settings(time_limit=60, memory_limit=0.3))
    assert (verdict, explanation) == ("crash", "out of memory: more than 0.3 GiB; ")


def test_the_last_status_line_counts_also_after_a_progress_bar():
    command = r"""sh -c 'printf "status: running\r99%%\rstatus: infeasible\r\n"' {instance}"""
    assert outcome(command, "infeasible")[0] == "right"


def test_nothing_outlives_a_run(tmp_path):
    outcome(f"""sh -c 'sleep 600 & echo $! > "$1"' {{instance}} '{tmp_path}/pid'""")
    with contextlib.suppress(psutil.NoSuchProcess):
        assert psutil.Process(int((tmp_path / "pid").read_text())).status() != psutil.STATUS_SLEEPING


def test_a_command_may_read_exports_and_write_a_solution_file():
    script = 'test -s "$0" -a -s "$1" -a -d "$2" -a "$3" = 1e-06 && cp "$4" "$5"'
    command = f"sh -c '{script}' {{qps}} {{mat}} {{mtx}} {{tolerance}} {{instance}} {{solution}}"
    assert outcome(command)[0] == outcome(command, "infeasible")[0] == "right"


@pytest.mark.parametrize(("preset", "verdict"), [("box", "right"), ("infeasible", "right"), ("singular", "gave-up")])
def test_our_own_solver(preset, verdict):
    assert outcome(OwnSolver.find(), preset)[0] == verdict


@pytest.mark.parametrize(
    ("shift", "relative", "verdict"), [(2e-15, False, "right"), (1e-8, False, "inaccurate"), (1e-8, True, "right")]
)
def test_with_large_terms_only_rounding_passes_an_absolute_tolerance(shift, relative, verdict, tmp_path):
    planted = qpforge.generate(path=tmp_path / "qp.h5", n=12, eig_max=1e11).solution
    qpforge.save(tmp_path / "answer.h5", replace(planted, x=planted.x + shift))
    answer = Answer(Claim.OPTIMAL, "solved", files=(str(tmp_path / "answer.h5"),))
    found = grade(tmp_path / "qp.h5", "optimal", answer, Settings(relative=relative))
    assert found.measures["dual_residual"] > 1e-6
    assert found.verdict.value == verdict


@pytest.mark.parametrize(("bound", "verdict"), [(None, "inaccurate"), (1e-5, "inaccurate"), (1e-4, "right")])
def test_the_planted_objectives_own_error_is_allowed_for(bound, verdict, small, tmp_path):
    planted = replace(small.solution, exact=False, objective_error_bound=bound)
    qpforge.save(tmp_path / "qp.h5", replace(small, solution=planted))
    x = small.solution.x + np.array([0, 0, 0, 5e-5])  # Feasible, and worse by 7.5e-5.
    solver = CommandSolver.parse(shell_solver("mine", f"echo {' '.join(map(str, x))} > $1", "{instance}", "{x}"))
    with generated(Recipe({"file": str(tmp_path / "qp.h5")})) as specimen:
        found = attempt(solver, specimen, Sandbox(GENEROUS, threading.Event(), ["qpforge.stress.cli"]))[1]
    assert found.verdict.value == verdict
