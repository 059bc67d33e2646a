"""What the harness needs of a solver, whether it is an adapter or a command."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import Enum
from pathlib import Path
from typing import ClassVar, Literal, TypeAlias

from .. import _core
from ..errors import InputError
from ..from_core import point_from
from ..instance import Instance, Solution, Vector
from ..recipe import Recipe
from ..to_core import source_of
from .form import Constraints
from .settings import Settings
from .use import Use

INSTANCE, SOLUTION = "instance.h5", "solution.h5"
FAULT_IS_THERE, FAULT_IS_GONE = "The fault is there.", "The fault is gone."  # The last line of a finding's script.
# What a time covers: the solver's set-up and solve, or a command's whole process with its start-up and its files.
Timing: TypeAlias = Literal["solve", "process"]
# How a solver is asked for its last iterate: by its own time limit, by a signal to its processes, by one to the
# processes that it has started, or not at all.
StopRequest: TypeAlias = Literal["setting", "signal", "signal children", ""]


class Claim(str, Enum):
    """How a run ended, in the solver's own opinion."""

    OPTIMAL = "optimal"
    NEARLY_OPTIMAL = "nearly-optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_OPTIMUM = "no-optimum"  # Infeasible or unbounded; the solver does not say which.
    UNSUPPORTED = "unsupported"  # The solver does not take this kind of problem.
    GAVE_UP = "gave-up"
    TIME_OUT = "time-out"
    OUT_OF_MEMORY = "out-of-memory"
    CRASH = "crash"


# The statuses of a command, and of an adapter that lists none of its own.
STANDARD_STATUSES = {
    "optimal": Claim.OPTIMAL,
    "solved": Claim.OPTIMAL,
    "inaccurate": Claim.NEARLY_OPTIMAL,
    "infeasible": Claim.INFEASIBLE,
    "unbounded": Claim.UNBOUNDED,
    "infeasible or unbounded": Claim.NO_OPTIMUM,
    "unsupported": Claim.UNSUPPORTED,
    "out of memory": Claim.OUT_OF_MEMORY,
}


@dataclass(frozen=True)
class Answer:
    claim: Claim
    status: str  # The solver's own words.
    seconds: float | None = None
    _: KW_ONLY
    timing: Timing = "solve"
    iterations: int | None = None
    point: Solution | None = None
    files: tuple[str, ...] = ()  # In place of a point: the arguments with which `qpforge check` finds it.
    ray: Vector | None = None  # Behind a claim of no optimum: over the variables, or the solver's own constraints.
    is_error: bool = False  # The status is an exception, or a command's failing exit status.
    reported: Mapping[str, float] = field(default_factory=dict)  # The solver's own objective and residuals.

    def read_point(self, instance: Path | Instance) -> Solution:
        """Raises InputError, which says what is wrong with the solver's files."""
        if self.point:
            return self.point
        if not self.files:
            raise InputError("there is no usable point")
        main, *flags = self.files
        named = dict(zip(flags[::2], flags[1::2], strict=True))
        try:
            arrays = _core.read_point(source_of(instance), main, named.get("--lambda"), named.get("--z"))
        except InputError as error:
            raise InputError(str(error).replace(f"{Path(main).parent}/", "")) from None
        return point_from(arrays)


@dataclass(frozen=True)
class Task:
    """One run of a solver."""

    instance: Path | Instance
    settings: Settings
    folder: Path  # Empty, and for the run's files.
    start: Path | None = None  # For a warm start: the folder of an earlier run.
    _: KW_ONLY
    stop_after: float | None = None  # Seconds on the solver's own clock. If None, it is not asked to stop, but killed.
    iteration_limit: int | None = None  # In place of the solver's own.
    records_iterates: bool = False  # Into the folder, through the solver's callback.
    restart_clock: Callable[[], object] = tuple  # Gives what follows the whole time limit.


