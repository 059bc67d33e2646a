"""solve, check, verify, export and info, each against the command."""

import os
import signal
import sys
import threading
import time
import tracemalloc
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import partial

import numpy as np
import pytest
import qpsolvers
import scipy.sparse as sp
from numpy.testing import assert_array_equal

import qpforge
from support.commands import call
from support.program import run, run_json


@pytest.fixture(
    params=[{"preset": "degenerate", "bounds": "50%"}, {"family": "pde"}, {"preset": "infeasible"}], ids=str
)
def stored(request, tmp_path):
    return qpforge.generate(n=60, path=tmp_path / "qp.h5", **request.param), tmp_path / "qp.h5"


def test_solve_gives_the_commands_bits(stored, tmp_path):
    qp, path = stored
    printed = run_json("solve", path, "-o", tmp_path / "answer.h5")
    for found in (qpforge.solve(qp), qpforge.solve(path)):
        for name, value in vars(qpforge.load_solution(tmp_path / "answer.h5")).items():
            assert_array_equal(getattr(found, name), value, name)
        assert (found.iterations, found.drops) == (printed["iterations"], printed["drops"])
        assert qpforge.check(qp, found)


def test_solve_takes_a_problem_as_it_is_typed_and_says_why_it_cannot(small):
    assert qpforge.solve(qpforge.Instance(Q=[[2]], p=[-6], A=[[1]], b=[1])).x == [1]
    assert qpforge.solve(small.to_qpsolvers()).x == pytest.approx(small.solution.x)
    assert qpforge.solve(replace(small, A=small.A[:2], b=small.b[:2])).lam.size == 2
    with pytest.raises(qpforge.InputError, match="positive definite"):
        qpforge.solve(qpforge.generate(n=20, preset="singular"))
    with pytest.raises(qpforge.Error, match="too large to solve"):
        qpforge.solve(qpforge.generate(n=300_000, rotations=0))


@pytest.mark.parametrize("options", [{}, {"tolerance": 0.5, "relative": True}])
def test_check_prints_what_the_command_prints(stored, tmp_path, options):
    qp, path = stored
    name = "x" if qp.solution.status == "optimal" else "ray"
    answer = replace(
        qp.solution, **{name: getattr(qp.solution, name) + 0.01 * np.arange(getattr(qp.solution, name).size)}
    )
    qpforge.save(tmp_path / "answer.h5", answer)
    flags = ["--tolerance", 0.5, "--relative"] if options else []
    done = run("check", path, tmp_path / "answer.h5", *flags, status=None)
    assert options or done.returncode == 1
    for instance, given in ((qp, answer), (path, answer), (qp, tmp_path / "answer.h5")):
        grade = qpforge.check(instance, given, **options)
        assert (f"{grade}\n", grade.passed, bool(grade)) == (done.stdout, done.returncode == 0, done.returncode == 0)


def test_check_takes_each_form_of_an_answer(small, two_sided, tmp_path):
    (tmp_path / "x.txt").write_text("1, 2, -1, 0.5\n")
    for x in ([1, 2, -1, 0.5], np.array([[1, 9], [2, 9], [-1, 9], [0.5, 9]])[:, 0], str(tmp_path / "x.txt")):
        assert qpforge.check(small, x).measures["x_error"].absolute == 0
    assert qpforge.check(two_sided, qpsolvers.solve_problem(two_sided.to_qpsolvers(), "piqp"), tolerance=1e-4)
    assert qpforge.check(small, [1, 2, np.nan, 0.5]).failed == ["finite"]
    assert qpforge.check(small, qpforge.Solution(status="infeasible")).failed == ["status"]
    for answer, options, message in (
        ([1, 2], {}, "x has 2 entries, not 4"),
        (None, {}, "no x"),
        ([0] * 4, {"tolerance": -1}, "tolerance"),
    ):
        with pytest.raises(qpforge.InputError, match=message):
            qpforge.check(small, answer, **options)


def test_verify_of_a_file_is_the_commands(stored):
    assert [asdict(check) for check in qpforge.verify(stored[1], deep=True).checks] == run_json(
        "verify", stored[1], "--deep"
    )["checks"]


def test_verify_in_memory_finds_a_changed_number_and_a_false_claim(stored):
    qp = stored[0]
    assert qpforge.verify(qp, deep=True)
    assert qpforge.verify(replace(qp, Q=qp.Q.tocoo(), A=qp.A.toarray()))
    assert "rank" in qpforge.verify(replace(qp, claims=qpforge.Claims(rank=1)), deep=True).failures
    qp.A.data *= 1 + np.arange(qp.A.nnz)
    assert not qpforge.verify(qp)


