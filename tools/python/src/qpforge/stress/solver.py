"""What the campaign needs of a solver."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Protocol

from ..instance import Instance, Solution
from .recipe import Recipe
from .settings import Settings


class Claim(str, Enum):
    """How a run ended, in the solver's own opinion."""

    OPTIMAL = "optimal"
    NEARLY_OPTIMAL = "nearly-optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_OPTIMUM = "no-optimum"  # Infeasible or unbounded; it does not say which.
    GAVE_UP = "gave-up"
    TIME_OUT = "time-out"
    CRASH = "crash"


@dataclass(frozen=True)
class Answer:
    claim: Claim
    status: str  # The solver's own words.
    seconds: float | None = None  # CPU time.
    files: tuple[str, ...] = ()  # The arguments with which `qpforge check` finds the point.
    iterations: int | None = None
    point: Solution | None = None  # In place of files.


Work = Callable[[], Answer]  # For another process to do.


class Solver(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def version(self) -> str:
        """Results of another version are run again."""

    @property
    def warm_start(self) -> str:
        """What it takes from an earlier answer. Empty if it has no warm start."""

    def granted(self, settings: Settings) -> Settings:
        """With the nearest tolerance that it accepts. It is asked for that, and graded on it."""

    def work_on(self, qp: Instance, folder: Path, settings: Settings) -> Work:
        """As `prepare` and `solve`, for an instance in memory. The folder serves one such run after another."""

    def prepare(self, instance: Path) -> None:
        """Work that is ours and does not count against the limits."""

    def solve(self, instance: Path, folder: Path, settings: Settings, start: Path | None = None) -> Answer:
        """Runs in a process of its own, and may write in `folder`. `start` is such a folder, for a warm start."""

    def words(self) -> list[str]:
        """The options of qpforge-stress that choose this solver."""

    def script(self, recipe: Recipe, instance: Path, settings: Settings, *, warm: bool = False) -> str:
        """Shows a failure to someone who does not use qpforge-stress."""
