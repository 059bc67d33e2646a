"""The benchmark suite: named instances that never change."""

from dataclasses import dataclass

from . import _core
from .from_core import mirrored
from .instance import Status

SUITE_NAME = _core.suite_name
TIERS = tuple(_core.tiers)


@dataclass(frozen=True, kw_only=True)
class SuiteInstance:
    """`generate(instance=name)` makes it."""

    name: str
    tier: str
    recipe: str  # The options of `qpforge generate` that make the same file.
    n: int
    m: int
    nonzeros: int  # Of Q, in both triangles, and A. Without a checksum it is the forecast of `plan`.
    status: Status
    objective: float | None  # The optimal value, if there is one and it has been computed.
    checksum: int | None  # Of the problem's numbers, if it has been computed.


def suite(tier: str | None = None) -> list[SuiteInstance]:
    """Lists the instances of one of TIERS, or of all, as `qpforge suite` does."""
    return [mirrored(SuiteInstance, one) for one in _core.suite(None if tier is None else str(tier))]
