"""What the generator has proven of Q, A and the active set."""

from dataclasses import dataclass
from typing import NamedTuple


class Activity(NamedTuple):
    """How many constraints of a kind are in each state at the optimum."""

    active: int
    weakly_active: int  # Tight, with a zero multiplier.
    inactive: int


@dataclass(frozen=True, kw_only=True)
class Claims:
    """None claims nothing. `verify` checks them, and `save` leaves them out, since the matrices may have changed."""

    eigenvalue_shift: float | None = None  # No eigenvalue of Q is further than this from the prescribed one.
    bandwidth: int | None = None
    zero_eigenvalues: int | None = None  # Q is positive semidefinite, with a null space of just this dimension.
    rank: int | None = None  # Of A.
    inequalities: Activity | None = None
    bounds: Activity | None = None
