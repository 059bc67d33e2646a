"""--fuzz and --reduce, as a solver's author uses them."""

import json
import shutil
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import numpy as np
import pytest

import qpforge
from qpforge.fuzz.exact_proof import is_proven
from qpforge.fuzz.planted import Planted
from support.browser import opened
from support.stress import CHEAT, campaign, journal_of, run_script, shell_solver, table_of

NAME = "<i>mine</i> & ../co"


def faulty(fault, name="mine"):
    """Return a solver that reads the planted answer, unless the problem has an equality."""
    script = f'if grep -q \'^ E \' "$0"; then {fault}; else cp "$1" "$2"; fi'
    return shell_solver(name, script, "{qps}", "{instance}", "{solution}")


def findings_of(folder):
    return json.loads((folder / "findings.json").read_text())


def failures_in(folder):
    return [case.get("name") for case in ElementTree.parse(folder / "junit.xml").iter("testcase") if len(case)]


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz") / "a folder"
    command = faulty("echo status: infeasible", NAME)
    for _ in range(20):  # The loop repeats only on a machine that is very busy.
        campaign("-o", folder, "--fuzz", 1, "--command", command, "--sizes", 5, "--", "--equalities", "50%")
        if findings_of(folder):
            break
    return folder


def test_a_fault_comes_back_with_one_variable_a_proven_answer_and_witnesses(searched):
    findings = findings_of(searched)
    assert findings
    for finding in findings:
        assert (finding["solver"], finding["verdict"]) == (NAME, "falsely-infeasible") and len(finding["right"]) >= 3
        assert (searched / finding["file"]).parent.parent == searched / "findings"
        qp = qpforge.load(searched / finding["file"])
        assert (
            (qp.n, qp.m, qp.equalities) == (1, 1, 1)
            and is_proven(Planted.from_instance(qp))
            and qpforge.verify(qp, deep=True)
        )
        assert "minimise" in (searched / finding["problem"]).read_text()
    assert len(failures_in(searched)) == len(findings)
    campaign("-o", searched, "--report-only", "--strict", status=1)


def test_its_script_shows_the_fault_from_anywhere(searched, tmp_path):
    finding = findings_of(searched)[0]
    shutil.copytree((searched / finding["script"]).parent, tmp_path / "sent here")
    done = run_script("sh 'sent here/reproduce.sh'", tmp_path)
    assert "status: infeasible" in done.stdout and done.returncode == 1 and finding["trigger"] == "data"


def test_the_findings_replay_as_a_regression_suite(searched, tmp_path):
    replay = ["--files", searched, "--strict", "--shrink", "none"]
    campaign("-o", tmp_path / "before", *replay, "--command", faulty("echo status: infeasible"), status=1)
    assert sorted(failures_in(tmp_path / "before")) == sorted(
        str(searched / one["file"]) for one in findings_of(searched)
    )
    campaign("-o", tmp_path / "after", *replay, "--command", CHEAT)
    assert len(table_of(tmp_path / "after")) == len(findings_of(searched)) and not failures_in(tmp_path / "after")


@pytest.mark.parametrize("width", [1200, 390])
def test_the_report_shows_the_findings_in_a_browser(searched, width):
    with opened(searched / "report.html", width) as page:
        assert page.locator("table.findings td").first.inner_text() == NAME and not page.locator("body i").count()
        page.locator("table.findings a").first.click()
        section = page.locator("section:target")
        assert section.locator(".mathematics").inner_text().startswith("minimise")
        script = section.locator("details pre")
        assert not script.is_visible()
        section.get_by_text("Script for a bug report").click()
        assert (
            script.is_visible() and script.text_content() == (searched / findings_of(searched)[0]["script"]).read_text()
        )


def test_our_own_solver_has_no_finding(tmp_path, capsys):
    campaign("-o", tmp_path, "--fuzz", 5, "--solvers", "qpforge", "--strict")
    assert findings_of(tmp_path) == [] and "No findings." in capsys.readouterr().out
    assert sum(one["verdicts"]["qpforge"].get("right", 0) for one in journal_of(tmp_path) if "verdicts" in one) > 0


