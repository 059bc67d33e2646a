"""A failure of ours, of the machine or of a wrapper is never a solver's verdict."""

import json
import os
import re
import shlex
import subprocess
import sys
from functools import partial

import pytest

import qpforge
from qpforge.harness.pool import call_limited
from qpforge.harness.results import read_results
from qpforge.harness.sandbox import ProcessEnded, Worker
from support.commands import call
from support.program import ROOT
from support.stress import campaign, journal_of, sandbox, shell_solver, table_of, write_adapter

STRESS = f"{sys.prefix}/bin/qpforge-stress"
ONE = ["--presets", "plain", "--sizes", "20", "--seeds", "1", "--shrink", "none"]


@pytest.mark.parametrize(
    "solver",
    [
        ["--solvers", "piqp"],
        ["--command", "fails=cp {instance} {solution}"],
        ["--command", shell_solver("hides", 'cp "$0" "$1"; true', "{instance}", "{solution}")],
    ],
)
def test_a_disk_with_room_for_the_instance_alone_gives_status_3_and_no_result(solver, tmp_path):
    if subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode:
        pytest.skip("it needs a mount namespace")
    qpforge.generate(path=tmp_path / "qp.h5", n=20_000, window=32)
    size = (tmp_path / "qp.h5").stat().st_size + 150_000
    line = [STRESS, "-o", "out", "--presets", "plain", "--sizes", "2e4", "--seeds", "1", "-j", "1", *solver]
    script = f"mkdir small && mount -t tmpfs -o size={size} none small && TMPDIR=$PWD/small {shlex.join(line)}"
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 3 and "0 of 1 runs" in done.stderr and journal_of(tmp_path / "out") == []
    assert "solution.h5" in done.stderr or "no room for a solver's answer" in done.stderr


def test_a_full_disk_inside_an_adapter_is_the_machines_fault(tmp_path):
    body = "if problem.n > 9: open('/dev/full', 'wb', 0).write(b'x')\nreturn qpforge.solve(problem)"
    campaign("-o", tmp_path / "out", *ONE, "--adapter", write_adapter(tmp_path / "mine.py", body), status=3)
    assert journal_of(tmp_path / "out") == []


def test_a_fault_of_our_own_share_of_a_run_is_an_error(tmp_path):
    with Worker(sandbox(), tmp_path / "log") as worker:
        with pytest.raises(qpforge.Error, match="blames no solver"):
            worker.call(partial(int, "x"))
        with pytest.raises(qpforge.ResourceError, match="before its solver was called"):
            worker.call(os.abort)
        with pytest.raises(ProcessEnded, match="signal 6"):
            worker.call(partial(call_limited, os.abort, 10))


def with_releases(folder, releases, *words):
    call(sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder / "old", *releases.split())
    call(STRESS, "-o", folder / "out", *words, env=os.environ | {"PYTHONPATH": str(folder / "old")})
    return folder / "out"


@pytest.mark.release
@pytest.mark.parametrize(
    ("releases", "solver"), [("qpsolvers==4.12", "osqp"), ("daqp==0.7.2", "daqp"), ("qpsolvers==4.11", "highs")]
)
def test_an_older_wrapper_or_solver_is_right(releases, solver, tmp_path):
    folder = with_releases(tmp_path, releases, *ONE, "--solvers", solver, "--tolerance", "1e-5")
    assert [row["verdict"] for row in table_of(folder)] == ["right"]


@pytest.mark.release
@pytest.mark.parametrize("release", ["osqp==1.0.3", "clarabel==0.9.0"])
def test_a_release_that_lacks_one_of_our_settings_is_searched(release, tmp_path):
    solver = release.partition("=")[0]
    rounds = read_results(with_releases(tmp_path, release, "--fuzz", "3", "--solvers", solver)).rounds
    assert sum(one.verdicts[solver].get("right", 0) for one in rounds) > sum(one.instances for one in rounds) / 3


@pytest.mark.release
def test_a_false_alarm_of_piqp_0_6_is_confirmed(tmp_path):
    folder = with_releases(tmp_path, "piqp==0.6.2", "--fuzz", "30", "--solvers", "piqp")
    assert "falsely-infeasible" in {one["verdict"] for one in json.loads((folder / "findings.json").read_text())}


@pytest.mark.release
@pytest.mark.parametrize("pair", ["clarabel:0.9.0:0.10.0", "daqp:0.8.5:0.9.1"])
def test_a_findings_script_passes_on_the_release_with_the_fix(pair, tmp_path):
    script = ROOT / "tools/python/scripts/recall.py"
    done = subprocess.run(
        [sys.executable, script, tmp_path, "1", pair], capture_output=True, text=True, timeout=600, check=True
    )
    assert re.search("(sequence|representation): ", done.stdout)


@pytest.mark.release
def test_the_rounding_error_of_daqp_0_8_is_no_finding(tmp_path):
    answer = qpforge.Solution(x=[0, 0], lam=[2**11])
    qp = qpforge.Instance(Q=[[2, 1.5], [1.5, 2]], p=[-(2**26), 0], A=[[2**15, 0]], b=[0], solution=answer)
    qpforge.save(tmp_path / "qp.h5", qp)
    folder = with_releases(tmp_path, "daqp==0.8.3", "--reduce", tmp_path / "qp.h5", "--solvers", "daqp", "--strict")
    assert json.loads((folder / "findings.json").read_text()) == []
