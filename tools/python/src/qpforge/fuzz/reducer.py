"""Turns a failure into a finding: checks it, reduces it while it stays fair, and confirms it in new processes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..harness.journal import Journal, open_journal
from ..harness.pool import SolverPool
from ..harness.sandbox import Sandbox
from ..harness.search_records import Mark
from ..harness.trial import Trial
from ..harness.verdict import Verdict
from ..solvers.protocol import Solver
from .case import Case
from .exact_proof import holds_to_rounding, is_proven
from .fairness import Dismissal, FairnessCheck, failure_kind, is_admissible
from .greedy_reduction import GreedyReduction
from .use_simplifications import CALL_PASSES

# A time-out is run again with this multiple of the short limit, as a first test of whether it is a hang.
HANG_FACTOR = 5
SHORTEST_LIMIT = 0.15  # The least short limit, in seconds. A small problem takes a solver about a millisecond.
SLOWDOWN = 10  # A run is cut short once it takes so many times as long as a plain one.


@dataclass
class FaultFinder:
    """The solvers, the options and the journal that --fuzz and --reduce both have."""

    folder: Path
    solvers: Sequence[Solver]
    references: Sequence[Solver]
    sandbox: Sandbox
    jobs: int
    trials: int  # The most smaller cases that a reduction tries.
    force: bool

    @contextmanager
    def open_shard_journal(self, shard: int, shards: int) -> Iterator[Journal]:
        """Open the shard's journal. With --force, mark its earlier records as void."""
        with open_journal(self.folder, shard, shards) as journal:
            if self.force:
                journal.append(Mark(event="forced"))
            yield journal

    def short_limit(self, plain_seconds: float) -> float:
        """Return the time limit for the many runs of a search or a reduction, given the time of a plain run."""
        return min(max(SLOWDOWN * plain_seconds, SHORTEST_LIMIT), self.sandbox.settings.time_limit)


@dataclass
class Reducer:
    """Reduces one solver's failure."""

    solver: Solver
    trial: Trial
    pool: SolverPool
    references: Sequence[Solver]  # The installed solvers, with their own settings.
    short_limit: float

    def __post_init__(self) -> None:
        self._others = [
            other for other in self.references if other.name not in (self.solver.name, self.solver.base_name)
        ]
        self._dismissals: set[Dismissal] = set()

    def reduce_calls(self, case: Case, trials: int, deadline: float) -> Case:
        """Drop the calls, settings and representations that the failure does not need. That takes few runs."""

        def still_fails(smaller: Case) -> bool:
            if not all(is_admissible(self.solver, problem) for problem in smaller.use.problems):
                return False
            if not (trial := self._repeat_failure(smaller, self.short_limit)) or self.cheap_dismissal(smaller, trial):
                return False
            self.trial = trial
            return True

        return GreedyReduction(case, still_fails, trials, deadline).run(CALL_PASSES)

    def cheap_dismissal(self, case: Case, trial: Trial) -> Dismissal | None:
        """Return the first dismissal that takes no further run."""
        return next(FairnessCheck(self.solver, case, trial).cheap_dismissals(self.pool), None)

    def first_dismissal(self, case: Case) -> Dismissal | None:
        """Return the first reason not to reduce this failure, if there is one.

        An answer that holds only to rounding is no such reason, since shorter numbers will make it exact.
        """
        for dismissal in self._check(case, self.trial):
            if dismissal is not Dismissal.UNPROVEN or not holds_to_rounding(case.problem):
                return dismissal
            self._dismissals.add(dismissal)
        if self.trial.grade.verdict is Verdict.TIME_OUT:
            limit = min(HANG_FACTOR * self.short_limit, self.pool.settings.time_limit)
            if not self._repeat_failure(case, limit):
                return Dismissal.NOT_REPEATED
        return None

    def overlook_dismissals(self, case: Case) -> set[Dismissal]:
        """Return the case's dismissals, and let the reduction keep them: a user's failure is reduced even if unfair."""
        self._dismissals = set(self._check(case, self.trial))
        return self._dismissals

    def reduce(self, case: Case, trials: int, deadline: float = math.inf) -> Case:
        """Return the simplest case that is found to fail in the same way, with no new dismissal."""
        return GreedyReduction(case, self._still_fails, trials, deadline).run()

    def confirm(self, case: Case) -> tuple[FairnessCheck, list[Dismissal]]:
        """Check the failure again in new processes, under the whole time limit."""
        self.pool.restart(self.solver.name)
        limit = self.pool.settings.time_limit
        # The script of a hang takes the whole limit, and once is enough.
        is_hang = self.trial.grade.verdict is Verdict.TIME_OUT and self.solver.is_direct
        trial = self._repeat_failure(case, min(HANG_FACTOR * self.short_limit, limit) if is_hang else limit)
        check = FairnessCheck(self.solver, case, trial or self.trial)
        if trial:
            dismissals = list(check.dismissals(self.pool, self._others, limit, final=True))
        else:
            dismissals = [Dismissal.NOT_REPEATED, *[Dismissal.UNPROVEN] * (not is_proven(case.problem))]
        return check, dismissals

    def _check(self, case: Case, trial: Trial) -> Iterator[Dismissal]:
        return FairnessCheck(self.solver, case, trial).dismissals(
            self.pool, self._others, self.short_limit, final=False
        )

    def _repeat_failure(self, case: Case, time_limit: float) -> Trial | None:
        """Run the solver on the case, and return the trial if it is the same kind of failure as the original."""
        solver = self.solver.with_use(case.use)
        trial = self.pool.attempt(solver, case.problem.instance, time_limit)
        if trial.grade.verdict is Verdict.CRASH:  # A crash may need a used heap, and the process is now a new one.
            trial = self.pool.attempt(solver, case.problem.instance, time_limit)
        return trial if failure_kind(trial) == failure_kind(self.trial) else None

    def _still_fails(self, case: Case) -> bool:
        """Return whether a smaller case fails in the same way, and meets every rule of fairness that held so far."""
        problem = case.problem
        if not (holds_to_rounding(problem) if Dismissal.UNPROVEN in self._dismissals else is_proven(problem)):
            return False
        if not all(is_admissible(self.solver, one) for one in case.use.problems):
            return False
        if not (trial := self._repeat_failure(case, self.short_limit)):
            return False
        dismissals = set()
        for dismissal in self._check(case, trial):
            if dismissal not in self._dismissals:
                return False
            dismissals.add(dismissal)
        self._dismissals = dismissals
        return True
