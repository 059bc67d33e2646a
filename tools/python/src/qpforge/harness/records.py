"""The records that a campaign writes to its journal."""

import shlex
import time
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from ..benchmark import suite
from ..families import DIFFICULTIES, FAMILIES, PLAIN, PRESETS
from ..recipe import Recipe
from ..solvers.protocol import Claim, Timing
from .proof import Proof
from .verdict import Verdict

# A group is a solver, a row of the report's map, a verdict and a tolerance. One run of it is shrunk.
Group = tuple[str, str, Verdict, float]
Key = tuple[str, str, bool, float]  # A run's key: solver, recipe, whether it started warm, and tolerance.
SUITE = {one.name: one for one in suite()}
SWEEP = "condition-sweep"
PRESET_CHOICES = (PLAIN, *PRESETS, SWEEP)


def family_category(family: str, difficulty: int) -> str:
    return f"{family}, difficulty {difficulty}"


FAMILY_CATEGORIES = (family_category(family, level) for family in FAMILIES for level in DIFFICULTIES)
CATEGORIES = (*PRESET_CHOICES, *FAMILY_CATEGORIES, *SUITE)


@dataclass(frozen=True)
class Outcome:
    """The fields that a Run and a Reproduction share."""

    solver: str
    category: str  # A preset, a family at one difficulty, an instance of the suite, or a file.
    verdict: Verdict
    version: str
    recipe: str
    n: int
    m: int
    detail: str
    _: KW_ONLY
    finished: float = field(default_factory=time.time)
    warm: bool = False
    digest: str = ""  # The hash of the user's file, if the problem is one.
    tolerance: float = 0.0  # An older journal has no tolerance, and its results get their folder's.

    @property
    def instance(self) -> str:
        """The problem's name in the benchmark suite, or "" if it is not of the suite."""
        return self.category if self.category in SUITE else ""

    @property
    def row(self) -> str:
        """The row of the report's map in which this result counts."""
        return f"{self.category} (warm)" if self.warm else self.category

    @property
    def group(self) -> Group:
        return self.solver, self.row, self.verdict, self.tolerance

    @cached_property
    def parsed_recipe(self) -> Recipe:
        return Recipe.parse(shlex.split(self.recipe))

    @property
    def file(self) -> str:
        return self.parsed_recipe.file


@dataclass(frozen=True)
class OwnGrade:
    """The grade of a run on a problem with no known answer, before proofs and other solvers' runs are considered."""

    claim: Claim
    verdict: Verdict
    detail: str


@dataclass(frozen=True)
class Iterate:
    """One point of a trace: the errors of a solver's iterate, and when it was reached."""

    iteration: int | None
    seconds: float | None
    measures: dict[str, float]


@dataclass(frozen=True)
class Run(Outcome):
    """The result of one solver on one problem of a campaign."""

    status: str
    seconds: float | None
    condition: float | None
    # The measures are empty unless the solver claimed an optimum, or nearly one, at a usable point.
    measures: dict[str, float]
    _: KW_ONLY
    iterations: int | None = None
    objective: float | None = None
    own_grade: OwnGrade | None = None
    # What the solver's warm start uses, or "" if it has none. This is None outside a sequence.
    warm_start: str | None = None
    timing: Timing = "solve"
    claim: Claim | None = None
    reported: dict[str, float] = field(default_factory=dict)  # The solver's own objective and residuals.
    last_iterate: dict[str, float] = field(default_factory=dict)  # The measures of a run that timed out or gave up.
    trace: list[Iterate] | None = None  # The trace is None unless --trace asked for it.

    @property
    def key(self) -> Key:
        return self.solver, self.recipe, self.warm, self.tolerance

    @property
    def size(self) -> int:
        return self.n if self.file else self.parsed_recipe.size

    @property
    def explanation(self) -> str:
        return "; ".join(filter(None, [self.status, self.detail]))


@dataclass(frozen=True)
class Reproduction(Outcome):
    """The shrunk failure of one group of runs, with a command and a script that repeat it."""

    command: str
    script: str


@dataclass(frozen=True)
class Inspection:
    """What was learnt of a user's file apart from the solvers' runs."""

    category: str
    file: str
    digest: str
    _: KW_ONLY
    refusal: str = ""  # The reason why no solver was given the file.
    remark: str = ""
    proof: Proof = field(default_factory=Proof)
    finished: float = field(default_factory=time.time)


Record = Run | Reproduction | Inspection
