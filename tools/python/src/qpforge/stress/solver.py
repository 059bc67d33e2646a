"""What the campaign needs of a solver."""

from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Protocol

from .recipe import Recipe
from .settings import Settings


class Claim(Enum):
    """How a run ended, in the solver's own opinion."""

    OPTIMAL = auto()
    NEARLY_OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    NO_OPTIMUM = auto()  # Infeasible or unbounded; it does not say which.
    GAVE_UP = auto()
    TIME_OUT = auto()
    CRASH = auto()


@dataclass(frozen=True)
class Answer:
    claim: Claim
    status: str  # The solver's own words.
    seconds: float | None = None  # CPU time.
    files: tuple[str, ...] = ()  # The arguments with which `qpforge check` finds the point.


class Solver(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def version(self) -> str:
        """Results of another version are run again."""

    def prepare(self, instance: Path) -> None:
        """Work that is ours and does not count against the limits."""

    def solve(self, instance: Path, folder: Path, settings: Settings) -> Answer:
        """Runs in a process of its own, and may write in `folder`."""

    def words(self) -> list[str]:
        """The options of qpforge-stress that choose this solver."""

    def script(self, recipe: Recipe, instance: Path, settings: Settings) -> str:
        """Shows a failure to someone who does not use qpforge-stress."""
