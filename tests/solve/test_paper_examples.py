"""The reference solver on the paper's worked examples."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from formats import hand_made
from solve.problems import assert_optimal, solve_file
from support.program import ROOT

EXAMPLES = ROOT / "docs" / "examples"
PAPER = json.loads((EXAMPLES / "paper.json").read_text(encoding="utf-8"))["examples"]


@pytest.mark.sanitized
@pytest.mark.parametrize(("number", "iterations"), [(1, 2), (2, 3)])
def test_the_papers_answer_in_the_papers_iterations(tmp_path, number, iterations):
    path = tmp_path / "paper.h5"
    shutil.copy(EXAMPLES / f"paper-{number}.h5", path)
    answer, printed = solve_file(path), PAPER[number - 1]
    assert_optimal(hand_made.load(path), answer)
    assert answer.x == pytest.approx(printed["x"], abs=1e-3)
    assert answer.report["objective"] == pytest.approx(printed["objective"], abs=2e-3)
    assert answer.report["iterations"] == iterations


def test_the_shipped_files_and_the_script_hold_the_printed_numbers(tmp_path):
    subprocess.run([sys.executable, EXAMPLES / "write_paper_examples.py", tmp_path], check=True, timeout=120)
    for number, printed in enumerate(PAPER, start=1):
        for folder in EXAMPLES, tmp_path:
            qp = hand_made.load(folder / f"paper-{number}.h5")
            assert qp.Q.toarray().tolist() == printed["Q"] and qp.A.toarray().tolist() == printed["A"]
            assert qp.p.tolist() == printed["p"] and qp.b.tolist() == printed["b"]


def test_example_1_as_printed_is_off_by_one():
    Q, p, A, x, multipliers = (np.array(PAPER[0][name], float) for name in ("Q", "p", "A", "x", "lambda"))
    assert np.linalg.matrix_rank(A) == 3
    A[1, 0] = 1
    assert np.linalg.matrix_rank(A) == 2
    assert Q @ x + p + A.T @ multipliers == pytest.approx(np.eye(10)[0], abs=3e-3)
