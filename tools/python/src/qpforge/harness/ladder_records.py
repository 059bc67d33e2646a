"""The settings and the journal's records of a ladder, which runs solvers on growing sizes and counts of ranks."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..solvers.settings import Settings
from .verdict import Verdict


@dataclass(frozen=True)
class LadderSettings(Settings):
    """A ladder's settings. The limits on time and on memory apply to each rank."""

    time_limit: float = 600.0
    memory_limit: float = 0.0  # 0 means no limit.
    recipe: str = ""
    input_files: str = ""  # The hashes of the input files that the recipe names.


class Place(NamedTuple):
    """What identifies one run of a ladder."""

    solver: str
    size: int  # The n that was asked for. A family's true n is only near it.
    ranks: int


@dataclass(frozen=True)
class LadderRun:
    """The result of one solver at one size on one count of ranks."""

    solver: str
    size: int
    ranks: int
    command: str  # The solver's command, or an adapter's version.
    n: int
    m: int
    verdict: Verdict
    status: str
    detail: str
    iterations: int | None
    nodes: int
    seconds: float  # The wall-clock time of the slowest rank.
    cpu_seconds: float  # The sum over all ranks.
    peak_bytes: int  # The sum of the ranks' peaks.
    largest_rank_bytes: int
    recipe: str
    log: str  # The path of the run's log, relative to the ladder's folder.
    objective: float | None = None
    measures: dict[str, float] = field(default_factory=dict)
    solve_seconds: float | None = None  # The time of the solver's set-up and solve alone, if that is known.

    @property
    def place(self) -> Place:
        return Place(self.solver, self.size, self.ranks)

    @property
    def on_ranks(self) -> str:
        return f"{self.ranks} rank{'s' * (self.ranks > 1)}"


@dataclass(frozen=True)
class Withdrawal:
    """A record that cancels earlier runs, since lines cannot be removed from a journal."""

    forget: list[Place]  # The earlier results at these places no longer count.