@pytest.mark.parametrize("status", ["stuck", "unsupported"])
def test_a_search_in_which_nothing_ran_does_not_report_no_findings(status, tmp_path, capsys):
    campaign(
        "-o", tmp_path, "--fuzz", 0.2, "--command", shell_solver("idle", f"echo status: {status}", "{qps}"), status=2
    )
    said = capsys.readouterr()
    assert "No findings" not in said.out and "idle answered none" in said.out and "shows nothing" in said.err
    assert "shows nothing" in (tmp_path / "report.html").read_text() and failures_in(tmp_path)


def test_a_solver_that_was_told_to_be_sloppy_is_not_blamed(tmp_path):
    sloppy = ["--set", "osqp.eps_abs=10", "--set", "osqp.check_termination=1"]
    campaign(
        "-o", tmp_path, "--fuzz", 1, "--solvers", "osqp", "--triggers", "data", *sloppy, "--", "--equalities", "50%"
    )
    assert any("wrong" in one["verdicts"]["osqp"] for one in journal_of(tmp_path) if "verdicts" in one)
    assert all(one["verdict"] != "wrong" for one in findings_of(tmp_path))


def test_one_seed_gives_one_stream_which_shards_divide_and_a_second_call_continues(tmp_path, monkeypatch):
    def stream(folder, *more):
        (log := tmp_path / "log").unlink(missing_ok=True)
        logger = shell_solver("logger", f'cksum < "$0" >> {log}; cp "$0" "$1"', "{instance}", "{solution}")
        campaign("-o", tmp_path / folder, "--fuzz", 0.01, "-j", 1, "--command", logger, *more)
        return log.read_text().splitlines()[3:]  # The first three are plain problems.

    first, second = stream("a"), stream("a")
    assert first and second and first[0] != second[0]
    assert stream("b", "--shard", "0/2")[0] == stream("a", "--force")[0] == first[0]
    assert stream("b", "--shard", "1/2")[0] == second[0]
    assert stream("c", "--seeds", 2)[0] != first[0]


def test_a_stopped_search_goes_on_for_the_time_that_was_left(tmp_path):
    words = ["-o", tmp_path, "--fuzz", 1000, "--solvers", "qpforge", "-j", 1]
    program = "import sys; from qpforge.stress.cli import main; sys.exit(main())"
    spent = []
    for _ in range(2):
        known = len(journal_of(tmp_path))
        with subprocess.Popen([sys.executable, "-c", program, *map(str, words)], stderr=subprocess.PIPE) as search:
            deadline = time.monotonic() + 120
            while len(journal_of(tmp_path)) == known and time.monotonic() < deadline:
                time.sleep(0.05)
            search.send_signal(signal.SIGTERM)
            assert search.wait(60) == 75
        spent = [one["spent"] for one in journal_of(tmp_path) if "spent" in one]
    numbers = [one["number"] for one in journal_of(tmp_path) if "number" in one]
    assert len(numbers) >= 2 and numbers == list(range(len(numbers))) and spent == sorted(spent)


@pytest.fixture
def own_problem(tmp_path):
    """Return a file with no known answer. Its numbers are decimals, so that no answer is exact."""
    random = np.random.default_rng(1)
    R, A = random.normal(size=(12, 12)).round(3), random.normal(size=(7, 12)).round(3)
    Q = R.T @ R + np.eye(12)
    qp = qpforge.Instance(Q=(Q + Q.T) / 2, p=random.normal(size=12), A=A, b=random.normal(size=7), equalities=2)
    qpforge.export(tmp_path / "model.qps", qp)
    return tmp_path / "model.qps"


