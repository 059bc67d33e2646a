"""The two kinds of result."""

import time
from dataclasses import dataclass, field

from .verdict import Verdict

Group = tuple[str, str, Verdict]  # Failures of one solver on one family with one verdict: one of them is shrunk.


@dataclass(frozen=True)
class Finding:
    solver: str
    family: str
    verdict: Verdict
    version: str
    recipe: str
    n: int
    m: int
    detail: str
    finished: float = field(default_factory=time.time, kw_only=True)

    @property
    def group(self) -> Group:
        return self.solver, self.family, self.verdict


@dataclass(frozen=True)
class Run(Finding):
    status: str
    seconds: float | None
    condition: float | None
    measures: dict[str, float]

    @property
    def explanation(self) -> str:
        return "; ".join(filter(None, [self.status, self.detail]))


@dataclass(frozen=True)
class Reproduction(Finding):
    command: str
    script: str
