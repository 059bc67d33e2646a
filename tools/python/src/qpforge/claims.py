"""What the generator has proven of Q, A and the active set."""

from dataclasses import dataclass
from typing import NamedTuple


class Activity(NamedTuple):
    """The numbers of inequalities, or of bounded variables, that are in each state at the optimum.

    Attributes:
        active: The number that are tight, with a nonzero multiplier.
        weakly_active: The number that are tight, with a zero multiplier.
        inactive: The number that are slack.
    """

    active: int
    weakly_active: int
    inactive: int


@dataclass(frozen=True, kw_only=True)
class Claims:
    """What an instance claims about its matrices and its active set. A field that is None claims nothing.

    `verify` checks the claims. `save` leaves them out, since the matrices may have been changed.

    Attributes:
        eigenvalue_shift: No eigenvalue of Q is further than this from the prescribed one.
        bandwidth: No stored entry (i, j) of Q has a larger |i - j|.
        zero_eigenvalues: Q is positive semidefinite, and its null space has exactly this dimension.
        rank: The rank of A.
        inequalities: The Activity of the rows of A that follow the first `equalities`.
        bounds: The Activity of the variables that have a bound. A stand-in for infinity, such as 1e20, is none.
    """

    eigenvalue_shift: float | None = None
    bandwidth: int | None = None
    zero_eigenvalues: int | None = None
    rank: int | None = None
    inequalities: Activity | None = None
    bounds: Activity | None = None
