"""A finding's script exits with 1 or by a signal while the fault is there, and with 0 once it is gone."""

import shlex
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import qpforge
from qpforge.fuzz.case import Case
from qpforge.fuzz.fairness import FairnessCheck
from qpforge.fuzz.finding_files import write_finding
from qpforge.fuzz.planted import Planted
from qpforge.harness.pool import open_pool
from qpforge.harness.sandbox import Sandbox
from qpforge.harness.search_records import Finding
from qpforge.harness.selection import Selection
from qpforge.harness.verdict import Verdict
from qpforge.report.findings import causes_of
from qpforge.solvers.command import Command
from qpforge.solvers.settings import Settings
from support.stress import sandbox, write_adapter

pytestmark = pytest.mark.filterwarnings("ignore")
# Minimise ½x² − 2x subject to x ≤ 1 and x ≤ 3.
SOLVABLE = qpforge.Instance(Q=[[1]], p=[-2], A=[[1], [1]], b=[1, 3], solution=qpforge.Solution(x=[1], lam=[1, 0]))
INFEASIBLE = replace(SOLVABLE, A=[[1], [-1]], b=[-1, 0], solution=qpforge.Solution(status="infeasible", ray=[1, 1]))


def exit_statuses(solver, qp, repair, folder):
    """Return the symptom, and the script's exit status before and after the repair."""
    problem = Planted.from_instance(replace(qp, Q=np.array(qp.Q, float), A=np.array(qp.A, float)))
    with open_pool(Sandbox(settings := Settings(time_limit=1, memory_limit=1), "qpforge.stress.cli")) as pool:
        check = FairnessCheck(solver, Case(problem), pool.attempt(solver, problem.instance, 1))
        assert list(check.dismissals(pool, [], 1, final=True)) == []
    finding = write_finding(check, [], "a test", folder, settings)
    words = [solver.interpreter(), folder / ".reduced" / finding.stored_in / finding.script_name]
    before = subprocess.run(words, timeout=120).returncode
    repair()
    return finding.symptom, before, subprocess.run(words, timeout=120).returncode


@pytest.mark.parametrize(
    ("fault", "qp", "symptom", "status"),
    [
        ("return qpforge.Solution(x=[0], lam=[2, 0])", SOLVABLE, "is not optimal", 1),
        ("return [2]", SOLVABLE, "an infeasible point", 1),
        ("return qpforge.Solution(x=[1], lam=[2, 0])", SOLVABLE, "do not fit", 1),
        ("return qpforge.Solution(x=[1], lam=[2, -1])", SOLVABLE, "the wrong sign", 1),
        ("return [float('nan')]", SOLVABLE, "no usable point", 1),
        ("return qpforge.Solution(status='unbounded')", SOLVABLE, "solvable problem unbounded", 1),
        ("return [0]", INFEASIBLE, "infeasible problem solved", 1),
        ("raise ValueError('oops')", SOLVABLE, "crashes", 1),
        ("os._exit(1)", SOLVABLE, "crashes", 1),
        ("os.abort()", SOLVABLE, "crashes", -6),
        ("time.sleep(60)", SOLVABLE, "does not finish", -14),
        ("return b'x' * 2**40", SOLVABLE, "out of memory", 1),
    ],
)
def test_the_script_of_an_adapter(fault, qp, symptom, status, tmp_path):
    file = write_adapter(tmp_path / "mine.py", f"if problem.n == 1: {fault}\nreturn qpforge.solve(problem)")
    (solver,) = Selection(sandbox(), jobs=1).load_adapters([], [file], [], [])
    words, *statuses = exit_statuses(solver, qp, lambda: write_adapter(file, "return qpforge.solve(problem)"), tmp_path)
    assert symptom in words and statuses == [status, 0]


RIGHT, NO_OPTIMUM = 'echo 1 > "$1"; printf "1\\n0\\n" > "$2"', 'echo 0 > "$1"; echo "status: infeasible"'


@pytest.mark.parametrize(
    ("fault", "qp", "repaired"),
    [
        ('echo 0 > "$1"', SOLVABLE, RIGHT),
        ('echo 0 > "$1"', SOLVABLE, 'echo 0 > "$1"; echo "status: iteration limit"'),
        ('echo 1 > "$1"; printf "2\\n0\\n" > "$2"; echo "status: solved"', SOLVABLE, RIGHT + '; echo "status: solved"'),
        ('echo "status: optimal"', SOLVABLE, 'echo 1 > "$1"; echo "status: optimal"'),
        ("printf 'Status = Infeasible \\r\\n'", SOLVABLE, RIGHT),
        ('echo 0 > "$1"', INFEASIBLE, NO_OPTIMUM),
        ("kill -SEGV $$", SOLVABLE, RIGHT),
        ("exit 3", INFEASIBLE, NO_OPTIMUM + "; exit 3"),
        ("exec sleep 60", SOLVABLE, RIGHT),
    ],
)
def test_the_script_of_a_command(fault, qp, repaired, tmp_path):
    (file := tmp_path / "my solver.sh").write_text(fault)
    solver = Command.parse("mine=" + shlex.join(["sh", str(file), "{x}", "{lambda}", "{qps}"]))
    assert exit_statuses(solver, qp, lambda: file.write_text(repaired), tmp_path)[1:] == (1, 0)


def test_the_script_of_a_command_that_claims_by_its_solution_file(tmp_path):
    qpforge.save(claim := tmp_path / "claim.h5", qpforge.Solution(status="infeasible"))
    solver = Command.parse("mine=" + shlex.join(["sh", "-c", 'cp "$0" "$1"', str(claim), "{solution}", "{qps}"]))
    statuses = exit_statuses(solver, SOLVABLE, lambda: qpforge.save(claim, SOLVABLE.solution, force=True), tmp_path)
    assert statuses[1:] == (1, 0)


def test_failures_that_look_like_one_fault_are_shown_once():
    def finding(trigger, symptom, *needs, verdict=Verdict.WRONG):
        texts = dict.fromkeys(
            ["solver", "version", "trait", "detail", "origin", "statement", "script_name", "script"], ""
        )
        rest = {"n": 1, "m": 1, "complexity": [len(needs)], "right": [], "dismissals": [], "stored_in": ""}
        return Finding(**texts, **rest, verdict=verdict, symptom=symptom, trigger=trigger, needs=list(needs))

    groups = [
        [finding("data", "false alarm")],
        [finding("settings", "false alarm", "rho"), finding("settings", "false alarm", "alpha", "sigma")],
        [finding("settings", "far off", "scaling")],
        [
            finding("representation", "far off", "strided arrays"),
            finding("representation", "false alarm", "strided arrays", "an update of p", verdict=Verdict.MISSED),
            finding("report", "false objective", "strided arrays", "stored zeros"),
        ],
        [finding("representation", "crashes", "strided arrays", verdict=Verdict.CRASH)],
        [
            finding("sequence", "far off", "an update of p"),
            finding("sequence", "false alarm", "an update of p", "rho2"),
        ],
        [finding("settings", "far off", "the back end dense")],
        [finding("sequence", "far off", "a warm start", "the back end dense")],
    ]
    causes = causes_of([one for group in groups for one in reversed(group)])
    assert sorted((cause.best.cause, cause.count) for cause in causes) == sorted(
        (one[0].cause, len(one)) for one in groups
    )
