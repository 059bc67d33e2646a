"""Chooses which failures of a search are reduced, and records those that become findings."""

from collections.abc import Collection

from ..harness.journal import Journal
from ..harness.progress import Progress
from ..harness.search_records import Finding, explains, signature_of
from ..harness.trial import Trial
from ..harness.verdict import Verdict
from ..text import printable
from .case import Case
from .causes import needs_of, trigger_of
from .fairness import Dismissal, failure_kind
from .finding_files import write_finding
from .reducer import FaultFinder, Reducer
from .time_shares import TimeShares

KnownFault = tuple[str, bool, frozenset[str]]  # The solver, whether it crashes, and the signature.


class Triage:
    """Takes a search's failures to findings, as far as time allows. All jobs of a search share one Triage."""

    def __init__(
        self, finder: FaultFinder, triggers: Collection[str], deadline: float, journal: Journal, progress: Progress
    ) -> None:
        self._finder, self._triggers, self._deadline = finder, triggers, deadline
        self._journal, self._progress, self._shares = journal, progress, TimeShares(finder.jobs)
        self._announced: set[tuple[str, str]] = set()
        self._known: list[KnownFault] = []

    def examine(self, reducer: Reducer, case: Case, origin: str) -> Dismissal | None:
        """Reduce and confirm a failure if its kind has time left, and record it. Return the dismissal, if it gets one.

        The use is reduced before the data, since what is left of it tells the kind.
        """
        name, finder = reducer.solver.name, self._finder
        if not case.use.is_plain:
            if dismissal := reducer.cheap_dismissal(case, reducer.trial):
                return dismissal
            known = self._known_fault(reducer, case)
            with self._shares.take_turn(
                ("calls", known or (name, failure_kind(reducer.trial))), is_known=bool(known)
            ) as is_due:
                if not is_due:
                    return None
                case = reducer.reduce_calls(case, finder.trials, self._deadline)
        if not self._is_wanted(case, reducer.trial):
            return None
        known = self._known_fault(reducer, case)
        key = known or (name, failure_kind(reducer.trial), signature_of(needs_of(case.use)) or case.problem.status)
        with self._shares.take_turn(key, is_known=bool(known)) as is_due:
            if not is_due:
                return None
            if dismissal := reducer.first_dismissal(case):
                return dismissal
            check, dismissals = reducer.confirm(reducer.reduce(case, finder.trials, self._deadline))
            if dismissals:
                return dismissals[0]
            self._shares.mark_found(key)
            if self._is_wanted(check.case, check.trial):
                self._record(write_finding(check, [], origin, finder.folder, finder.sandbox.settings))
        return None

    def _known_fault(self, reducer: Reducer, case: Case) -> KnownFault | None:
        """Return a fault that has been found already, and whose needs this failure has too."""
        own, needs = (reducer.solver.name, reducer.trial.grade.verdict is Verdict.CRASH), frozenset(needs_of(case.use))
        return next((known for known in self._known if known[:2] == own and explains(known[2], needs)), None)

    def _is_wanted(self, case: Case, trial: Trial) -> bool:
        return trigger_of(case.use, trial.grade.false_report) in self._triggers

    def _record(self, finding: Finding) -> None:
        self._journal.append(finding)
        self._known.append((finding.solver, finding.verdict is Verdict.CRASH, signature_of(finding.needs)))
        if (finding.solver, finding.cause) not in self._announced:
            self._announced.add((finding.solver, finding.cause))
            self._progress.say(printable(f"{finding.solver} {finding.cause}: n = {finding.n}, m = {finding.m}"))
