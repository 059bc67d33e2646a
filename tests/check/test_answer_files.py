"""The forms in which an answer may come."""

import numpy as np
import pytest

from support import planted
from support.program import run, run_json

QP = planted.optimal()


@pytest.fixture
def folder(tmp_path):
    planted.write(tmp_path / "a.h5", QP)
    planted.write_solution(tmp_path / "x.h5", x=QP.x)
    planted.write_solution(tmp_path / "short.h5", x=QP.x[1:])
    planted.write_solution(tmp_path / "empty.h5")
    vectors = {"x": QP.x, "y": QP.lam, "z": QP.z, "xy": np.r_[QP.x, QP.lam], "yz": np.r_[QP.lam, QP.z]}
    for name, values in (vectors | {"xyz": np.r_[QP.x, QP.lam, QP.z]}).items():
        np.savetxt(tmp_path / f"{name}.txt", values)
        np.save(tmp_path / f"{name}.npy", values)
    return tmp_path


@pytest.mark.sanitized
@pytest.mark.parametrize(
    "answer",
    [
        "x.txt --lambda y.npy --z z.txt",
        "xyz.npy",
        "xy.txt -z z.npy",
        "x.npy --lambda yz.txt",
        "x.h5 --lambda y.txt --z z.txt",
    ],
)
def test_vectors_apart_or_one_after_the_other(folder, answer):
    report = run_json("check", "a.h5", *answer.split(), "--tolerance", "0", cwd=folder)
    assert (report["dual_residual"]["absolute"], report["hints"]) == (0, [])


def test_text_may_come_from_a_pipe(folder):
    text = (folder / "xyz.txt").read_text()
    assert run_json("check", "a.h5", "/dev/stdin", cwd=folder, stdin=None, input=text)["duality_gap"]["absolute"] == 0


@pytest.mark.parametrize("kind", ["f8", "f4"])
def test_long_vectors_reach_every_rank(tmp_path, kind):
    qp = planted.optimal(20_000, 100)
    np.save(tmp_path / "s.npy", np.r_[qp.x, qp.lam, qp.z].astype(kind))
    report = run_json("check", planted.write(tmp_path / "a.h5", qp), tmp_path / "s.npy", "--tolerance", "0", ranks=3)
    assert report["dual_residual"]["absolute"] == 0


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("y.txt", "y.txt: has length 30, but this instance needs 40 for x, or 70 with lambda after it"),
        ("x.txt --lambda x.npy", "x.npy: has length 40, but this instance needs 30 for lambda"),
        ("short.h5", "/solution/x has length 39, but this instance needs 40"),
        ("empty.h5", "/solution/x is missing"),
        ("xy.txt --lambda y.txt", "lambda is given twice"),
        ("absent.txt", "No such file"),
        ("x.txt --tolerance=-1", "--tolerance is '-1'"),
        ("x.txt --tolerance tight", "--tolerance is 'tight'"),
    ],
)
def test_an_answer_that_does_not_fit_is_refused(folder, answer, words):
    assert words in run("check", "a.h5", *answer.split(), status=2, cwd=folder).stderr
