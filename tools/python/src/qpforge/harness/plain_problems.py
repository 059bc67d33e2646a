"""Tries each solver on a plain problem first, so that a fault of its adapter or its settings is never its verdict."""

import sys
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache, partial
from typing import Any

from ..errors import InputError
from ..generation import make_instance
from ..instance import Instance
from ..keywords import native_recipe
from ..solvers.adapter import Adapter
from ..solvers.loading import UnusableSolver
from ..solvers.protocol import Claim, Solver
from ..solvers.settings import Settings
from ..solvers.source import Source
from .pool import SolverPool
from .trial import Trial
from .verdict import SOLVED, Verdict

# These keywords give a problem with every kind of constraint.
EVERY_KIND = {"m": 4, "equalities": 1, "two_sided_rows": 2, "active": 1.0, "bounds": 3}
# The problems are tried in this order, from the most general, since a solver may take only a later kind.
PLAIN_PROBLEMS: dict[str, dict[str, Any]] = {
    "every kind of constraint": EVERY_KIND,
    "a diagonal Q": EVERY_KIND | {"rotations": 0},
    "inequalities alone": {"m": 2, "rotations": 0},
    "equalities alone": {"m": 1, "equalities": 1, "rotations": 0},
    "bounds alone": {"m": 0, "bounds": "100%", "rotations": 0},
    "no constraints": {"m": 0, "rotations": 0},
    "Q = 0": EVERY_KIND | {"zero_eigenvalues": "100%"},
}
TOLERANCE, LEAST_TIME_LIMIT = 1e-6, 1.0
LOADING_TIME_LIMIT = 300.0  # Seconds. Large libraries load slowly from a shared file system.


@dataclass
class PlainResults:
    """The plain problem that a solver solved, if any, and its failures on those before."""

    solved: Instance | None = None
    failures: dict[str, Trial] = field(default_factory=dict)  # The keys are those of PLAIN_PROBLEMS.

    @property
    def faults(self) -> list[str]:
        """The kinds of problem that the solver takes and fails on."""
        return [kind for kind, trial in self.failures.items() if trial.grade.verdict is not Verdict.UNSUPPORTED]

    @property
    def first_fault(self) -> str:
        trial = self.failures[kind := (self.faults or list(self.failures))[0]]
        return f"fails on a plain problem with {kind}: {trial.grade.verdict.label} ({trial.explanation})"


