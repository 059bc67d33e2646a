"""What an adapter declares about its solver."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any, TypeAlias

from .form import Form
from .protocol import STANDARD_STATUSES, Claim, Promise
from .settings import Settings

# What an adapter's `run` returns: the solver's status, x, y and its count of iterations. All but the first may be None.
# A fifth entry holds the solver's own figures for any of REPORTED.
Result: TypeAlias = tuple[str, Any, Any, int | None] | tuple[str, Any, Any, int | None, dict[str, Any]]
REPORTED = ("objective", "primal_residual", "dual_residual")
# This matches the names of tolerances that users may loosen with --set, beyond those that a StoppingTest names.
TOLERANCE_NAME = re.compile(r"^eps_(?!prox)|^tol_|^reduced_tol_inf|tol$|_tolerance$")


@dataclass(frozen=True, kw_only=True)
class StoppingTest:
    """The solver's own names for its tolerances, and what its tests promise."""

    absolute: Sequence[str] = ()  # These settings get the tolerance that is graded.
    relative: Sequence[str] = ()  # These get the same tolerance, or 0 under an absolute criterion.
    # The tolerances of the solver's tests for infeasibility, each with the loosest value that we ask for. A loose one
    # gives false alarms, so each follows the graded tolerance where that is tighter.
    rays: Mapping[str, float] = field(default_factory=dict)
    ray_tolerance: float | None = None  # The tolerance of a test for infeasibility that we leave at its default.
    # The length to which the solver scales its ray, if it does. The ray that we read can be shorter, where the two
    # sides of a constraint cancel.
    ray_length: float = 0.0
    # Whether the solver always divides its residuals by the largest entries of the data and the answer.
    normwise: bool = False
    tightest: float = 0.0  # The least tolerance that the solver accepts.
    # This is False for an iterative method with no limit on iterations, whose time-outs are then no fault.
    ends: bool = True

    def asking_for(self, settings: Settings) -> dict[str, Any]:
        """Return the solver's settings that ask for the tolerance in `settings`."""
        eps = max(settings.tolerance, self.tightest)
        rays = {name: min(eps, loosest) for name, loosest in self.rays.items()}
        return dict.fromkeys(self.absolute, eps) | dict.fromkeys(self.relative, eps * settings.relative) | rays

    def promise(self, settings: Settings, chosen: Mapping[str, Any]) -> Promise:
        """Return what the solver promises with the `chosen` settings. The loosest tolerance of each kind counts."""
        named = (*self.absolute, *self.relative, *self.rays)
        values = {
            name: float(value)
            for name, value in chosen.items()
            if (isinstance(value, int | float) and name in named)
            or (isinstance(value, float) and TOLERANCE_NAME.search(name))  # A whole number there is a count.
        }
        rays = [values.pop(name) for name in list(values) if name in self.rays or "_inf" in name]
        is_relative = any(value for name, value in values.items() if name in self.relative or name.endswith("_rel"))
        return Promise(
            max(settings.tolerance, self.tightest, *values.values()),
            self.normwise or settings.relative or is_relative,
            max(filter(None, [*rays, self.ray_tolerance]), default=None),
            self.ray_length,
            self.ends,
        )


@dataclass(frozen=True, kw_only=True)
class Profile:
    """What a solver takes, says and offers. An adapter's file defines one as PROFILE (see docs/solvers.md)."""

    package: str = ""  # The distribution whose version is the solver's.
    oldest: str = ""  # The oldest version of the package that the adapter is tested with.
    form: Form | None = None  # An adapter of one function, `solve`, takes an Instance and has no form.
    backends: Mapping[str, Form] = field(default_factory=dict)  # The form for each value of the setting "backend".
    definite: bool = False  # Whether the solver needs a positive definite Q.
    solvable: bool = False  # Whether the solver needs a problem that has an optimum.
    # The keys are patterns as in a shell, for a status or for an exception's "Type: message". Any other status means
    # that the solver gave up, and any other exception that it crashed.
    statuses: Mapping[str, Claim] = field(default_factory=STANDARD_STATUSES.copy)
    stopping_test: StoppingTest = field(default_factory=StoppingTest)
    defaults: Mapping[str, Any] = field(default_factory=dict)  # Our settings beside the tolerances.
    # The solver's documented settings, each with some values that it allows.
    settings: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    warm_start: str = "x, multipliers"  # What the solver's warm start uses, if it has one.
    iteration_limit: tuple[str, int] | None = None  # The name of the setting that limits iterations, and its default.
    time_limit: str = ""  # The name of the setting for the seconds after which the solver returns its last iterate.
    changeable: Sequence[str] = ()  # The settings that `configure` may change between solves.
    # The settings without which the solver takes no update.
    for_updates: Mapping[str, Any] = field(default_factory=dict)
    # The keys are the representations that the adapter passes on untouched. Each value lists the fields of a Problem
    # that it may change, as in "P G". Fields that change only together are joined, as in "A+b".
    representations: Mapping[str, str] = field(default_factory=dict)
    # Where the solver documents "settings", "report", each optional function of the adapter, and each representation.
    # The docs are silent on a representation that is not named here.
    documented: Mapping[str, str] = field(default_factory=dict)

    def claim_of(self, status: str, otherwise: Claim) -> Claim:
        """Return the claim of the first pattern in `statuses` that matches, in any case, or else `otherwise`."""
        matches = (claim for pattern, claim in self.statuses.items() if fnmatchcase(status.lower(), pattern.lower()))
        return next(matches, otherwise)
