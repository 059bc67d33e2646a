"""A ladder's folder: its settings, and a journal with a line for each rung."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..stress.folder import FolderKind, read_lines
from ..stress.settings import Settings
from ..stress.verdict import Verdict

JOURNAL = "journal.jsonl"


@dataclass(frozen=True)
class LadderSettings(Settings):
    """Both limits are for each rank."""

    time_limit: float = 600.0
    memory_limit: float = 0.0  # None.
    recipe: str = ""
    input_files: str = ""  # Hashes of those that the recipe names.


LADDER = FolderKind("ladder", LadderSettings)


class Place(NamedTuple):
    solver: str
    size: int  # As asked for. A family's true n is only near it.
    ranks: int


@dataclass(frozen=True)
class Rung:
    solver: str
    size: int
    ranks: int
    command: str
    n: int
    m: int
    verdict: Verdict
    status: str
    detail: str
    iterations: int | None
    nodes: int
    seconds: float  # Of the slowest rank, by the clock.
    cpu_seconds: float  # Of all ranks.
    peak_bytes: int  # The sum of the ranks' peaks.
    largest_rank_bytes: int
    recipe: str
    log: str  # Within the folder.
    objective: float | None = None
    measures: dict[str, float] = field(default_factory=dict)

    @property
    def place(self) -> Place:
        return Place(self.solver, self.size, self.ranks)

    @property
    def on_ranks(self) -> str:
        return f"{self.ranks} rank{'s' * (self.ranks > 1)}"


def forgetting(places: Iterable[Place]) -> dict[str, Any]:
    """A line of the journal that withdraws these results."""
    return {"forget": list(places)}


def entry_of(fields: dict[str, Any]) -> Rung | set[Place]:
    if "forget" in fields:
        return {Place(*place) for place in fields["forget"]}
    return Rung(verdict=Verdict(fields.pop("verdict")), **fields)


def read_rungs(folder: Path) -> dict[Place, Rung]:
    rungs: dict[Place, Rung] = {}
    for entry in read_lines(folder / JOURNAL, entry_of) if (folder / JOURNAL).exists() else ():
        if isinstance(entry, Rung):
            rungs[entry.place] = entry
        else:
            rungs = {place: rung for place, rung in rungs.items() if place not in entry}
    return dict(sorted(rungs.items()))
