"""The base class of solvers that are Python code, with what the two kinds of adapter in docs/solvers.md share."""

import errno
import importlib
import sys
import traceback
from abc import abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from qpforge_command.usage import cpu_seconds_with_children

from ..errors import InputError, ResourceError
from ..from_core import point_from
from ..instance import Instance, Solution
from ..reading import load, load_solution
from ..to_core import solution_arrays
from .ending import FAILED_ALLOCATION, TOO_LARGE
from .fault_check import INTERNAL_ERRORS
from .profile import Profile
from .protocol import SOLUTION, Answer, Claim, Promise, ScriptCase, Solver, StopRequest, Task
from .settings import Settings
from .source import THROUGH_QPSOLVERS, Source

FAULTS_OF_THE_MACHINE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
WITH_A_POINT = (Claim.OPTIMAL, Claim.NEARLY_OPTIMAL, Claim.GAVE_UP)


@dataclass(frozen=True, kw_only=True)
class Adapter(Solver):
    """The description of an adapter's file.

    Only a sandbox's process loads the file itself, so this object is safe in any process.
    """

    script_name = "reproduce.py"
    source: Source
    profile: Profile
    overrides: Mapping[str, Any] = field(default_factory=dict)  # The user's settings, from --set.
    lacking: frozenset[str] = frozenset()  # The names of our settings that the installed version does not have.
    # The modules that the solver imports while it solves. We import them before its clock starts.
    imports: tuple[str, ...] = ()

    @property
    def base_name(self) -> str:
        return self.source.name

    @property
    def needs_definite(self) -> bool:
        return self.profile.definite

    @property
    def needs_optimum(self) -> bool:
        return self.profile.solvable

    @property
    def is_direct(self) -> bool:
        return self.source.target != THROUGH_QPSOLVERS

    @property
    def stop_request(self) -> StopRequest:
        if self.profile.time_limit and self.profile.time_limit not in self.overrides:
            return "setting"
        return "" if self.source.is_ours else "signal"  # No built-in solver returns an iterate after a signal.

    @property
    def has_iteration_limit(self) -> bool:
        return self.profile.iteration_limit is not None

    def limits_for(self, task: Task) -> dict[str, Any]:
        """Return the settings that cut a run short. A script has none of these."""
        limits: dict[str, Any] = {}
        if task.stop_after is not None and self.stop_request == "setting":
            limits[self.profile.time_limit] = float(task.stop_after)
        if task.iteration_limit is not None and self.profile.iteration_limit:
            limits[self.profile.iteration_limit[0]] = task.iteration_limit
        return limits

    def with_overrides(self, name: str, overrides: Mapping[str, Any]) -> "Adapter":
        """Return a copy with this name and these settings from --set. Its version shows both."""
        changes = "".join(f", {option}={value}" for option, value in overrides.items())
        version = self.version if name == self.base_name else f"{self.base_name} {self.version}"
        return replace(self, name=name, version=version + changes, overrides=overrides)

    def accepted_settings(self, settings: Settings) -> Settings:
        tightest = self.profile.stopping_test.tightest
        return replace(settings, tolerance=tightest) if settings.tolerance < tightest else settings

    def solver_settings(self, settings: Settings) -> dict[str, Any]:
        """Return the settings that the solver gets, under its own names. For a sequence they are the last ones."""
        ours = {**self.profile.defaults, **self.profile.stopping_test.asking_for(settings)}
        chosen = {name: value for name, value in ours.items() if name not in self.lacking} | dict(self.overrides)
        if self.use:  # A fresh object shows that the data can be solved, so it is not cut short.
            lifted = self.profile.iteration_limit[:1] if self.use.fresh and self.profile.iteration_limit else ()
            chosen |= {name: value for name, value in self.use.last_settings.items() if name not in lifted}
        if self.source.is_ours and "verbose" not in ours:  # qpsolvers has this option for every solver.
            chosen.pop("verbose", None)
        return chosen

    def promise(self, settings: Settings) -> Promise:
        return self.profile.stopping_test.promise(settings, self.solver_settings(settings))

    def options(self) -> list[tuple[str, str]]:
        options = [("--adapter", str(self.source.target))] if isinstance(self.source.target, Path) else []
        if self.name != self.base_name:
            options.append(("--variant", f"{self.name}={self.base_name}"))
        changes = [("--set", f"{self.name}.{option}={value!r}") for option, value in self.overrides.items()]
        return [*(options or [("--solvers", self.name)]), *changes]

    def prepare(self, task: Task) -> Callable[[], Answer]:
        instance = load(task.instance) if isinstance(task.instance, Path) else task.instance
        start = load_solution(task.start / SOLUTION) if task.start else None
        return self._prepare(self._load(), replace(instance, solution=None), task, start)

    def prepare_script(self, task: Task) -> Callable[[], Answer]:
        assert isinstance(task.instance, Instance)
        self._load()  # The script's imports then take none of its time limit.
        case, sys.argv = ScriptCase(task.instance, task.settings), [self.script_name]
        code, variables = compile(self.script(case, ""), self.script_name, "exec"), dict[str, Any]()
        return partial(
            self._call, task, partial(exec, code, variables), lambda _: self._read_script_answer(variables, case)
        )

    def _load(self) -> Any:
        module = self.source.load()
        import_all(self.imports)
        return module

    @abstractmethod
    def _prepare(self, module: Any, qp: Instance, task: Task, start: Solution | None) -> Callable[[], Answer]:
        """Do the rest of `prepare`, given the loaded adapter, the problem without its answer, and any warm start."""

    @abstractmethod
    def _read_script_answer(self, variables: dict[str, Any], case: ScriptCase) -> Answer:
        """Return the answer that the solver's script has left in its variables."""

    def _call(
        self, task: Task, solve: Callable[[], Any], read: Callable[[Any], Answer], convert: Callable[[], Any] = tuple
    ) -> Answer:
        """Call `convert`, time `solve`, and `read` what it returns. An exception in the first two is the solver's."""
        began = cpu_seconds_with_children()
        try:
            convert()
            task.restart_clock()
            began = cpu_seconds_with_children()
            result = solve()
        except BaseException as error:  # A panic in Rust is no Exception.
            return replace(self._answer_of_exception(error), seconds=cpu_seconds_with_children() - began)
        seconds = cpu_seconds_with_children() - began
        task.restart_clock()
        return replace(read(result), seconds=seconds)

    def _answer_of_exception(self, error: BaseException) -> Answer:
        """Return the answer that an exception from the solver stands for. A fault of the disk is raised instead."""
        if isinstance(error, OSError) and error.errno in FAULTS_OF_THE_MACHINE:
            raise ResourceError(f"{self.name}: {error}")
        text = describe(error)
        if isinstance(error, NotImplementedError | InputError):
            return Answer(Claim.UNSUPPORTED, str(error).partition("\n")[0] or text)
        if isinstance(error, MemoryError) or FAILED_ALLOCATION.search(text) or TOO_LARGE.search(text):
            return Answer(Claim.OUT_OF_MEMORY, text)
        claim = self.profile.claim_of(text, Claim.CRASH)
        if claim is Claim.CRASH and self._is_refusal(error):
            return Answer(Claim.UNSUPPORTED, text)
        return Answer(claim, describe(error, self.source), is_error=claim in (Claim.CRASH, Claim.GAVE_UP))

    @property
    def may_refuse(self) -> bool:
        """Whether the solver is used in a way that it is free to refuse."""
        return bool(self.use and not self.use.is_plain)

    def _is_refusal(self, error: BaseException) -> bool:
        """Return whether an exception is a fair refusal of unusual settings, calls or representations.

        An internal error of the solver's is a fault, but only on documented input, and not if our adapter raised it.
        """
        if not (self.use and self.may_refuse):
            return False
        if any(name not in self.profile.documented for name, _ in self.use.representation):
            return True
        raised_in = Path(traceback.extract_tb(error.__traceback__)[-1].filename)
        is_ours = raised_in.name.startswith("<") or raised_in.is_relative_to(Path(__file__).parent)
        return isinstance(error, Exception) and (is_ours or not isinstance(error, INTERNAL_ERRORS))

    def _make_answer(self, status: str, iterations: Any, n: int, m: int, point_of: Callable[[], Solution]) -> Answer:
        """Return an answer whose point is known to be usable, or whose status says why it has none."""
        count = int(iterations) if isinstance(iterations, int | np.integer) else None
        answer = Answer(self.profile.claim_of(status, Claim.GAVE_UP), status, iterations=count)
        if answer.claim not in WITH_A_POINT:
            return answer
        try:
            point = point_of()
            arrays = solution_arrays(Solution(x=point.x, lam=point.lam, z=point.z), n, m)
            if point.x is None or not all(np.isfinite(part).all() for part in arrays.values()):
                raise InputError("it has no x" if point.x is None else "it has NaN or infinity in its answer")
        except (InputError, TypeError, FileNotFoundError) as fault:
            return answer if answer.claim is Claim.GAVE_UP else replace(answer, status=f"{status}, but {fault}")
        return replace(answer, point=point_from(arrays))


@cache
def import_all(modules: tuple[str, ...]) -> None:
    for name in modules:
        # Some modules exist only as a side effect of another, or on a path that the solver adds.
        with suppress(Exception):
            importlib.import_module(name)


def describe(error: BaseException, source: Source | None = None) -> str:
    """Return an exception as one line, with its place if that is in the user's file."""
    text = f"{type(error).__name__}: {error}".partition("\n")[0].removesuffix(": ")
    frames = [one for one in traceback.extract_tb(error.__traceback__) if source and one.filename == str(source.target)]
    return f"{text} ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else text
