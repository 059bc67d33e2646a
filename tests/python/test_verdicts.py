"""A deliberately wrong solver gets each verdict."""

import contextlib
from dataclasses import replace

import numpy as np
import psutil
import pytest

import qpforge
from qpforge.campaign.instance_file import attempt_on, write_temporary
from qpforge.harness.grading import grade
from qpforge.harness.sandbox import Sandbox
from qpforge.recipe import Recipe
from qpforge.solvers.command import Command
from qpforge.solvers.protocol import Answer, Claim
from qpforge.solvers.settings import Settings
from qpforge.solvers.source import Source
from support.stress import adapter, shell_solver, write_adapter, wrong_solver

GENEROUS = Settings(time_limit=60)


def trial_of(solver, recipe, settings=GENEROUS):
    solver = Command.parse(solver) if isinstance(solver, str) else solver
    with write_temporary(Recipe(recipe)) as instance:
        return attempt_on(instance, solver, Sandbox(settings, "qpforge.stress.cli"))


def outcome(solver, preset=None, settings=GENEROUS):
    recipe = {"n": "12"} | ({"preset": preset} if preset else {})
    trial = trial_of(f"mine={solver}" if isinstance(solver, str) else solver, recipe, settings)
    return trial.grade.verdict.value, trial.explanation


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
        ("status: unsupported", None, "unsupported", "unsupported"),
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


def test_too_much_memory_is_no_crash():
    found = outcome(wrong_solver("hoard"), settings=Settings(time_limit=60, memory_limit=0.3))
    assert found == ("out-of-memory", "more than 0.3 GiB")


@pytest.mark.parametrize(
    ("script", "verdict"),
    [
        ("kill -KILL $$", "out-of-memory"),
        ("exit 137", "out-of-memory"),
        ("echo what: std::bad_alloc; kill -ABRT $$", "out-of-memory"),
        ("echo The problem is too large; exit 1", "out-of-memory"),
        ("echo The problem is too large; kill -SEGV $$", "crash"),
        ("echo The step is too large; exit 1", "crash"),
        ("echo assertion failed; kill -ABRT $$", "crash"),
    ],
)
def test_a_failed_allocation_is_no_crash(script, verdict):
    assert outcome(f"sh -c '{script}' {{instance}}")[0] == verdict


@pytest.mark.parametrize(
    ("line", "seconds"),
    [
        ("seconds: 7.5", 7.5),
        ("Seconds = 75e-1 s", 7.5),
        ("seconds: 0", 0),
        ("seconds: 7,5", None),
        ("seconds: nan", None),
    ],
)
def test_a_command_may_report_its_own_time(line, seconds):
    answer = trial_of(shell_solver("mine", f'echo {line}; cp "$0" "$1"', "{instance}", "{solution}"), {"n": "4"}).answer
    assert answer.timing == ("process" if seconds is None else "solve")
    assert answer.seconds == seconds or (seconds is None and answer.seconds < 1)


def test_the_last_status_line_counts_also_after_a_progress_bar():
    command = r"""sh -c 'printf "status: running\r99%%\rstatus: infeasible\r\n"' {instance}"""
    assert outcome(command, "infeasible")[0] == "right"


def test_a_script_that_cannot_be_started_is_the_users_error(tmp_path):
    (script := tmp_path / "solve").write_text("echo status: optimal")
    script.chmod(0o755)
    with pytest.raises(qpforge.InputError, match="needs a first line"):
        outcome(f"{script} {{instance}}")


def test_dense_matrices_beyond_the_machine_are_out_of_memory_with_no_limit():
    trial = trial_of(adapter("quadprog"), {"n": "300000", "m": "0", "rotations": "0"}, Settings(memory_limit=0))
    assert trial.grade.verdict.value == "out-of-memory"


def test_nothing_outlives_a_run(tmp_path):
    outcome(f"""sh -c 'sleep 600 & echo $! > "$1"' {{instance}} '{tmp_path}/pid'""")
    with contextlib.suppress(psutil.NoSuchProcess):
        assert psutil.Process(int((tmp_path / "pid").read_text())).status() != psutil.STATUS_SLEEPING


def test_a_command_may_read_exports_and_write_a_solution_file():
    script = 'test -s "$0" -a -s "$1" -a -d "$2" -a "$3" = 1e-06 && cp "$4" "$5"'
    command = f"sh -c '{script}' {{qps}} {{mat}} {{mtx}} {{tolerance}} {{instance}} {{solution}}"
    assert outcome(command)[0] == outcome(command, "infeasible")[0] == "right"


@pytest.mark.parametrize(
    ("preset", "verdict"), [("box", "right"), ("infeasible", "right"), ("singular", "unsupported")]
)
def test_our_own_solver(preset, verdict):
    assert outcome(adapter("qpforge"), preset)[0] == verdict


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
    x = small.solution.x + np.array([0, 0, 0, 5e-5])  # This point is feasible, and worse by 7.5e-5.
    solver = shell_solver("mine", f"echo {' '.join(map(str, x))} > $1", "{instance}", "{x}")
    assert trial_of(solver, {"file": str(tmp_path / "qp.h5")}).grade.verdict.value == verdict


def test_a_definite_q_that_a_solver_takes_for_singular_counts_as_giving_up(tmp_path):
    refusing = replace(
        adapter("qpforge"), source=Source.from_file(write_adapter(tmp_path / "a.py", "raise NotImplementedError"))
    )
    assert [outcome(refusing, preset)[0] for preset in ("box", "singular")] == ["gave-up", "unsupported"]
