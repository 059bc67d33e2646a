"""What the search draws, rewrites and simplifies keeps a true answer."""

import math
from itertools import islice
from random import Random

import numpy as np
import pytest

import qpforge
from qpforge.families import FAMILIES
from qpforge.fuzz.case import Case
from qpforge.fuzz.exact_proof import is_proven, with_proven_claims
from qpforge.fuzz.greedy_reduction import GreedyReduction
from qpforge.fuzz.planted import Planted
from qpforge.fuzz.problem_text import format_problem
from qpforge.fuzz.recipes import CONTROLS, Scope
from qpforge.fuzz.rewritings import REWRITINGS
from qpforge.fuzz.simplifications import drop_rows, drop_variables, merge_variables
from qpforge.fuzz.stream import Stream
from qpforge.harness.grading import Grade
from qpforge.harness.trial import Trial
from qpforge.harness.verdict import Verdict
from qpforge.solvers.numerals import numeral
from qpforge.solvers.protocol import Answer, Claim


def drawn(count, seed=1, scope=Scope(sizes=(2, 3, 6, 10))):  # noqa: B008
    stream = Stream(scope, seed, 0)
    return [stream.next() for _ in range(count)], stream


@pytest.fixture(scope="module")
def proven():
    return [one.problem for one in drawn(200)[0] if is_proven(one.problem)]


def test_nearly_every_mix_is_valid_and_each_control_and_family_gets_its_turn():
    candidates, stream = drawn(1000, scope=Scope())
    assert stream.refusals < 60
    assert {name for one in candidates for name in one.mix.controls} == CONTROLS.keys()
    assert {one.mix.family for one in candidates} == {"random", *FAMILIES}
    assert {name for one in candidates for name in one.rewritings} == REWRITINGS.keys()


def test_an_instance_that_raised_the_effort_is_kept_and_mutated():
    def trial(iterations, claim=Claim.OPTIMAL):
        return {"one": Trial(Answer(claim, "", iterations=iterations), Grade(Verdict.RIGHT))}

    candidates, stream = drawn(5)
    for candidate, trials in zip(candidates, [trial(4), trial(5), trial(40), trial(9), trial(10**5)], strict=True):
        stream.learn(candidate, trials)
    assert stream.kept == [candidates[0], candidates[2]]
    children = [one for one in (stream.next() for _ in range(100)) if one.mix.seed == candidates[2].mix.seed]
    assert len({one.origin for one in children}) >= 5


@pytest.mark.parametrize("name", REWRITINGS)
def test_a_rewriting_keeps_the_answer(name, proven):
    random, changed = Random(1), set()
    for problem in proven:
        rewritten = REWRITINGS[name](problem, random)
        assert is_proven(rewritten) and rewritten.objective == problem.objective
        assert qpforge.verify(with_proven_claims(rewritten))
        if format_problem(rewritten) != format_problem(problem) or rewritten.m > problem.m:
            changed.add(problem.status)
    assert changed == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("steps_of", [drop_variables, drop_rows])
def test_dropping_plants_the_optimum_again(steps_of, proven):
    smaller = [step() for one in proven if one.status == "optimal" for step in islice(steps_of(one), 4)]
    assert len(smaller) > 100 and all(qpforge.verify(one.instance) for one in smaller)


def test_merging_two_variables_keeps_the_curvature_along_both(small):
    problem = Planted.from_instance(small)
    merged = next(merge_variables(problem))()
    assert is_proven(merged) and merged.Q[0, 0] == problem.Q[:2, :2].sum() and merged.A[0, 0] == 2


@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_a_reduction_ends_at_the_least_problem_that_fails(status):
    def fails(case):
        problem = case.problem
        return is_proven(problem) and problem.n >= 2 and (np.abs(problem.A) > 100).any()

    start = Planted.from_instance(
        qpforge.generate(n=20, m=15, status=status, row_decades=6, coefficients="real", bounds=5)
    )
    assert fails(Case(start))
    least = GreedyReduction(Case(start), fails, 2000, math.inf).run().problem
    assert fails(Case(least)) and (least.n, least.status) == (2, status) and least.m <= 2 and least.A.any(axis=1).all()
    assert np.abs(least.A).max() == 128 and np.array_equal(least.Q, np.diag(least.ray == 0))


def test_a_reduction_keeps_to_its_trials(small):
    asked = []
    assert (
        GreedyReduction(start := Case(Planted.from_instance(small)), asked.append, 7, math.inf).run() is start
        and len(asked) == 7
    )


def test_a_numeral_is_the_same_double():
    random = Random(3)
    values = [random.getrandbits(random.randint(1, 53)) * 2.0 ** random.randint(-90, 40) for _ in range(2000)]
    assert all(eval(numeral(sign * value)) == sign * value for value in [*values, 5e-324, 1e308] for sign in (1, -1))
    assert [numeral(value) for value in (0.25, -(2.0**-30), 1 + 2.0**-30, 1e10)] == [
        "0.25",
        "-2**-30",
        "1 + 2**-30",
        "1e+10",
    ]


def test_a_problem_reads_as_mathematics():
    solution = qpforge.Solution(x=[1, 0], lam=[0, 0], z=[0, -2])
    qp = qpforge.Instance(
        Q=[[2, -1], [-1, 1]],
        p=[-2, 3],
        A=[[1, -1], [2**-30, 0]],
        b_lower=[1, 0],
        b=[1, 4],
        lb=[-np.inf, 0],
        solution=solution,
    )
    qp.Q, qp.A = np.array(qp.Q, float), np.array(qp.A, float)
    assert format_problem(Planted.from_instance(qp)).splitlines() == [
        "minimise    x² - x y + 0.5 y² - 2 x + 3 y",
        "subject to  x - y = 1",
        "            0 ≤ 2^-30 x ≤ 4",
        "bounds      y ≥ 0",
        "",
        "An optimum is (x, y) = (1, 0), with the value -1 and the multipliers (0, 0, -2).",
    ]
