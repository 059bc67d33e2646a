"""Verdicts with no known answer: who is blamed, on what proof, and what our own search can prove."""

from dataclasses import replace

import numpy as np
import pytest

import qpforge
from qpforge.harness.proof import Proof
from qpforge.harness.proof_search import search_proofs
from qpforge.harness.proven_bounds import ProvenBounds
from qpforge.harness.records import OwnGrade, Run
from qpforge.harness.verdict import Verdict
from qpforge.solvers.protocol import Claim
from qpforge.solvers.settings import Settings

EXACT, LOOSE = 1e-16, 5e-7  # Residuals at rounding level, and barely within the tolerance.


def says(claim, verdict=Verdict.UNRESOLVED, objective=None, **residuals):
    measures = residuals | {f"{name}_relative": value for name, value in residuals.items()}
    run = Run("", "", verdict, "", "", 2, 1, "", "", 0.1, None, measures, objective=objective)
    return replace(run, own_grade=OwnGrade(claim, verdict, ""))


def point(objective, primal, dual=None, verdict=Verdict.RIGHT, claim=Claim.OPTIMAL):
    multipliers = {} if dual is None else {"dual_residual": dual, "duality_gap": dual, "multiplier_sign": 0.0}
    return says(claim, verdict, objective, primal_residual=primal, **multipliers)


INFEASIBLE, UNBOUNDED, EITHER = map(says, (Claim.INFEASIBLE, Claim.UNBOUNDED, Claim.NO_OPTIMUM))
NOTHING, SOLVED = Proof(), Proof(lower=5, upper=5)


@pytest.mark.parametrize(
    ("proof", "runs", "verdicts"),
    [
        (NOTHING, [INFEASIBLE], "unresolved"),
        (NOTHING, [INFEASIBLE, EITHER], "right right"),
        (NOTHING, [INFEASIBLE, UNBOUNDED], "unresolved unresolved"),
        (NOTHING, [INFEASIBLE, INFEASIBLE, point(5, EXACT)], "falsely-infeasible falsely-infeasible unresolved"),
        (NOTHING, [INFEASIBLE, INFEASIBLE, point(5, LOOSE, LOOSE)], "unresolved unresolved right"),
        (NOTHING, [INFEASIBLE, INFEASIBLE, point(5, 1.0, verdict=Verdict.WRONG)], "right right wrong"),
        (NOTHING, [UNBOUNDED, point(5, EXACT, LOOSE)], "unresolved right"),
        (NOTHING, [UNBOUNDED, EITHER, point(5, LOOSE, EXACT)], "falsely-infeasible unresolved right"),
        (NOTHING, [point(6, EXACT), point(5, EXACT)], "wrong unresolved"),
        (NOTHING, [point(6, EXACT, claim=Claim.NEARLY_OPTIMAL), point(5, EXACT)], "gave-up unresolved"),
        (NOTHING, [point(6, EXACT), point(5, LOOSE, LOOSE)], "unresolved right"),
        (NOTHING, [point(6, LOOSE, LOOSE), point(5, LOOSE, LOOSE)], "unresolved unresolved"),
        (NOTHING, [point(6, EXACT, EXACT), point(5, LOOSE, LOOSE)], "right wrong"),
        (NOTHING, [point(5, LOOSE), point(5, LOOSE, LOOSE)], "right right"),
        (NOTHING, [point(5, LOOSE), point(5, LOOSE)], "unresolved unresolved"),
        (SOLVED, [point(5, LOOSE), point(5.0001, EXACT), point(5.0001, LOOSE, LOOSE)], "right inaccurate right"),
        (SOLVED, [EITHER, says(Claim.CRASH, Verdict.CRASH)], "falsely-infeasible crash"),
        (Proof(lower=1e9, upper=1e9, constant=1e9), [point(1e9 + 1, EXACT)], "wrong"),
        (Proof("infeasible"), [INFEASIBLE, UNBOUNDED, point(5, LOOSE)], "right unresolved unresolved"),
        (Proof("infeasible"), [point(5, 1.0, verdict=Verdict.WRONG)], "missed-infeasibility"),
        (Proof("unbounded", upper=0), [UNBOUNDED, INFEASIBLE], "right falsely-infeasible"),
        (Proof("unbounded", upper=0), [point(5, EXACT)], "missed-infeasibility"),
    ],
)
def test_a_solver_is_blamed_only_on_proof(proof, runs, verdicts):
    runs = [replace(run, solver=str(place)) for place, run in enumerate(runs)]
    bounds = ProvenBounds(runs, proof, Settings())
    assert [bounds.judge(run).verdict.value for run in runs] == verdicts.split()


def last_proof(qp):
    return list(search_proofs(replace(qp, solution=None, eigenvalues=None)))[-1][0]


@pytest.mark.parametrize("options", [{"preset": "singular"}, {"preset": "degenerate"}, {"family": "lasso"}])
def test_our_search_brackets_a_planted_value_that_it_is_not_told(options):
    qp = qpforge.generate(n=40, **options)
    proof = last_proof(qp)
    assert proof.status is None
    assert np.allclose([proof.lower, proof.upper], qp.solution.objective, rtol=1e-11, atol=0)


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_our_search_proves_that_there_is_no_optimum(status):
    proof = last_proof(qpforge.generate(n=20, preset=status))
    assert (proof.status, proof.lower) == (status, None)
