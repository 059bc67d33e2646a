"""A campaign's folder: its settings, and its results as lines of JSON, one file a shard."""

import fcntl
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from .folder import FolderKind, append_line, appending, read_lines
from .fuzz.records import KINDS, Finding, Mark, Round, SearchRecord
from .hearing import Hearing
from .proof import Proof
from .records import Group, Inspection, Key, Record, Reproduction, Run, Testimony
from .settings import Settings
from .solver import Claim
from .verdict import Verdict

CAMPAIGN = FolderKind("campaign", Settings)
# What a journal calls the category, for presets too, so that old campaigns and the scripts that read them still work.
CATEGORY_KEY = "family"


@dataclass
class Results:
    runs: dict[Key, Run] = field(default_factory=dict)
    reproductions: dict[Group, Reproduction] = field(default_factory=dict)
    inspections: dict[str, Inspection] = field(default_factory=dict)  # By category.
    rounds: list[Round] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    is_search: bool = False  # --fuzz or --reduce has run here.

    def proof_for(self, run: Run) -> Proof:
        return self.inspections[run.category].proof if run.category in self.inspections else Proof()


def read_results(folder: Path) -> Results:
    """Where a run was repeated, the latest counts. What was found on an earlier content of a file does not."""
    journals = [list(read_journal(path)) for path in sorted(folder.glob("journal*.jsonl"))]
    searched = [record for journal in journals for record in since(journal, "forced")]
    records = [record for journal in journals for record in journal if isinstance(record, Record)]
    records.sort(key=lambda record: record.finished)
    digests = {record.file: record.digest for record in records if isinstance(record, Inspection)}
    records = [record for record in records if not digests or digests.get(record.file, "") == record.digest]
    results = Results(
        {record.key: record for record in records if isinstance(record, Run)},
        {record.group: record for record in records if isinstance(record, Reproduction)},
        {record.category: record for record in records if isinstance(record, Inspection)},
        [record for record in searched if isinstance(record, Round)],
        [record for record in searched if isinstance(record, Finding)],
        any(isinstance(record, SearchRecord) for journal in journals for record in journal),
    )
    unsettled: dict[str, list[Run]] = defaultdict(list)
    for run in results.runs.values():
        if run.testimony:
            unsettled[run.recipe].append(run)
    for runs in unsettled.values():
        hearing = Hearing(runs, results.proof_for(runs[0]), CAMPAIGN.read_settings(folder))
        results.runs |= {run.key: hearing.judged(run) for run in runs}
    return results


def since(journal: list[Record | SearchRecord], *events: str) -> list[Record | SearchRecord]:
    marks = [place for place, record in enumerate(journal) if isinstance(record, Mark) and record.event in events]
    return journal[marks[-1] :] if marks else journal


def read_journal(path: Path) -> Iterator[Record | SearchRecord]:
    return read_lines(path, record_of)


def record_of(fields: dict[str, Any]) -> Record | SearchRecord:
    fields = dict(fields)
    if "verdict" in fields:
        fields["verdict"] = Verdict(fields["verdict"])
    if "kind" in fields:
        return KINDS[fields.pop("kind")](**fields)
    fields["category"] = fields.pop(CATEGORY_KEY)
    if "proof" in fields:
        return Inspection(proof=Proof(**fields.pop("proof")), **fields)
    if own := fields.get("testimony"):
        fields["testimony"] = Testimony(Claim(own["claim"]), Verdict(own["verdict"]), own["detail"])
    return Reproduction(**fields) if "script" in fields else Run(**fields)


class Journal:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._lock = threading.Lock()

    def time_spent(self, setup: str, seconds: float) -> float:
        """By a search of this length that was stopped, and now continues."""
        records = since(list(read_journal(Path(self._file.name))), "forced", "ended")
        spent = max((one.spent for one in records if isinstance(one, Round) and one.setup == setup), default=0.0)
        return min(spent, seconds)

    def append(self, record: Record | SearchRecord) -> None:
        fields = {CATEGORY_KEY if name == "category" else name: value for name, value in asdict(record).items()}
        if isinstance(record, SearchRecord):
            fields["kind"] = type(record).__name__.lower()
        with self._lock:
            append_line(self._file, fields)


@contextmanager
def open_journal(folder: Path, shard: int, shards: int) -> Iterator[Journal]:
    path = folder / ("journal.jsonl" if shards == 1 else f"journal-{shard}-of-{shards}.jsonl")
    with appending(path, "qpforge-stress") as file:
        yield Journal(file)


@contextmanager
def reporting_turn(folder: Path) -> Iterator[None]:
    """Shards write the report one at a time, so that the last one's is complete."""
    with (folder / ".report.lock").open("ab") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        yield
