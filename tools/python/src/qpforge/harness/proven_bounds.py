"""Gives verdicts on a problem with no known answer. A solver is blamed on proof alone, and never by a vote."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace

from ..solvers.protocol import Claim
from ..solvers.settings import Settings
from .grading import TRUE_STATUSES
from .proof import Proof, bounds_proven_by
from .records import OwnGrade, Run
from .verdict import Verdict

OWN_SEARCH = "qpforge's own search"
BOUND_ROUNDING = 1e-12  # The rounding error of a proven bound, as a share of the size of its terms.
MEETS_THE_TOLERANCE = (Verdict.RIGHT, Verdict.UNRESOLVED)

Judgement = tuple[Verdict, str]  # A verdict and its explanation.


class ProvenBounds:
    """The bounds on one problem's optimal value that all runs on it prove, together with our own search.

    Each run is judged from its `own_grade` and never from its earlier verdict, so a later solver can change verdicts.
    """

    def __init__(self, runs: Sequence[Run], proof: Proof, settings: Settings) -> None:
        self._runs, self._proof, self._settings = runs, proof, settings
        proofs = [(OWN_SEARCH, proof), *((run.solver, bounds_proven_by(run.objective, run.measures)) for run in runs)]
        uppers = [(one.upper, by) for by, one in proofs if one.upper is not None and proof.status != "infeasible"]
        self._upper, self._upper_by = min(uppers, default=(math.inf, ""))
        lowers = [(one.lower, by) for by, one in proofs if one.lower is not None and proof.status != "unbounded"]
        # A lower bound far above the upper one is dropped, since a feasible point is the simpler proof.
        sound = [(lower, by) for lower, by in lowers if lower - self._upper <= self._wrong_threshold(lower)]
        self._lower, self._lower_by = max(sound, default=(-math.inf, ""))

    def judge(self, run: Run) -> Run:
        """Return the run with the verdict that the proofs and the other runs give it."""
        own = own_grade_of(run)
        if own.claim in TRUE_STATUSES:
            verdict, detail = self._judge_no_optimum(run)
        elif own.claim in (Claim.OPTIMAL, Claim.NEARLY_OPTIMAL):
            verdict, detail = self._refute_point(run) or self._confirm_point(run)
        else:
            return run
        return replace(run, verdict=verdict, detail=detail)

    def _judge_no_optimum(self, run: Run) -> Judgement:
        """Judge a claim that the problem is infeasible or unbounded."""
        possible = self._unrefuted_claims(run)
        if not possible:
            shown = {
                "infeasible": f"{self._upper_by} found a feasible point",
                "unbounded": f"{self._lower_by} found multipliers that bound the objective",
            }
            return Verdict.FALSELY_INFEASIBLE, "; ".join(
                shown[status] for status in TRUE_STATUSES[own_grade_of(run).claim]
            )
        if status := self._proof.status:  # "Unbounded" is often short for "dual infeasible", which may hold too.
            return Verdict.RIGHT if status in possible else Verdict.UNRESOLVED, f"the problem is proven {status}"
        others = [other for other in self._runs if other.solver != run.solver]
        agreeing = [other for other in others if possible & self._unrefuted_claims(other)]
        dissenting = [other for other in others if self._unrefuted_claims(other) and other not in agreeing]
        if dissenting := dissenting + self._unrefuted_points():
            return Verdict.UNRESOLVED, f"not so according to {solver_names(dissenting)}, and neither side has proof"
        if agreeing:
            return Verdict.RIGHT, f"not proven, but agreed by {solver_names(agreeing)}"
        return Verdict.UNRESOLVED, "nothing confirms or refutes it"

    def _unrefuted_claims(self, run: Run) -> set[str]:
        """Return those of "infeasible" and "unbounded" that the run claims and no bound refutes."""
        refuted = {"infeasible": self._upper < math.inf, "unbounded": self._lower > -math.inf}
        return {status for status in TRUE_STATUSES.get(own_grade_of(run).claim, ()) if not refuted[status]}

    def _refute_point(self, run: Run) -> Judgement | None:
        """Judge a claimed optimum that the proofs or its own residuals speak against. Return None for any other."""
        own, objective = own_grade_of(run), run.objective
        doubts = own.claim is Claim.NEARLY_OPTIMAL
        if status := self._proof.status:
            if own.verdict in MEETS_THE_TOLERANCE and (status == "infeasible" or has_multipliers(run)):
                return Verdict.UNRESOLVED, f"the problem is proven {status}, but this answer meets the tolerance"
            return Verdict.GAVE_UP if doubts else Verdict.MISSED, f"the problem is proven {status}"
        if objective is None or own.verdict not in (*MEETS_THE_TOLERANCE, Verdict.INACCURATE):
            return own.verdict, own.detail
        error, why = max(
            (objective - self._upper, f"{self._upper_by} found a feasible point with {self._upper:.15g}"),
            (self._lower - objective, f"{self._lower_by} proved that the optimum is at least {self._lower:.15g}"),
        )
        if error > self._wrong_threshold(objective):
            return Verdict.GAVE_UP if doubts else Verdict.WRONG, f"objective {objective:.15g}, but {why}"
        if own.verdict is Verdict.INACCURATE:
            return own.verdict, own.detail
        if not has_multipliers(run) and error > self._right_threshold(objective):
            return Verdict.INACCURATE, f"objective {objective:.15g}, but {why}"
        return None

    def _confirm_point(self, run: Run) -> Judgement:
        """Judge a claimed optimum that nothing speaks against: it is right if it is confirmed, and else unresolved."""
        if (objective := run.objective) is None:
            return Verdict.UNRESOLVED, "its objective overflows"
        if (own := own_grade_of(run)).verdict is Verdict.UNRESOLVED and has_multipliers(run):
            return own.verdict, own.detail  # Other solvers' multipliers would prove no more than its own.
        near, far = self._right_threshold(objective), self._wrong_threshold(objective)
        if max(objective - self._lower, self._upper - objective) <= (far if has_multipliers(run) else near):
            return Verdict.RIGHT, ""
        leads = [
            (other, objective - other.objective) for other in self._unrefuted_points() if other.objective is not None
        ]
        if rivals := [other for other, lead in leads if lead > far or (-lead > far and has_multipliers(other))]:
            theirs = f"{rivals[0].solver} has {rivals[0].objective:.15g}"
            return Verdict.UNRESOLVED, f"objective {objective:.15g}, while {theirs}; both meet the tolerance"
        if any(has_multipliers(other) and abs(lead) <= near for other, lead in leads):  # The run itself is among these.
            return Verdict.RIGHT, ""
        return Verdict.UNRESOLVED, "feasible, but it has no multipliers and nothing confirms its objective"

    def _unrefuted_points(self) -> list[Run]:
        """Return the runs with a claimed optimum that nothing speaks against."""
        return [run for run in self._runs if run.measures and not self._refute_point(run)]

    def _size(self, objective: float) -> float:
        return max(abs(objective - self._proof.constant), self._proof.size)

    def _right_threshold(self, objective: float) -> float:
        """Return the largest error in the objective that still counts as `right`."""
        size, settings = self._size(objective), self._settings
        rounding = BOUND_ROUNDING * size + 2 * sys.float_info.epsilon * abs(self._proof.constant)
        return max(settings.tolerance * (1 + size if settings.relative else 1), rounding)

    def _wrong_threshold(self, objective: float) -> float:
        """Return the largest error in the objective that does not yet count as `wrong`."""
        return max(math.sqrt(self._settings.tolerance) * (1 + self._size(objective)), self._right_threshold(objective))


def own_grade_of(run: Run) -> OwnGrade:
    assert run.own_grade is not None
    return run.own_grade


def has_multipliers(run: Run) -> bool:
    return "duality_gap" in run.measures


def solver_names(runs: Sequence[Run]) -> str:
    return ", ".join(sorted(run.solver for run in runs))