@dataclass(frozen=True)
class Fault:
    """What a solver does beyond its promise, in words and as the test that a script makes."""

    symptom: str
    claim: Claim
    measure: str = ""  # If the claim alone is not the fault: "objective", a residual, or "point" for an unusable one.
    bar: float = 0.0  # The largest error in the measure that is no fault.
    is_misreported: bool = False  # The error is between the solver's figure and its point's.

    @property
    def leaves_no_answer(self) -> bool:
        return self.claim in (Claim.CRASH, Claim.TIME_OUT, Claim.OUT_OF_MEMORY)


@dataclass(frozen=True)
class ScriptCase:
    """The run that a script repeats."""

    instance: Instance
    settings: Settings
    recipe: Recipe | None = None  # None for a finding, whose script must not need qpforge to get the problem.
    warm: bool = False  # The step before the recipe's is solved first, and gives the start.
    fault: Fault | None = None  # A finding's script exits with 0 only if this fault is gone.


@dataclass(frozen=True)
class Promise:
    """The accuracy that a solver promises, by its documentation and its settings."""

    residual: float
    normwise: bool = False  # Its test divides by the largest entries of the data and of the answer.
    ray: float | None = None  # The tolerance of its test for infeasibility, if it names one.
    ray_length: float = 0.0  # See StoppingTest.
    ends: bool = True  # It stops by itself, even where it does not converge.


@dataclass(frozen=True, kw_only=True)
class Solver(ABC):
    """The defaults describe a solver of which nothing is known."""

    script_name: ClassVar[str]
    name: str
    version: str  # Results of another version are run again.
    warm_start: str = ""  # What it takes from an earlier answer. Empty if it has no warm start.
    use: Use | None = None  # The fuzzer's runs and their replays have a use, and also check the reported values.

    @property
    def family(self) -> str:
        """The name that the variants of one solver share."""
        return self.name

    @property
    def needs_definite(self) -> bool:
        return False

    @property
    def needs_optimum(self) -> bool:
        return False

    @property
    def is_direct(self) -> bool:
        """Whether a fault is the solver's own, with no wrapper of someone else's in between."""
        return True

    @property
    def stop_request(self) -> StopRequest:
        return ""

    @property
    def has_iteration_limit(self) -> bool:
        return False

    @property
    def has_callback(self) -> bool:
        return False

    def with_use(self, use: Use) -> "Solver":
        return replace(self, use=use)

    def constraints(self, instance: Instance) -> Constraints | None:
        """Return the constraints as the solver gets them, if we know that. Its rays refer to these."""
        return None

    def precondition(self, instance: Instance) -> Callable[[], bool] | None:
        """Return the solver's test of its documented preconditions on a small problem, to run in its process."""
        return None

    def granted(self, settings: Settings) -> Settings:
        """Return the settings with the nearest tolerance that the solver accepts. It is graded on that."""
        return settings

    def promise(self, settings: Settings) -> Promise:
        return Promise(settings.tolerance, settings.relative)

    def write_inputs(self, instance: Path | Instance, folder: Path) -> None:  # noqa: B027  Most solvers read none.
        """Write the files besides the instance file that a run or a script reads."""

    @abstractmethod
    def prepare(self, task: Task) -> Callable[[], Answer]:
        """Do our share of a run, and return the solver's. Only that is timed, held to the limits and blamed."""

    def prepare_script(self, task: Task) -> Callable[[], Answer]:
        """Like `prepare`, through a script for an instance in memory. A command is its own script."""
        return self.prepare(task)

    def interpreter(self) -> str:
        """Return the program that runs the solver's scripts."""
        return sys.executable

    @abstractmethod
    def options(self) -> list[tuple[str, str]]:
        """Return the options of qpforge-stress that choose this solver, with their values."""

    @abstractmethod
    def script(self, case: ScriptCase, comment: str) -> str:
        """Return a script that repeats a run for someone who does not use qpforge-stress."""
