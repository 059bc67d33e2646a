"""The verdicts that a run can get, with their order and their labels."""

from collections.abc import Iterable
from enum import Enum


class Verdict(str, Enum):
    """How a run is judged. The members go from the best to the worst, and each value is the name in options and CSV."""

    RIGHT = "right"
    UNRESOLVED = "unresolved"  # The answer is neither proven right nor wrong. It blames nobody.
    UNSUPPORTED = "unsupported"  # The solver does not take this kind of problem.
    INACCURATE = "inaccurate"
    GAVE_UP = "gave-up"
    TIME_OUT = "time-out"
    OUT_OF_MEMORY = "out-of-memory"
    CRASH = "crash"
    MISSED = "missed-infeasibility"
    FALSELY_INFEASIBLE = "falsely-infeasible"
    WRONG = "wrong"

    @property
    def severity(self) -> int:
        return list(Verdict).index(self)

    @property
    def label(self) -> str:
        return LONG_LABELS.get(self, self.short_label)

    @property
    def short_label(self) -> str:
        name: str = self.value
        return name if self is Verdict.TIME_OUT else name.replace("-", " ")


LONG_LABELS = {
    Verdict.FALSELY_INFEASIBLE: "falsely infeasible or unbounded",
    Verdict.WRONG: "claimed optimal but wrong",
}
SOLVED = frozenset({Verdict.RIGHT, Verdict.INACCURATE})
SERIOUS = frozenset({Verdict.CRASH, Verdict.MISSED, Verdict.FALSELY_INFEASIBLE, Verdict.WRONG})


def verdicts_shown(present: Iterable[Verdict]) -> list[Verdict]:
    """Return the verdicts that get a column. Three that many campaigns never give get one only if they are present."""
    hidden = {Verdict.UNRESOLVED, Verdict.UNSUPPORTED, Verdict.OUT_OF_MEMORY}.difference(present)
    return [verdict for verdict in Verdict if verdict not in hidden]
