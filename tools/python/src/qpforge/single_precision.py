"""Whether an instance's numbers survive a cast to float32."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Cast:
    """What the cast does to some of an instance's numbers. True if it is exact."""

    exact: bool  # Every number keeps its value.
    first_inexact: str | None  # The first dataset in which a number changes, such as "/p".

    def __bool__(self) -> bool:
        return self.exact


@dataclass(frozen=True, kw_only=True)
class SinglePrecision:
    """Whether a solver in single precision gets the very problem that is stored, and can return its very answer."""

    data: Cast  # Q, A, p, b, b_lower, lb and ub, in this order.
    answer: Cast | None  # x, lam, z and the ray, in this order. None if none of them is stored.
