"""The interface between the harness and a solver, whether that is an adapter or a command: a Task in, an Answer out."""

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
    """What a solver returned from one run, before it is graded."""

    claim: Claim
    status: str  # The solver's own words.
    seconds: float | None = None
    _: KW_ONLY
    timing: Timing = "solve"
    iterations: int | None = None
    point: Solution | None = None
    # If the point is in files, these are the arguments with which `qpforge check` finds it.
    files: tuple[str, ...] = ()
    # The certificate for a claim of no optimum. It has an entry for each variable if the claim is "unbounded", and else
    # for each of the solver's own constraints.
    ray: Vector | None = None
    is_error: bool = False  # Whether the status is an exception, or a command's failing exit status.
    reported: Mapping[str, float] = field(default_factory=dict)  # The solver's own objective and residuals.

    def read_point(self, instance: Path | Instance) -> Solution:
        """Return the point, from memory or from the solver's files. Raise InputError with what is wrong with those."""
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
    """The problem, the settings and the limits of one run of a solver."""

    instance: Path | Instance
    settings: Settings
    folder: Path  # An empty folder for the run's files.
    start: Path | None = None  # The folder of the earlier run whose answer is the warm start.
    _: KW_ONLY
    # The seconds on its own clock after which the solver is asked to stop. If None, it is killed at the time limit.
    stop_after: float | None = None
    iteration_limit: int | None = None  # A limit that replaces the solver's own.
    records_iterates: bool = False  # Whether the solver's callback saves its iterates in the folder.
    restart_clock: Callable[[], object] = tuple  # After a call of this, the solver has its whole time limit again.


@dataclass(frozen=True)
class Fault:
    """How a solver breaks its promise, in words and as the test that a finding's script makes."""

    symptom: str
    claim: Claim
    # What is too far off, if the claim alone is not the fault: "objective", a residual's name, or "point" for an
    # unusable point.
    measure: str = ""
    threshold: float = 0.0  # The largest error in the measure that is no fault.
    # Whether the error is the difference between the solver's figure and that of its point.
    is_misreported: bool = False

    @property
    def leaves_no_answer(self) -> bool:
        return self.claim in (Claim.CRASH, Claim.TIME_OUT, Claim.OUT_OF_MEMORY)


@dataclass(frozen=True)
class ScriptCase:
    """The run that a script repeats."""

    instance: Instance
    settings: Settings
    recipe: Recipe | None = None  # A finding has no recipe, since its script must not need qpforge to get the problem.
    warm: bool = False  # Whether the step before the recipe's is solved first, and gives the start.
    fault: Fault | None = None  # A finding's script exits with 0 only if this fault is gone.


@dataclass(frozen=True)
class Promise:
    """The accuracy that a solver promises, by its documentation and its settings."""

    residual: float  # The loosest of the solver's tolerances on residuals.
    normwise: bool = False  # Whether the test divides by the largest entries of the data and of the answer.
    ray: float | None = None  # The tolerance of the solver's test for infeasibility, if it names one.
    ray_length: float = 0.0  # The length to which the solver scales its ray, or 0.
    ends: bool = True  # Whether the solver stops by itself, even where it does not converge.


@dataclass(frozen=True, kw_only=True)
class Solver(ABC):
    """A solver as the harness sees it. The defaults describe one of which nothing is known."""

    script_name: ClassVar[str]
    name: str
    version: str  # Results of another version are run again.
    warm_start: str = ""  # What the solver takes from an earlier answer, or "" if it has no warm start.
    use: Use | None = None  # The fuzzer's runs and their replays have a use, and also check the reported values.

    @property
    def base_name(self) -> str:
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

    def accepted_settings(self, settings: Settings) -> Settings:
        """Return the settings with the nearest tolerance that the solver accepts. It is graded on that."""
        return settings

    def promise(self, settings: Settings) -> Promise:
        return Promise(settings.tolerance, settings.relative)

    def write_inputs(self, instance: Path | Instance, folder: Path) -> None:  # noqa: B027  Most solvers read none.
        """Write the files besides the instance file that a run or a script reads."""

    @abstractmethod
    def prepare(self, task: Task) -> Callable[[], Answer]:
        """Do our part of a run, and return the solver's as a function. Only that is timed, limited and blamed."""

    def prepare_script(self, task: Task) -> Callable[[], Answer]:
        """Prepare a run that goes through the solver's script, for an instance in memory. A command runs as usual."""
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
