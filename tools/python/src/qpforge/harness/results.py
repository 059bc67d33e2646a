"""Reads the results in a folder's journals, and leaves out those that are repeated, withdrawn or outdated."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from ..solvers.settings import Settings
from .folder import CAMPAIGN
from .journal import AnyRecord, read_journals
from .ladder_records import LadderRun, Place, Withdrawal
from .proof import Proof
from .proven_bounds import ProvenBounds
from .records import Group, Inspection, Key, Record, Reproduction, Run
from .search_records import Finding, Mark, Round, SearchRecord


@dataclass
class Results:
    """The records of a campaign or a search that still count."""

    runs: dict[Key, Run] = field(default_factory=dict)
    reproductions: dict[Group, Reproduction] = field(default_factory=dict)
    inspections: dict[str, Inspection] = field(default_factory=dict)  # The keys are categories.
    rounds: list[Round] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    is_search: bool = False  # Whether --fuzz or --reduce has begun in this folder.
    has_reduced: bool = False  # Whether --reduce has run to its end.

    def proof_for(self, run: Run) -> Proof:
        return self.inspections[run.category].proof if run.category in self.inspections else Proof()


def read_results(folder: Path) -> Results:
    """Return the results of a campaign or a search, with the runs on problems of unknown answer judged together.

    Where a run was repeated, the latest counts. Results on an earlier content of a user's file do not count.
    """
    journals = read_journals(folder)
    searched = [record for journal in journals for record in records_since(journal, "forced")]
    records = [record for journal in journals for record in journal if isinstance(record, Record)]
    records.sort(key=lambda record: record.finished)
    digests = {record.file: record.digest for record in records if isinstance(record, Inspection)}
    records = [record for record in records if not digests or digests.get(record.file, "") == record.digest]
    settings = cache(lambda: CAMPAIGN.read_settings(folder) if CAMPAIGN.is_in(folder) else Settings())
    records = [
        one if isinstance(one, Inspection) or one.tolerance else replace(one, tolerance=settings().tolerance)
        for one in records
    ]
    results = Results(
        {record.key: record for record in records if isinstance(record, Run)},
        {record.group: record for record in records if isinstance(record, Reproduction)},
        {record.category: record for record in records if isinstance(record, Inspection)},
        [record for record in searched if isinstance(record, Round)],
        [record for record in searched if isinstance(record, Finding)],
        any(isinstance(record, SearchRecord) for journal in journals for record in journal),
        Mark(event="reduced") in searched,
    )
    unsettled: dict[tuple[str, float], list[Run]] = defaultdict(list)
    for run in results.runs.values():
        if run.own_grade:
            unsettled[run.recipe, run.tolerance].append(run)
    for (_, tolerance), runs in unsettled.items():
        bounds = ProvenBounds(runs, results.proof_for(runs[0]), replace(settings(), tolerance=tolerance))
        results.runs |= {run.key: bounds.judge(run) for run in runs}
    return results


def records_since(journal: list[AnyRecord], *events: str) -> list[AnyRecord]:
    """Return the records from the last Mark with one of these events on, or all records if there is no such Mark."""
    marks = [index for index, record in enumerate(journal) if isinstance(record, Mark) and record.event in events]
    return journal[marks[-1] :] if marks else journal


def read_ladder(folder: Path) -> dict[Place, LadderRun]:
    """Return the latest run for each solver, size and count of ranks, unless it has been withdrawn."""
    runs: dict[Place, LadderRun] = {}
    for record in (record for journal in read_journals(folder) for record in journal):
        if isinstance(record, LadderRun):
            runs[record.place] = record
        elif isinstance(record, Withdrawal):
            for place in record.forget:
                runs.pop(Place(*place), None)
    return dict(sorted(runs.items()))
