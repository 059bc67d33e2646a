"""Whether an instance's numbers survive a cast to float32."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Cast:
    """What a cast to float32 does to some of an instance's numbers. A Cast is true if it is exact.

    Attributes:
        exact: True if every number keeps its value.
        first_inexact: The first dataset in which a number changes, such as "/p", or None.
    """

    exact: bool
    first_inexact: str | None

    def __bool__(self) -> bool:
        return self.exact


@dataclass(frozen=True, kw_only=True)
class SinglePrecision:
    """Whether a solver in single precision gets exactly the stored problem, and can return exactly its answer.

    Attributes:
        data: The Cast of Q, A, p, b, b_lower, lb and ub, which are examined in this order.
        answer: The Cast of x, lam, z and the ray, in this order. It is None if none of them is stored.
    """

    data: Cast
    answer: Cast | None
