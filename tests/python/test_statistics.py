import math

import pytest

from qpforge.harness.records import Run
from qpforge.harness.verdict import Verdict
from qpforge.report.statistics import performance_profile, shifted_geometric_mean


def run(solver, recipe, seconds, verdict=Verdict.RIGHT):
    return Run(solver, "plain", verdict, "1", recipe, 10, 5, "", "", seconds, None, {})


def test_a_fast_wrong_answer_earns_nothing_in_the_profile():
    runs = [run("a", "one", 1), run("b", "one", 4), run("a", "two", 0.1, Verdict.WRONG), run("b", "two", 3)]
    assert performance_profile(runs) == {"a": [(1, 0), (1, 0.5), (8, 0.5)], "b": [(1, 0), (1, 0.5), (4, 1), (8, 1)]}


def test_a_failure_counts_as_the_time_limit_in_the_mean():
    runs = [run("a", "one", 2), run("a", "two", 0.1, Verdict.CRASH)]
    assert shifted_geometric_mean(runs, 20) == pytest.approx(math.sqrt(12 * 30) - 10)
