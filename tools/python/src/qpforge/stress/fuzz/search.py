"""--fuzz: runs rounds of instances until the time is used up, and investigates the failures on the way."""

import hashlib
import itertools
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...generation import generate
from ..journal import Journal, Results, read_results
from ..parallel import in_parallel
from ..progress import Progress
from ..text import printable
from .fairness import SUSPECT, Objection, kind_of
from .fault_finder import FaultFinder
from .finding_files import stored
from .investigation import Investigation
from .panel import Panel, open_panel
from .planted import Planted
from .recipes import Scope
from .records import Mark, Round, count
from .stream import ROUND_LENGTH, Candidate, Stream
from .time_shares import TimeShares

GRACE = 60  # Seconds past the end for a reduction that is under way.


@dataclass
class Search(FaultFinder):
    scope: Scope
    seeds: Sequence[int]
    seconds: float

    def run(self, shard: int, shards: int) -> None:
        with self.journal(shard, shards) as journal:
            results = read_results(self.folder)
            done = {(one.seed, one.number) for one in results.rounds if one.setup == self._setup and not self.force}
            every = ((seed, number) for number in itertools.count() for seed in self.seeds)
            self._rounds = (one for one in itertools.islice(every, shard, None, shards) if one not in done)
            self._began = time.monotonic() - journal.time_spent(self._setup, self.seconds)
            self._shares, self._lock = TimeShares(self.jobs), threading.Lock()
            self._announced: set[tuple[str, str]] = set()
            self._progress = Progress("seconds of search", round(self.seconds), done=round(self._spent))
            with self._progress:
                in_parallel([lambda: self._work(journal)] * self.jobs, self.jobs, self.sandbox.stop)
            journal.append(Mark(event="ended"))

    def own_results(self, results: Results) -> Results:
        """Of these solvers in these versions, from every call."""
        versions = {(solver.name, solver.version) for solver in self.solvers}
        findings = [one for one in results.findings if (one.solver, one.version) in versions and not one.given]
        return Results(
            rounds=[one for one in results.rounds if one.setup == self._setup], findings=findings, is_search=True
        )

    @cached_property
    def _setup(self) -> str:
        versions = [(solver.name, solver.version) for solver in self.solvers]
        return hashlib.sha256(repr([versions, self.scope]).encode()).hexdigest()[:12]

    @property
    def _spent(self) -> float:
        return time.monotonic() - self._began

    def _work(self, journal: Journal) -> None:
        with open_panel(self.sandbox) as panel:
            plain = Planted.of(generate(n=max(self.scope.sizes), bounds="50%"))
            limits = {solver.name: panel.short_limit(solver, plain) for solver in self.solvers}
            for seed, number in self._own_rounds():
                self._run_round(seed, number, panel, limits, journal)
                panel.restart()

    def _own_rounds(self) -> Iterator[tuple[int, int]]:
        while True:  # Even the shortest search tries an instance.
            with self._lock:
                one = next(self._rounds)
            yield one
            if self._spent >= self.seconds:
                return

    def _run_round(self, seed: int, number: int, panel: Panel, limits: dict[str, float], journal: Journal) -> None:
        stream, tally = Stream(self.scope, seed, number), Round(setup=self._setup, seed=seed, number=number)
        try:
            while not tally.instances or (tally.instances < ROUND_LENGTH and self._spent < self.seconds):
                began, candidate = time.monotonic(), stream.next()
                trials = {one.name: panel.attempt(one, candidate.problem, limits[one.name]) for one in self.solvers}
                stream.learn(candidate, trials)
                tally.instances += 1
                tally.seconds += time.monotonic() - began
                for name, trial in trials.items():
                    count(tally.verdicts, name, trial.grade.verdict.value)
                for solver, trial in zip(self.solvers, trials.values(), strict=True):
                    if trial.grade.verdict in SUSPECT and (tally.instances == 1 or self._spent < self.seconds):
                        investigation = Investigation(solver, trial, panel, self.witnesses, limits[solver.name])
                        if objection := self._investigate(investigation, candidate, journal):
                            count(tally.dismissed, solver.name, objection.value)
                self._progress.advance_to(int(self._spent))
        finally:
            if tally.instances:
                journal.append(replace(tally, spent=self._spent))

    def _investigate(self, investigation: Investigation, candidate: Candidate, journal: Journal) -> Objection | None:
        name = investigation.solver.name
        key = (name, *kind_of(investigation.trial), candidate.problem.status)
        with self._shares.turn(key) as is_due:
            if not is_due:
                return None
            if objection := investigation.first_objection(candidate.problem):
                return objection
            reduced = investigation.reduced(candidate.problem, self.trials, self._began + self.seconds + GRACE)
            examination, objections = investigation.confirmed(reduced)
            if objections:
                return objections[0]
            journal.append(finding := stored(examination, [], candidate.origin, self.folder, self.sandbox.settings))
            self._shares.found(key)
        if (name, finding.cause) not in self._announced:
            self._announced.add((name, finding.cause))
            self._progress.say(printable(f"{name} {finding.cause}: n = {finding.n}, m = {finding.m}"))
        return None
