"""The benchmark suite: named instances that never change."""

from dataclasses import dataclass

from . import _core
from .from_core import copy_fields
from .instance import Status

SUITE_NAME = _core.suite_name
TIERS = tuple(_core.tiers)


@dataclass(frozen=True, kw_only=True)
class SuiteInstance:
    """The description of one instance of the benchmark suite. `generate(instance=name)` makes the instance.

    Attributes:
        name: The instance's name, such as "small-lasso".
        tier: The class of sizes that it belongs to, which is one of TIERS.
        recipe: The options of `qpforge generate` that make the same file.
        n, m: The numbers of variables and of rows of A.
        nonzeros: The entries of A and of both triangles of Q. If `checksum` is None, this is the forecast of `plan`.
        status: "optimal", "infeasible" or "unbounded".
        objective: The optimal value, if there is one and it has been computed.
        checksum: The checksum of the problem's numbers, if it has been computed.
    """

    name: str
    tier: str
    recipe: str
    n: int
    m: int
    nonzeros: int
    status: Status
    objective: float | None
    checksum: int | None


def suite(tier: str | None = None) -> list[SuiteInstance]:
    """Return the descriptions of the benchmark suite's instances, as `qpforge suite` lists them.

    `tier` is one of TIERS, or None for all. An unknown tier raises InputError. No instance is generated.
    """
    return [copy_fields(SuiteInstance, one) for one in _core.suite(None if tier is None else str(tier))]