class PlainProblems:
    """Tries one solver on the plain problems.

    Each of the `notes` that it collects is a sentence that lacks the solver's name in front.
    """

    def __init__(self, pool: SolverPool, *, is_built_in: bool = False) -> None:
        self._pool, self.notes = pool, list[str]()
        self._limit = max(pool.settings.time_limit, LEAST_TIME_LIMIT)
        # A user's solver may be unable to reach more than the campaign asks for.
        tolerance = TOLERANCE if is_built_in else max(pool.settings.tolerance, TOLERANCE)
        self._settings = replace(pool.settings, tolerance=tolerance, criterion="mixed")

    def try_command(self, command: Solver) -> None:
        """Raise UnusableSolver if the command ends in an error on every problem.

        A command that only gives wrong answers is accepted, since those are what a campaign reports.
        """
        outcome = self._search(command, stop_at={Verdict.TIME_OUT})
        if not outcome.solved and all(trial.answer.is_error for trial in outcome.failures.values()):
            raise UnusableSolver(f"cannot be run. It {outcome.first_fault}")
        self.notes += [outcome.first_fault] if outcome.faults else []

    def try_adapter(self, adapter: Adapter) -> Adapter:
        """Return the adapter, completed by the settings that its version lacks and the modules that it imports late.

        Raise UnusableSolver if it solves no plain problem, or does not solve it through its script too.
        """
        loaded = self._pool.call(adapter.name, partial(load_and_list_modules, adapter.source), LOADING_TIME_LIMIT)
        tried, outcome = adapter, self._search_adapter(adapter)
        if not outcome.solved and (lacking := self._find_lacking_settings(adapter, outcome.failures)):
            self.notes.append(f"{adapter.version} runs without {', '.join(sorted(lacking))}, which it does not have")
            tried = adapter = replace(adapter, lacking=lacking)
            outcome = self._search_adapter(adapter)
        if not outcome.solved and adapter.overrides:  # The user's settings may be bad, or only meant to be sloppy.
            without = self._search_adapter(tried := replace(adapter, overrides={}))
            if without.solved:
                self._refuse_bad_overrides(adapter, without.solved)
                outcome = without
        if not outcome.solved:
            oldest = f" Versions from {adapter.profile.oldest} are supported." if adapter.profile.oldest else ""
            raise UnusableSolver(f"{adapter.version} {outcome.first_fault}.{oldest}")
        self.notes += [outcome.first_fault] if outcome.faults else []
        after = self._pool.call(adapter.name, partial(load_and_list_modules, adapter.source), LOADING_TIME_LIMIT)
        adapter, tried = (replace(one, imports=tuple(sorted(after - loaded))) for one in (adapter, tried))
        trial = self._pool.attempt(tried, outcome.solved, LOADING_TIME_LIMIT, self._settings, by_script=True)
        if trial.grade.verdict not in SOLVED:
            raise UnusableSolver(f"solves a plain problem, but not through its script: {trial.explanation}")
        return adapter

    def _attempt(self, solver: Solver, qp: Instance) -> Trial:
        return self._pool.attempt(solver, qp, self._limit, self._settings)

    def _search_adapter(self, adapter: Adapter) -> PlainResults:
        """Try an adapter. A built-in one must solve the first problem that it takes; a user's may fail on some."""
        return self._search(adapter, stop_at=set(Verdict) - {Verdict.UNSUPPORTED} if adapter.source.is_ours else set())

    def _search(self, solver: Solver, stop_at: set[Verdict]) -> PlainResults:
        """Try the plain problems in turn, until the solver solves one or gets a verdict in `stop_at`."""
        outcome = PlainResults()
        for kind in PLAIN_PROBLEMS:
            if (trial := self._attempt(solver, qp := plain_problem(kind))).grade.verdict in SOLVED:
                return replace(outcome, solved=qp)
            outcome.failures[kind] = trial
            if trial.grade.verdict in stop_at:
                break
        return outcome

    def _find_lacking_settings(self, adapter: Adapter, failures: dict[str, Trial]) -> frozenset[str]:
        """Return those of our settings on which the installed version raises an error.

        The absolute tolerances are never among them, since the solver must not run without those.
        """
        bare = replace(adapter, overrides={})
        optional = frozenset(bare.solver_settings(self._settings)) - set(adapter.profile.stopping_test.absolute)
        qp = next((plain_problem(kind) for kind, trial in failures.items() if trial.answer.is_error), None)

        def raises_with(*names: str) -> bool:
            assert qp
            answer = self._attempt(replace(bare, lacking=optional - set(names)), qp).answer
            self._pool.restart()  # A setting can outlast its run, as HiGHS's number of threads does.
            return answer.is_error

        is_a_setting = qp and optional and raises_with(*optional) and not raises_with()
        return frozenset(filter(raises_with, optional) if is_a_setting else ())

    def _refuse_bad_overrides(self, adapter: Adapter, qp: Instance) -> None:
        """Raise InputError if the settings from --set make the solver raise an error or crash."""

        def refusal_by(one: Adapter) -> str:
            answer = self._attempt(one, qp).answer
            return answer.status if answer.is_error or answer.claim is Claim.CRASH else ""

        if refusal := refusal_by(adapter):
            # Settings can be valid only together, so one is tried by itself only once all of them have failed.
            singly = (replace(adapter, overrides={name: value}) for name, value in adapter.overrides.items())
            raise bad_overrides_error(next((one for one in singly if refusal_by(one) == refusal), adapter), refusal)


def bad_overrides_error(adapter: Adapter, reason: str) -> InputError:
    """Return the error for settings from --set that the solver refuses, with a hint if a name looks misspelt."""
    given = " ".join(f"--set {adapter.name}.{name}={value}" for name, value in adapter.overrides.items())
    known = {*adapter.profile.settings, *replace(adapter, overrides={}).solver_settings(Settings())}
    known |= set(adapter.profile.iteration_limit[:1] if adapter.profile.iteration_limit else ())
    near = [close for name in adapter.overrides.keys() - known for close in get_close_matches(name, known, 1)]
    hint = f". Did you mean {near[0]}?" if near else ""
    return InputError(f"{given}: {adapter.name} does not take it: {reason}{hint}")


@cache
def plain_problem(kind: str) -> Instance:
    return make_instance(native_recipe({"n": 5, "optimum": "real"} | PLAIN_PROBLEMS[kind]), None, []).instance


def load_and_list_modules(source: Source) -> set[str]:
    """Load an adapter in this process, and return the names of all modules that the process has imported."""
    source.load()
    return set(sys.modules)
