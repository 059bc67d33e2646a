"""A folder of results that outlasts a stop: settings that are fixed once, and a journal that only grows."""

import fcntl
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, BinaryIO, Generic, TypeVar

from ..atomic import atomic_output
from ..console import note
from ..errors import Error, InputError
from .settings import Settings

REPORT, TABLE, JUNIT, FINDINGS = "report.html", "results.csv", "junit.xml", "findings.json"
AnySettings = TypeVar("AnySettings", bound=Settings)
Line = TypeVar("Line")


@dataclass(frozen=True)
class FolderKind(Generic[AnySettings]):
    name: str  # Its settings are in NAME.json.
    settings_type: type[AnySettings]

    def read_settings(self, folder: Path) -> AnySettings:
        path = folder / f"{self.name}.json"
        try:
            return self.settings_type(**json.loads(path.read_bytes()))
        except FileNotFoundError:
            raise InputError(f"{folder} holds no {self.name}") from None
        except (ValueError, TypeError):
            raise InputError(f"{path} is damaged, or is not ours") from None

    def refuse_conflicts(self, folder: Path, settings: AnySettings) -> None:
        if not (folder / f"{self.name}.json").exists():
            for name in REPORT, TABLE, JUNIT, FINDINGS:
                if (folder / name).exists():
                    raise InputError(
                        f"{folder / name} exists and belongs to no {self.name}; choose another folder with -o"
                    )
            return
        for name, earlier in asdict(self.read_settings(folder)).items():
            if earlier != getattr(settings, name):
                raise InputError(
                    f"{folder} holds a {self.name} with {name.replace('_', '-')} {earlier}, "
                    f"not {getattr(settings, name)}; choose another folder with -o"
                )

    def claim(self, folder: Path, settings: AnySettings) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        if not (path := folder / f"{self.name}.json").exists():
            self.refuse_conflicts(folder, settings)
            with atomic_output(path) as partial:
                partial.write_text(json.dumps(asdict(settings), indent=2) + "\n")
        self.refuse_conflicts(folder, settings)


def read_lines(path: Path, convert: Callable[[dict[str, Any]], Line]) -> Iterator[Line]:
    # What follows the last newline is being written, or was cut off by a kill.
    for number, line in enumerate(path.read_bytes().split(b"\n")[:-1], start=1):
        try:
            yield convert(json.loads(line))
        except (ValueError, TypeError, KeyError):
            note(f"{path}, line {number}: skipping a damaged result")


def append_line(file: BinaryIO, fields: dict[str, Any]) -> None:
    file.write(json.dumps(fields).encode() + b"\n")
    file.flush()


@contextmanager
def appending(path: Path, program: str) -> Iterator[BinaryIO]:
    """As its only writer, and after its last whole line."""
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Error(f"another {program} is writing {path}") from None
        except OSError:
            pass  # Some cluster file systems have no locks.
        file.seek(0)
        os.truncate(file.fileno(), file.read().rfind(b"\n") + 1)
        yield file