@pytest.mark.parametrize(
    ("fault", "verdict"),
    [("kill -SEGV $$", "crash"), ("echo status: unbounded", "falsely-infeasible"), ("sleep 60", "time-out")],
)
def test_a_users_own_failure_is_reduced(fault, verdict, own_problem, tmp_path):
    folder = tmp_path / "out"
    campaign("-o", folder, "--reduce", own_problem, "--command", faulty(fault), "--time-limit", 1, "--strict", status=1)
    (finding,) = findings_of(folder)
    qp = qpforge.load(folder / finding["file"])
    assert (
        (finding["verdict"], qp.n, qp.m) == (verdict, 1, 1)
        and qp.solution.exact
        and is_proven(Planted.from_instance(qp))
    )


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_problem_with_no_optimum_and_no_known_ray_is_reduced(status, tmp_path):
    qp = qpforge.generate(n=12, status=status, equalities=2, bounds=3)
    scales = np.random.default_rng(0).uniform(0.5, 2, qp.m).round(3)
    rows = {"A": qp.A.toarray() * scales[:, None], "b": qp.b * scales, "equalities": 2}
    qpforge.export(tmp_path / "model.qps", qpforge.Instance(Q=qp.Q, p=qp.p, lb=qp.lb, ub=qp.ub, **rows))
    campaign("-o", tmp_path / "out", "--reduce", tmp_path / "model.qps", "--command", faulty("echo status: optimal"))
    (finding,) = findings_of(tmp_path / "out")
    reduced = Planted.from_instance(qpforge.load(tmp_path / "out" / finding["file"]))
    assert (finding["verdict"], reduced.status) == ("missed-infeasibility", status)
    assert reduced.n <= 2 and is_proven(reduced)


def test_a_failure_that_is_no_finding_is_reduced_all_the_same(own_problem, tmp_path, capsys):
    folder = tmp_path / "out"
    solvers = ["--command", faulty("echo status: stuck"), "--command", CHEAT]
    campaign("-o", folder, "--reduce", own_problem, *solvers, "--strict")
    (reduced,) = folder.glob("unconfirmed/mine-gave-up-*/instance.h5")
    assert findings_of(folder) == [] and qpforge.load(reduced).n == 1
    said = capsys.readouterr()
    assert "It is no finding: the verdict is not serious" in said.out and "cheat is right on it" in said.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--fuzz 0", "not a positive number"),
        ("--fuzz 1 --reduce a.h5", "not allowed with"),
        ("--fuzz 1 --files a.h5", "--files does not apply to --fuzz"),
        ("--reduce a.h5 --seeds 2", "--seeds does not apply to --reduce"),
        ("--fuzz 1 --triggers sequences", "Did you mean 'sequence'?"),
        ("--triggers data", "--triggers applies to --fuzz"),
        ("--fuzz 1 --sizes 1000", "sizes up to 100"),
        ("--fuzz 1 -- --eig-mx 4", "did you mean eig_max"),
        ("--fuzz 1 -- -m 1e9", "--fuzz takes up to 1,000"),
        ("--fuzz 1 -- --seed 4", "with --seeds"),
        ("--reduce absent.qps", "absent.qps does not exist"),
        ("--reduce large.h5", "up to 2,000 variables"),
        ("--solvers osqp --set osqp.initvals=3", "--set osqp.initvals=3: osqp does not take it"),
        ("--solvers osqp --set osqp.rho=1 --set osqp.max_itr=3", ": --set osqp.max_itr=3: osqp does not take it"),
        ("--solvers all --set osqp.max_itr=3", "Did you mean max_iter?"),
        ("--solvers qoco --set qoco.max_iter=3", "Did you mean max_iters?"),
        ("--solvers cvxopt --set cvxopt.max_iters=3", "Did you mean maxiters?"),
        ("--solvers pdlp --set pdlp.iteration_limit=-3", "pdlp does not take it"),
        ("--solvers osqp --set osqp.alpha=7", "osqp does not take it"),
        ("--solvers qpforge --set qpforge.steps=7", "qpforge does not take it"),
        ("--solvers scs --set scs.alpha=7", "scs does not take it"),
        ("--solvers highs --set highs.presolve=perhaps", "highs does not take it"),
        ("--solvers piqp --set piqp.max_itr=3", "piqp does not take it"),
        ("--solvers piqp --set piqp.max_iter=-3", "piqp does not take it"),
        ("--solvers proxqp --set proxqp.backend=quantum", "proxqp does not take it"),
    ],
)
def test_a_bad_call_is_the_users_error(words, message, tmp_path, monkeypatch, capsys):
    from qpforge.stress.cli import main

    monkeypatch.chdir(tmp_path)
    qpforge.generate(n=2001, path="large.h5")
    try:
        status = main(["-o", "out", *words.split()])
    except SystemExit as ending:
        status = ending.code
    assert status == 2 and message in capsys.readouterr().err and not (tmp_path / "out").exists()