@pytest.mark.parametrize("use", [qpforge.verify, qpforge.solve, partial(qpforge.check, answer=np.zeros(4))])
def test_a_malformed_instance_is_refused_and_not_read_past_its_end(small, use):
    for change, message in (
        ({"p": np.zeros(3)}, "p has 3"),
        ({"A": sp.csr_matrix((3, 9))}, "3 × 9"),
        ({"partial": True}, "whole"),
    ):
        with pytest.raises(qpforge.InputError, match=message):
            use(replace(small, **change))
    small.A.indices[-1] = 10**9
    if use is qpforge.verify:
        assert "outside" in use(small).failures
    else:
        with pytest.raises(qpforge.InputError, match="outside"):
            use(small)


def test_an_instance_is_read_where_it_lies():
    qp = qpforge.generate(n=50_000)
    tracemalloc.start()
    assert qpforge.verify(qp) and qpforge.check(qp, qp.solution)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < qp.b.nbytes


@pytest.mark.parametrize("name", ["a.qps", "a.qps.gz", "a.mat", "mtx"])
def test_export_writes_the_commands_bytes(stored, tmp_path, name):
    """QPS names a problem after its file, and one in memory "qp"."""
    qp, path = stored
    form = "mtx" if name == "mtx" else None
    (tmp_path / "command").mkdir()
    files = run_json("export", path, "-o", tmp_path / "command" / name, *(["--format", form] if form else []))["files"]
    for problem in (qp, path):
        written = qpforge.export(tmp_path / name, problem, format=form, force=True)
        assert [file.read_bytes() for file in written] == [(tmp_path / file).read_bytes() for file in files]
    with pytest.raises(qpforge.InputError, match="exists"):
        qpforge.export(tmp_path / name, qp, format=form)


def test_export_warns_and_spares_its_input(small, tmp_path):
    with pytest.warns(UserWarning, match="HiGHS"):
        qpforge.export(tmp_path / "tiny.qps", replace(small, A=small.A * 1e-12))
    qpforge.save(tmp_path / "a.qps", small)
    with pytest.raises(qpforge.InputError, match="overwrite the input"):
        qpforge.export(tmp_path / "a.qps", tmp_path / "a.qps", force=True)


def test_info_is_the_commands(stored):
    printed, found = run_json("info", stored[1]), qpforge.info(stored[1])
    for name in ("format_version", "n", "m", "equalities", "nnz_q", "nnz_a", "status"):
        assert getattr(found, name) == printed[name]
    assert (found.claims.rank, found.blocks) == (printed["rank"], stored[0].blocks)


def long_call(name):
    if name == "generate":
        return partial(qpforge.generate, n=500_000)
    if name == "Generator":
        return partial(qpforge.Generator(n=1e9).variables, range(500_000))
    qp = qpforge.generate(n=1500 if name == "solve" else 300_000)
    return partial(qpforge.check, qp, qp.solution) if name == "check" else partial(getattr(qpforge, name), qp)


@contextmanager
def only_a_release_of_the_gil_switches_threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("name", ["generate", "Generator", "solve", "check", "verify"])
def test_another_thread_runs_during_the_call(name):
    """A short release of the GIL elsewhere in the call would give the other thread a turn or two, not twenty."""
    work, turns, done = long_call(name), [], threading.Event()

    def count_turns():
        while not done.is_set():
            turns.append(time.sleep(1e-4))

    with only_a_release_of_the_gil_switches_threads():
        other = threading.Thread(target=count_turns)
        other.start()
        work()
        during = len(turns)
        done.set()
        other.join()
    assert during > 20


@pytest.mark.parametrize("in_a_file", [False, True])
def test_a_signals_exception_ends_a_long_call(tmp_path, in_a_file):
    def stop(*_):
        raise TimeoutError

    earlier = signal.signal(signal.SIGUSR2, stop)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGUSR2)).start()
    try:
        with pytest.raises(TimeoutError) as stopped:
            qpforge.generate(n=30_000, method="cholesky", bandwidth=1500, path=tmp_path / "a.h5" if in_a_file else None)
    finally:
        signal.signal(signal.SIGUSR2, earlier)
    assert stopped.traceback[-1].name == "stop"
    assert [file.name for file in tmp_path.iterdir()] == ["a.h5.partial"] * in_a_file


@pytest.mark.parametrize("work", ["qpforge.generate(n=1000)", "qpforge.generate(n=2e6)", "qpforge.load(sys.argv[1])"])
def test_python_can_end_and_fork_while_a_thread_is_in_the_library(tmp_path, work):
    qpforge.generate(n=5, path=tmp_path / "a.h5")
    script = f"""if True:
        import os, signal, sys, threading, time, qpforge
        def work():
            while True: {work}
        threading.Thread(target=work, daemon=True).start()
        for _ in range(10):
            time.sleep(0.01)
            if not (child := os.fork()):
                signal.alarm(30)
                os._exit(qpforge.load(sys.argv[1]).n)
            assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 5"""
    call(sys.executable, "-c", script, tmp_path / "a.h5")
