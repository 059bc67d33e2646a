"""A campaign's folder: its settings, and its results as lines of JSON, one file a shard."""

import fcntl
import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import BinaryIO

from ..atomic import atomic_output
from ..console import note
from ..errors import Error, InputError
from .records import Group, Reproduction, Run
from .settings import Settings
from .verdict import Verdict

SETTINGS, REPORT, TABLE = "campaign.json", "report.html", "results.csv"
# What a journal calls the category, for presets too, so that old campaigns and the scripts that read them still work.
CATEGORY_KEY = "family"


@dataclass
class Results:
    runs: dict[tuple[str, str], Run]  # By solver and recipe.
    reproductions: dict[Group, Reproduction]


def read_settings(folder: Path) -> Settings:
    try:
        return Settings(**json.loads((folder / SETTINGS).read_bytes()))
    except FileNotFoundError:
        raise InputError(f"{folder} holds no campaign") from None
    except (ValueError, TypeError):
        raise InputError(f"{folder / SETTINGS} is damaged, or is not ours") from None


def claim_folder(folder: Path, settings: Settings) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    strangers = [name for name in (REPORT, TABLE) if (folder / name).exists()]
    if not (folder / SETTINGS).exists():
        if strangers:
            raise InputError(
                f"{folder / strangers[0]} exists and belongs to no campaign; choose another folder with -o"
            )
        with atomic_output(folder / SETTINGS) as partial:
            partial.write_text(json.dumps(asdict(settings), indent=2) + "\n")
    for name, earlier in asdict(read_settings(folder)).items():
        if earlier != getattr(settings, name):
            raise InputError(
                f"{folder} holds a campaign with {name.replace('_', '-')} {earlier}, not {getattr(settings, name)}; "
                "choose another folder with -o"
            )


def read_results(folder: Path) -> Results:
    """Where a run was repeated, the latest counts."""
    records = [record for path in sorted(folder.glob("journal*.jsonl")) for record in read_journal(path)]
    records.sort(key=lambda record: record.finished)
    return Results(
        {(record.solver, record.recipe): record for record in records if isinstance(record, Run)},
        {record.group: record for record in records if isinstance(record, Reproduction)},
    )


def read_journal(path: Path) -> Iterator[Run | Reproduction]:
    # What follows the last newline is being written, or was cut off by a kill.
    for number, line in enumerate(path.read_bytes().split(b"\n")[:-1], start=1):
        try:
            fields = json.loads(line)
            fields["verdict"] = Verdict(fields["verdict"])
            fields["category"] = fields.pop(CATEGORY_KEY)
            yield Reproduction(**fields) if "script" in fields else Run(**fields)
        except (ValueError, TypeError, KeyError):
            note(f"{path}, line {number}: skipping a damaged result")


class Journal:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._lock = threading.Lock()

    def append(self, record: Run | Reproduction) -> None:
        fields = {CATEGORY_KEY if name == "category" else name: value for name, value in asdict(record).items()}
        with self._lock:
            self._file.write(json.dumps(fields).encode() + b"\n")
            self._file.flush()


@contextmanager
def open_journal(folder: Path, shard: int, shards: int) -> Iterator[Journal]:
    path = folder / ("journal.jsonl" if shards == 1 else f"journal-{shard}-of-{shards}.jsonl")
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Error(f"another qpforge-stress is writing {path}") from None
        except OSError:
            pass  # Some cluster file systems have no locks.
        file.seek(0)
        os.truncate(file.fileno(), file.read().rfind(b"\n") + 1)
        yield Journal(file)


@contextmanager
def reporting_turn(folder: Path) -> Iterator[None]:
    """Shards write the report one at a time, so that the last one's is complete."""
    with (folder / ".report.lock").open("ab") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        yield
