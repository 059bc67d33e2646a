"""The records that --fuzz and --reduce write to the journal, and how findings are told apart."""

from collections.abc import Collection
from dataclasses import dataclass, field

from ..solvers.representations import REPRESENTATIONS
from .verdict import Verdict

# A trigger says what a reduced case still needs in order to fail. Of several the last counts, and "report" means that a
# reported value is false.
TRIGGERS = ("data", "settings", "sequence", "representation", "report")
BACK_END = "the back end"  # The need for another back end is named by these words and the back end's name.
Counts = dict[str, dict[str, int]]  # The keys are a solver's name, and then a verdict or a dismissal.


def add_count(counts: Counts, solver: str, what: str) -> None:
    own = counts.setdefault(solver, {})
    own[what] = own.get(what, 0) + 1


@dataclass(kw_only=True)
class Round:
    """The counts of one round of a search. A round's instances come from one seed and one number."""

    setup: str  # A hash of the solvers and the options, on which the round's instances depend.
    seed: int
    number: int
    instances: int = 0
    verdicts: Counts = field(default_factory=dict)
    dismissed: Counts = field(default_factory=dict)  # Failures that were examined and are no finding.
    seconds: float = 0.0  # The time to run and grade the cases, without the reductions.
    spent: float = 0.0  # The seconds of --fuzz that had been used when the round ended.


@dataclass(frozen=True, kw_only=True)
class Mark:
    """An event in the course of a search.

    After "forced", the journal's earlier records no longer count. "ended" says that a search used up its time, and
    "reduced" that --reduce has run.
    """

    event: str


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A reduced failure. It is held against the solver only if it has no dismissals."""

    solver: str
    version: str
    verdict: Verdict
    symptom: str
    trait: str
    detail: str
    n: int
    m: int
    complexity: list[int]
    right: list[str]  # The other solvers that are right on the problem.
    dismissals: list[str]
    origin: str
    statement: str
    script_name: str
    script: str
    stored_in: str  # The name of the finding's folder within `.reduced`.
    given: str = ""  # The file that --reduce was given.
    trigger: str = "data"  # One of TRIGGERS.
    needs: list[str] = field(default_factory=list)  # What the reduced case has beyond one cold solve, in words.
    is_documented: bool = True  # Whether the solver's docs cover each representation that the case needs.
    # Whether the fault is only that the point contradicts the solver's own figures or its own test.
    is_false_report: bool = False

    @property
    def cause(self) -> str:
        given = ", ".join(self.needs) or self.trait
        return f"{self.symptom}, given {given}" if given else self.symptom


def signature_of(needs: Collection[str]) -> frozenset[str]:
    """Return what tells one fault from another. A misread representation is one fault, whichever call reads it."""
    return frozenset(needs).intersection(REPRESENTATIONS) or frozenset(needs)


def explains(signature: frozenset[str], needs: frozenset[str]) -> bool:
    """Return whether a failure with these needs is likely the fault with this signature.

    A signature that has only a back end explains no other failure.
    """
    return signature <= needs and not all(need.startswith(BACK_END) for need in signature)


SearchRecord = Round | Mark | Finding
