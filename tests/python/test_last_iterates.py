"""A run that reaches its time limit is asked to stop, and its last iterate is graded."""

import sys
from pathlib import Path

import pytest

from support.stress import built_in, campaign, shell_solver, table_of, write_adapter

FOLDER = Path("stress-report")
ONE = ["--presets", "plain", "--sizes", 12, "--seeds", 1, "--shrink", "none"]
BEGINNING = "answer = qpforge.solve(problem)\nif problem.n < 10: return answer\n"
OFF_BY_A_HALF = "qpforge.Solution(x=answer.x + 0.5, lam=answer.lam)"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_of(*words):
    campaign(*ONE, "--time-limit", 0.5, *words)
    (row,) = table_of(FOLDER)
    assert row["verdict"] == "time-out"
    return row


def test_an_adapter_is_interrupted():
    body = f"{BEGINNING}try: time.sleep(60)\nexcept KeyboardInterrupt: return {OFF_BY_A_HALF}"
    row = run_of("--adapter", write_adapter(Path("mine.py"), body))
    assert float(row["x_error"]) == pytest.approx(0.5) and float(row["kkt_error"]) > 1e-3


def test_an_adapter_that_takes_a_time_limit_gets_no_signal_and_no_credit_for_a_late_optimum():
    path = write_adapter(Path("mine.py"), f"{BEGINNING}time.sleep(time_limit + 0.2)\nreturn answer")
    path.write_text(path.read_text().replace("tolerance)", "tolerance, time_limit=1e9)"))
    assert float(run_of("--adapter", path)["x_error"]) < 1e-9


@pytest.mark.parametrize("handler", ["default_int_handler", "SIG_IGN"])
def test_an_adapter_that_returns_nothing_is_a_time_out_and_no_crash(handler):
    body = f"{BEGINNING}from signal import SIG_IGN, SIGINT, SIGTERM, default_int_handler, signal\n"
    body += f"signal(SIGINT, {handler})\nsignal(SIGTERM, SIG_IGN)\ntime.sleep(60)"
    assert run_of("--adapter", write_adapter(Path("mine.py"), body))["kkt_error"] == ""


@pytest.mark.parametrize(("heeded", "ignored", "status"), [("SIGINT", "SIGTERM", 130), ("SIGTERM", "SIGINT", 0)])
def test_a_command_gets_sigint_and_then_sigterm(heeded, ignored, status):
    Path("mine.py").write_text(
        "import signal, sys\n"
        f"signal.signal(signal.{ignored}, signal.SIG_IGN)\n"
        f"signal.signal(signal.{heeded}, lambda *_: (open(sys.argv[1], 'w').write('0\\n' * 12), sys.exit({status})))\n"
        "signal.pause()\n"
    )
    script = f'[ "$(grep -c . "$1")" -gt 60 ] || exit 0; exec {sys.executable} {Path("mine.py").absolute()} "$0"'
    assert float(run_of("--command", shell_solver("mine", script, "{x}", "{qps}"))["x_error"]) == 1


@pytest.mark.floors
@pytest.mark.parametrize("name", ["osqp", "scs", "pdlp", "qpalm"])
def test_a_built_in_solver_stops_by_its_own_clock(name):
    limit = f"{name}.{built_in(name).profile.iteration_limit[0]}=1000000000"
    campaign(
        "--suite", "small-svm-lp-scaled", "--solvers", name, "--set", limit, "--tolerance", 1e-14, "--time-limit", 0.5
    )
    (row,) = table_of(FOLDER)
    assert row["verdict"] == "time-out" and int(row["iterations"]) > 1 and float(row["objective_error"]) > 0


def test_the_last_iterate_at_an_iteration_limit_is_graded_too():
    campaign(*ONE, "--solvers", "osqp", "--set", "osqp.max_iter=3")
    (row,) = table_of(FOLDER)
    assert (row["verdict"], row["iterations"]) == ("gave-up", "3") and float(row["x_error"]) > 1e-3
