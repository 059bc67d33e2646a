"""--trace: the true errors of a solver's iterates."""

from pathlib import Path

import pytest

from support.stress import CHEAT, campaign, journal_of, table_of

FOLDER = Path("stress-report")
ONE = ["--presets", "plain", "--sizes", 12, "--seeds", 1, "--shrink", "none"]
# The error in x of iterate k is 2^-k.
HALVING = """
import time
import qpforge

def iterate(optimum, k):
    point = qpforge.Solution(x=optimum.x + 2.0**-k, lam=optimum.lam, z=optimum.z)
    point.iterations = k
    return point

def solve(problem, tolerance, {keyword}):
    optimum = qpforge.solve(problem)
    {body}
"""
KINDS = {
    "callback=None": "for k in range(1, 41): callback and callback(k, iterate(optimum, k))\n"
    "    return iterate(optimum, 40)",
    "iteration_limit=100": "return iterate(optimum, min(iteration_limit, 40))",
}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def trace(solver):
    return [row for row in table_of(FOLDER, "traces.csv") if row["solver"] == solver]


@pytest.mark.parametrize("keyword", KINDS)
def test_each_iterate_has_its_true_error(keyword):
    Path("mine.py").write_text(HALVING.format(keyword=keyword, body=KINDS[keyword]))
    campaign(*ONE, "--adapter", "mine.py", "--trace")
    iterations = [int(row["iteration"]) for row in trace("mine")]
    assert iterations == sorted(set(iterations)) and iterations[:3] == [1, 2, 3] and iterations[-1] == 40
    assert [float(row["x_error"]) for row in trace("mine")] == pytest.approx([2.0**-k for k in iterations], abs=1e-13)
    assert trace("mine")[0]["recipe"] == table_of(FOLDER)[0]["recipe"]


def test_a_solver_with_only_a_time_limit_is_traced_by_that():
    body = "if problem.n < 10: return optimum\n"
    body += "    time.sleep(time_limit + 0.01); return iterate(optimum, int(20 * time_limit))"
    Path("mine.py").write_text(HALVING.format(keyword="time_limit=0", body=body).replace("point.iterations = k", ""))
    campaign(*ONE, "--adapter", "mine.py", "--trace", "--time-limit", 0.8)
    errors = [float(row["x_error"]) for row in trace("mine")]
    assert len(errors) >= 3 and errors == sorted(errors, reverse=True)


@pytest.mark.floors
def test_a_trace_ends_at_the_run_and_changes_no_result():
    words = ["--suite", "tiny-control,tiny-control-infeasible", "--solvers", "osqp,piqp", "--command", CHEAT]
    campaign(*words)
    plain = [(row["verdict"], row["iterations"], row["x_error"]) for row in table_of(FOLDER)]
    assert not (FOLDER / "traces.csv").exists()
    campaign(*words, "--trace")
    assert [(row["verdict"], row["iterations"], row["x_error"]) for row in table_of(FOLDER)] == plain
    for run in table_of(FOLDER):
        if run["instance"] == "tiny-control":
            *earlier, last = trace(run["solver"])
            assert [last[name] for name in ("iteration", "kkt_error")] == [run["iterations"], run["kkt_error"]]
            assert not earlier if run["solver"] == "cheat" else float(earlier[0]["x_error"]) > 0.01
    assert (FOLDER / "traces-1e-6.pdf").read_bytes().startswith(b"%PDF")
    records = len(journal_of(FOLDER))
    campaign(*words, "--trace")
    campaign(*words)
    assert len(journal_of(FOLDER)) == records and trace("osqp")
