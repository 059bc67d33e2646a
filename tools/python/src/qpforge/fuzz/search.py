"""The search of --fuzz, which runs rounds of instances until the time is used up, and reduces failures on the way."""

import hashlib
import itertools
import threading
import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..generation import generate
from ..harness.journal import Journal, read_journal
from ..harness.pool import SolverPool, open_pool
from ..harness.progress import Progress
from ..harness.results import Results, read_results, records_since
from ..harness.search_records import Mark, Round, add_count
from ..harness.stopping import run_in_parallel
from ..harness.trial import Trial
from ..harness.verdict import Verdict
from ..solvers.protocol import Solver
from .case import Case
from .fairness import REPORTABLE
from .recipes import Scope
from .reducer import SHORTEST_LIMIT, FaultFinder, Reducer
from .stream import MOST_ITERATIONS, ROUND_LENGTH, Stream
from .triage import Triage
from .uses import Uses

GRACE = 60  # The seconds that a reduction which is under way gets past the end of the search.
ENDS_A_SEQUENCE = REPORTABLE | {Verdict.UNSUPPORTED}


@dataclass
class Search(FaultFinder):
    """One call of --fuzz. Each of its jobs takes the next round, and runs every solver on that round's instances."""

    scope: Scope
    seeds: Sequence[int]
    seconds: float
    triggers: Collection[str]

    def run(self, shard: int, shards: int) -> None:
        """Search this shard's rounds, without those that an earlier call has done."""
        with self.open_shard_journal(shard, shards) as journal:
            results = read_results(self.folder)
            done = {(one.seed, one.number) for one in results.rounds if one.setup == self._setup and not self.force}
            every = ((seed, number) for number in itertools.count() for seed in self.seeds)
            self._rounds = (one for one in itertools.islice(every, shard, None, shards) if one not in done)
            self._began = time.monotonic() - self._spent_before(journal)
            self._progress = Progress("seconds of search", round(self.seconds), done=round(self._spent))
            self._triage = Triage(self, self.triggers, self._began + self.seconds + GRACE, journal, self._progress)
            self._lock = threading.Lock()
            with self._progress:
                run_in_parallel([lambda: self._work(journal)] * self.jobs, self.jobs, self.sandbox.stop)
            journal.append(Mark(event="ended"))

    def own_results(self, results: Results) -> Results:
        """Return the rounds with these solvers and options, and the findings for these versions, from every call."""
        versions = {(solver.name, solver.version) for solver in self.solvers}
        findings = [one for one in results.findings if (one.solver, one.version) in versions and not one.given]
        return Results(
            rounds=[one for one in results.rounds if one.setup == self._setup], findings=findings, is_search=True
        )

    @cached_property
    def _setup(self) -> str:
        """A hash of the solvers' versions, the scope and the triggers. Only rounds with this hash count as done."""
        versions = [(solver.name, solver.version) for solver in self.solvers]
        return hashlib.sha256(repr([versions, self.scope, sorted(self.triggers)]).encode()).hexdigest()[:12]

    @property
    def _spent(self) -> float:
        return time.monotonic() - self._began

    def _spent_before(self, journal: Journal) -> float:
        """Return the time that was used by a search that was stopped, and now continues."""
        records = records_since(list(read_journal(journal.path)), "forced", "ended")
        rounds = (one for one in records if isinstance(one, Round) and one.setup == self._setup)
        return min(max((one.spent for one in rounds), default=0.0), self.seconds)

    def _limit_for(self, solver: Solver, pool: SolverPool) -> float:
        """Return the time limit of a run in the search. It allows for a command that is slow to start."""
        plain, limit = generate(n=max(self.scope.sizes), bounds="50%"), pool.settings.time_limit
        if pool.attempt(solver, plain, limit).answer.seconds is None:
            return self.short_limit(SHORTEST_LIMIT)
        began = time.monotonic()  # The first run has warmed the process up.
        pool.attempt(solver, plain, limit)
        return self.short_limit(time.monotonic() - began)

    def _work(self, journal: Journal) -> None:
        # Crashes are frequent here, and one that a signal to the job has caused is never confirmed.
        with open_pool(self.sandbox, signal_delay=0) as pool:
            limits = {solver.name: self._limit_for(solver, pool) for solver in self.solvers}
            for seed, number in self._own_rounds():
                self._run_round(seed, number, pool, limits, journal)
                pool.restart()

    def _own_rounds(self) -> Iterator[tuple[int, int]]:
        while True:  # Even the shortest search tries an instance.
            with self._lock:
                one = next(self._rounds)
            yield one
            if self._spent >= self.seconds:
                return

    def _run_round(self, seed: int, number: int, pool: SolverPool, limits: dict[str, float], journal: Journal) -> None:
        """Give each instance to every solver, then vary the uses where that went well, and triage each failure."""
        stream, tally = Stream(self.scope, seed, number), Round(setup=self._setup, seed=seed, number=number)

        def attempt(solver: Solver, case: Case, origin: str) -> Trial:
            began, limit = time.monotonic(), limits[solver.name]
            trial = pool.attempt(solver.with_use(case.use), case.problem.instance, limit)
            tally.seconds += time.monotonic() - began
            add_count(tally.verdicts, solver.name, trial.grade.verdict.value)
            if trial.grade.verdict in REPORTABLE and (tally.instances == 1 or self._spent < self.seconds):
                reducer = Reducer(solver, trial, pool, self.references, limit)
                if dismissal := self._triage.examine(reducer, case, origin):
                    add_count(tally.dismissed, solver.name, dismissal.value)
            return trial

        try:
            while not tally.instances or (tally.instances < ROUND_LENGTH and self._spent < self.seconds):
                candidate = stream.next()
                tally.instances += 1
                trials = {one.name: attempt(one, Case(candidate.problem), candidate.origin) for one in self.solvers}
                stream.learn(candidate, trials)
                uses = Uses(candidate.problem, f"{seed}/{number}/{tally.instances}", self.triggers)
                for solver in self.solvers:
                    for case in uses.draw_cases(solver, pool.settings) if is_easy(trials[solver.name]) else ():
                        if attempt(solver, case, f"{candidate.origin}, then changed").grade.verdict in ENDS_A_SEQUENCE:
                            break
                self._progress.advance_to(int(self._spent))
        finally:
            if tally.verdicts:
                journal.append(replace(tally, spent=self._spent))


def is_easy(trial: Trial) -> bool:
    """Return whether a plain run went so well that other uses of the same problem are worth their time."""
    return trial.grade.verdict is Verdict.RIGHT and (trial.answer.iterations or 0) <= MOST_ITERATIONS
