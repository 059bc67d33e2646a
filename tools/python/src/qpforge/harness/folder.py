"""The names of the files in a folder of results, and the settings that the folder keeps from its first run on."""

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
REDUCED = ".reduced"  # The subfolder of all reduced failures. `--files` skips a name that starts with a dot.
PROBLEM_TEXT = "problem.txt"  # A finding's problem and answer, written as mathematics.
USE = "use.json"  # A finding's file of settings, representation and calls.
AnySettings = TypeVar("AnySettings", bound=Settings)


@dataclass(frozen=True)
class FolderKind(Generic[AnySettings]):
    """A kind of folder of results: a campaign's or a ladder's."""

    name: str  # A folder of this kind keeps its settings in NAME.json.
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
        """Raise InputError if the folder has other settings, or has a report's files but no settings."""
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

    def create_or_check(self, folder: Path, settings: AnySettings) -> None:
        """Make the folder and store the settings in it, or check them against those that it has."""
        folder.mkdir(parents=True, exist_ok=True)
        if not (path := folder / f"{self.name}.json").exists():
            self.refuse_conflicts(folder, settings)
            with atomic_output(path) as partial:
                partial.write_text(json.dumps(asdict(settings), indent=2) + "\n")
        self.refuse_conflicts(folder, settings)


CAMPAIGN, LADDER = FolderKind("campaign", Settings), FolderKind("ladder", LadderSettings)


@contextmanager
def lock_report(folder: Path) -> Iterator[None]:
    """Hold the lock under which shards write the report one at a time, so that the last report is complete."""
    with (folder / ".report.lock").open("ab") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        yield
