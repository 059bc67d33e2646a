"""What a ladder leaves in its folder."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..solvers.settings import Settings
from .verdict import Verdict


@dataclass(frozen=True)
class LadderSettings(Settings):
    """Both limits are for each rank."""

    time_limit: float = 600.0
    memory_limit: float = 0.0  # None.
    recipe: str = ""
    input_files: str = ""  # Hashes of those that the recipe names.


class Place(NamedTuple):
    solver: str
    size: int  # As asked for. A family's true n is only near it.
    ranks: int


@dataclass(frozen=True)
class LadderRun:
    solver: str
    size: int
    ranks: int
    command: str  # For an adapter, its version.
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
    solve_seconds: float | None = None  # Of the solver's set-up and solve alone, if that is known.

    @property
    def place(self) -> Place:
        return Place(self.solver, self.size, self.ranks)

    @property
    def on_ranks(self) -> str:
        return f"{self.ranks} rank{'s' * (self.ranks > 1)}"


@dataclass(frozen=True)
class Withdrawal:
    forget: list[Place]  # The earlier results at these places no longer count.
