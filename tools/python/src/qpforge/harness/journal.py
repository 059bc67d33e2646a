"""Reads and writes journals: files of results, one JSON record a line, that are only ever appended to.

Each campaign, shard, search or ladder writes one journal.
"""

import fcntl
import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO

from ..console import note
from ..errors import Error
from ..solvers.protocol import Claim
from .ladder_records import LadderRun, Withdrawal
from .proof import Proof
from .records import Inspection, Iterate, OwnGrade, Record, Reproduction, Run
from .search_records import Finding, Mark, Round, SearchRecord
from .verdict import Verdict

AnyRecord = Record | SearchRecord | LadderRun | Withdrawal
KINDS: dict[str, type[SearchRecord]] = {kind.__name__.lower(): kind for kind in (Round, Mark, Finding)}
# The keys that differ from our fields' names. They stay, so that old folders and the scripts that read them work.
STORED_KEYS = {"category": "family", "own_grade": "testimony", "dismissals": "objections", "right": "witnesses"}
FIELDS = {key: name for name, key in STORED_KEYS.items()}


class Journal:
    """A journal that is open for appending. Threads may share it."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path, self._file, self._lock = path, file, threading.Lock()

    def append(self, record: AnyRecord) -> None:
        fields = {STORED_KEYS.get(name, name): value for name, value in asdict(record).items()}
        if isinstance(record, SearchRecord):
            fields["kind"] = type(record).__name__.lower()
        with self._lock:
            self._file.write(json.dumps(fields).encode() + b"\n")
            self._file.flush()


@contextmanager
def open_journal(folder: Path, shard: int = 0, shards: int = 1, program: str = "qpforge-stress") -> Iterator[Journal]:
    """Open a shard's journal as its only writer, and cut off a last line that is incomplete."""
    path = folder / ("journal.jsonl" if shards == 1 else f"journal-{shard}-of-{shards}.jsonl")
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Error(f"another {program} is writing {path}") from None
        except OSError:
            pass  # Some cluster file systems have no locks.
        file.seek(0)
        os.truncate(file.fileno(), file.read().rfind(b"\n") + 1)
        yield Journal(path, file)


def read_journals(folder: Path) -> list[list[AnyRecord]]:
    return [list(read_journal(path)) for path in sorted(folder.glob("journal*.jsonl"))]


def read_journal(path: Path) -> Iterator[AnyRecord]:
    # What follows the last newline is being written, or was cut off by a kill.
    for number, line in enumerate(path.read_bytes().split(b"\n")[:-1], start=1):
        try:
            yield parse_record({FIELDS.get(key, key): value for key, value in json.loads(line).items()})
        except (ValueError, TypeError, KeyError, AttributeError):
            note(f"{path}, line {number}: skipping a damaged result")


def parse_record(fields: dict[str, Any]) -> AnyRecord:
    """Build a record from the fields of one line. Only a search's records name their kind; others go by their keys."""
    if "verdict" in fields:
        fields["verdict"] = Verdict(fields["verdict"])
    if "kind" in fields:
        return KINDS[fields.pop("kind")](**fields)
    if "forget" in fields or "ranks" in fields:
        return Withdrawal(**fields) if "forget" in fields else LadderRun(**fields)
    if "proof" in fields:
        return Inspection(proof=Proof(**fields.pop("proof")), **fields)
    if "script" in fields:
        return Reproduction(**fields)
    if own := fields.get("own_grade"):
        fields["own_grade"] = OwnGrade(Claim(own["claim"]), Verdict(own["verdict"]), own["detail"])
    if fields.get("claim"):
        fields["claim"] = Claim(fields["claim"])
    if fields.get("trace"):
        fields["trace"] = [Iterate(**iterate) for iterate in fields["trace"]]
    # Up to release 2, all but the solvers of qpsolvers were timed as whole processes.
    fields.setdefault("timing", "solve" if "(qpsolvers " in fields["version"] else "process")
    return Run(**fields)
