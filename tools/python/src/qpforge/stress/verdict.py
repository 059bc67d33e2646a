from collections.abc import Iterable
from enum import Enum


class Verdict(str, Enum):
    """From the best to the worst. The value is the name in options and in the CSV."""

    RIGHT = "right"
    UNRESOLVED = "unresolved"  # The answer is neither proven right nor wrong. It blames nobody.
    INACCURATE = "inaccurate"
    GAVE_UP = "gave-up"
    TIME_OUT = "time-out"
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
SERIOUS = frozenset({Verdict.CRASH, Verdict.MISSED, Verdict.FALSELY_INFEASIBLE, Verdict.WRONG})


def verdicts_shown(present: Iterable[Verdict]) -> list[Verdict]:
    """Most campaigns cannot leave anything unresolved, and get no column for it."""
    hidden = {Verdict.UNRESOLVED}.difference(present)
    return [verdict for verdict in Verdict if verdict not in hidden]
