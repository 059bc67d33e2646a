"""From a failure to a finding: examines it, reduces it while it stays fair, and confirms it in new processes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..solver import Solver
from ..verdict import Verdict
from .exact_proof import holds_to_rounding, is_proven
from .fairness import Examination, Objection, kind_of
from .panel import Panel, Trial
from .planted import Planted
from .reduction import Reduction

PATIENCE = 5  # Times the short limit, for a first look at whether a time-out is a hang.


@dataclass
class Investigation:
    solver: Solver
    trial: Trial
    panel: Panel
    witnesses: Sequence[Solver]  # The installed solvers, with their own settings.
    short_limit: float

    def __post_init__(self) -> None:
        self._others = [other for other in self.witnesses if other.name != self.solver.name]
        self._objections: set[Objection] = set()

    def first_objection(self, problem: Planted) -> Objection | None:
        """An answer that holds only to rounding is none, since shorter numbers will make it exact."""
        for objection in self._examine(problem, self.trial):
            if objection is not Objection.UNPROVEN or not holds_to_rounding(problem):
                return objection
            self._objections.add(objection)
        if self.trial.grade.verdict is Verdict.TIME_OUT:
            limit = min(PATIENCE * self.short_limit, self.panel.settings.time_limit)
            if not self._repeated(problem, limit):
                return Objection.NOT_REPEATED
        return None

    def overlook_objections(self, problem: Planted) -> set[Objection]:
        """For a user's own failure, which is reduced whether or not it is fair."""
        self._objections = set(self._examine(problem, self.trial))
        return self._objections

    def reduced(self, problem: Planted, trials: int, deadline: float = math.inf) -> Planted:
        return Reduction(problem, self._still_fails, trials, deadline).run()

    def confirmed(self, problem: Planted) -> tuple[Examination, list[Objection]]:
        """Under the whole time limit."""
        self.panel.restart()
        limit = self.panel.settings.time_limit
        trial = self._repeated(problem, limit)
        examination = Examination(self.solver, problem, trial or self.trial)
        self.panel.restart()
        if trial:
            objections = list(examination.objections(self.panel, self._others, limit, final=True))
        else:
            objections = [Objection.NOT_REPEATED, *[Objection.UNPROVEN] * (not is_proven(problem))]
        self.panel.sandbox.raise_if_stopped(examination.trial.answer)
        return examination, objections

    def _examine(self, problem: Planted, trial: Trial) -> Iterator[Objection]:
        return Examination(self.solver, problem, trial).objections(
            self.panel, self._others, self.short_limit, final=False
        )

    def _repeated(self, problem: Planted, time_limit: float) -> Trial | None:
        trial = self.panel.attempt(self.solver, problem, time_limit)
        return trial if kind_of(trial) == kind_of(self.trial) else None

    def _still_fails(self, problem: Planted) -> bool:
        """A rule that holds must go on holding."""
        if not (holds_to_rounding(problem) if Objection.UNPROVEN in self._objections else is_proven(problem)):
            return False
        if not (trial := self._repeated(problem, self.short_limit)):
            return False
        objections = set()
        for objection in self._examine(problem, trial):
            if objection not in self._objections:
                return False
            objections.add(objection)
        self._objections = objections
        return True
