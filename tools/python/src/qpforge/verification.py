"""The function `verify`, which tests what an instance claims, and the classes of its result."""

from dataclasses import dataclass

from . import _core
from .from_core import copy_fields, single_precision_from
from .grading import Outcome
from .single_precision import SinglePrecision
from .to_core import AnyProblem, named_source_of


@dataclass(frozen=True, kw_only=True)
class Check:
    """The result of one of the tests that `verify` makes.

    Attributes:
        name: What was tested, such as "stationarity".
        outcome: "passed", "failed" or "undecided".
        passed: True only if the outcome is "passed".
        absolute: The largest residual, if the check has one.
        relative: The largest residual as a share of the terms that make it up.
        detail: Where the worst residual is, or what was found.
        where: The row or variable that `detail` speaks of, such as "row 3". It is empty if there is none.
        where_name: What your problem calls `where`. It is empty if the problem has no names.
    """

    name: str
    passed: bool
    absolute: float | None
    relative: float | None
    detail: str
    outcome: Outcome = "passed"
    where: str = ""
    where_name: str = ""

    def __post_init__(self) -> None:
        """Make the outcome "failed" if a caller gave only `passed=False`."""
        if not self.passed and self.outcome == "passed":
            object.__setattr__(self, "outcome", "failed")


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The result of `verify`. A Verification is true only if all checks passed.

    Attributes:
        failures: The checks that did not pass, on one line. It is empty if all passed.
        checks: Every Check that was made.
        notes: What could not be checked, and why.
        single_precision: Whether the numbers survive a cast to float32, which does not affect the outcome. It is None
            for a malformed instance.
        instance: The name of the benchmark suite's instance that has the same checksum, if there is one.
    """

    failures: str
    checks: list[Check]
    notes: list[str]
    single_precision: SinglePrecision | None = None
    instance: str | None = None

    @property
    def outcome(self) -> Outcome:
        """The verdict: "failed" if any check failed, else "undecided" if any is undecided, and else "passed"."""
        if any(check.outcome == "failed" for check in self.checks):
            return "failed"
        return "passed" if self.passed else "undecided"

    @property
    def passed(self) -> bool:
        """Whether every check passed. An undecided check has not passed."""
        return not self.failures

    def __bool__(self) -> bool:
        return self.passed


def verify(instance: AnyProblem, *, deep: bool = False) -> Verification:
    """Test an instance's claims, as `qpforge verify` does, and return the Verification.

    A false claim is a failed check, and raises nothing. A file that cannot be read as an instance raises InputError,
    and one that is not there raises FileNotFoundError.

    Args:
        instance: An Instance, a qpsolvers.Problem or the path of a file.
        deep: Also test the spectrum of Q, exact ranks and uniqueness. A large instance gets estimates instead.
    """
    native = _core.verify(named_source_of(instance), bool(deep))
    checks = [copy_fields(Check, check) for check in native.checks]
    single_precision = single_precision_from(native.single_precision)
    return copy_fields(Verification, native, checks=checks, single_precision=single_precision)
