"""Checks what an instance claims."""

from dataclasses import dataclass

from . import _core
from .from_core import mirrored, single_precision_from
from .grading import Outcome
from .single_precision import SinglePrecision
from .to_core import AnyProblem, named_source_of


@dataclass(frozen=True, kw_only=True)
class Check:
    name: str
    passed: bool
    absolute: float | None  # The largest residual, if the check has one.
    relative: float | None  # The same, as a share of the terms that make it up.
    detail: str
    outcome: Outcome = "passed"  # An undecided check has not passed.
    where: str = ""  # The row or variable that `detail` speaks of, such as "row 3".
    where_name: str = ""  # What your problem calls `where`. Empty if it has no names.

    def __post_init__(self) -> None:
        """A caller may give `passed` alone."""
        if not self.passed and self.outcome == "passed":
            object.__setattr__(self, "outcome", "failed")


@dataclass(frozen=True, kw_only=True)
class Verification:
    """True if all checks passed."""

    failures: str  # The checks that did not pass, on one line.
    checks: list[Check]
    notes: list[str]  # What could not be checked, and why.
    single_precision: SinglePrecision | None = None  # A fact and not a check. None for a malformed instance.
    instance: str | None = None  # The name of the suite's instance that the problem is, by its checksum.

    @property
    def outcome(self) -> Outcome:
        if any(check.outcome == "failed" for check in self.checks):
            return "failed"
        return "passed" if self.passed else "undecided"

    @property
    def passed(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.passed


def verify(instance: AnyProblem, *, deep: bool = False) -> Verification:
    """Checks all that an instance or an instance file claims, as `qpforge verify` does.

    `deep` adds Q's spectrum, exact ranks and uniqueness or, for a large instance, estimates.
    """
    native = _core.verify(named_source_of(instance), bool(deep))
    checks = [mirrored(Check, check) for check in native.checks]
    single_precision = single_precision_from(native.single_precision)
    return mirrored(Verification, native, checks=checks, single_precision=single_precision)
