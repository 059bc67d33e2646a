"""A folder of results that outlasts a stop, and whose settings are fixed once."""

import fcntl
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Generic, TypeVar

from ..atomic import atomic_output
from ..errors import InputError
from ..solvers.settings import Settings
from .ladder_records import LadderSettings

REPORT, TABLE, JUNIT, FINDINGS = "report.html", "results.csv", "junit.xml", "findings.json"
SUMMARY, TRACES = "summary.csv", "traces.csv"
LATEX_TABLES = ("summary.tex", "errors.tex")
REDUCED = ".reduced"  # Holds every reduced failure. `--files` passes over a name that starts with a dot.
PROBLEM_TEXT = "problem.txt"  # In a finding's folder.
USE = "use.json"  # A finding's file of settings, representation and calls.
AnySettings = TypeVar("AnySettings", bound=Settings)


@dataclass(frozen=True)
class FolderKind(Generic[AnySettings]):
    name: str  # Its settings are in NAME.json.
    settings_type: type[AnySettings]

    def is_in(self, folder: Path) -> bool:
        return (folder / f"{self.name}.json").exists()

    def read_settings(self, folder: Path) -> AnySettings:
        path = folder / f"{self.name}.json"
        try:
            return self.settings_type(**json.loads(path.read_bytes()))
        except FileNotFoundError:
            raise InputError(f"{folder} holds no {self.name}") from None
        except (ValueError, TypeError):
            raise InputError(f"{path} is damaged, or is not ours") from None

    def refuse_conflicts(self, folder: Path, settings: AnySettings) -> None:
        if not self.is_in(folder):
            for name in REPORT, TABLE, JUNIT, FINDINGS, SUMMARY, TRACES, *LATEX_TABLES:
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


CAMPAIGN, LADDER = FolderKind("campaign", Settings), FolderKind("ladder", LadderSettings)


@contextmanager
def reporting_turn(folder: Path) -> Iterator[None]:
    """Shards write the report one at a time, so that the last one's is complete."""
    with (folder / ".report.lock").open("ab") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        yield
