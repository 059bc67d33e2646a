"""A solver that is called through qpsolvers."""

from contextlib import nullcontext
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from ..console import installed_version
from ..instance import Solution
from ..reading import load, load_solution
from ..writing import save
from .iterations import own_iterations
from .python_script import python_script
from .recipe import Recipe
from .settings import Settings
from .solver import Answer, Claim
from .statuses import claim_of, own_status
from .tolerances import tolerance_options
from .usage import cpu_seconds
from .warm_start import TAKES, warm_started

DISTRIBUTIONS = {"highs": "highspy", "proxqp": "proxsuite", "gurobi": "gurobipy", "copt": "coptpy"}
DENSE_COPIES = 3  # Ours, the adapter's and the solver's.


def installed_solvers() -> dict[str, bool]:
    """Whether each needs dense matrices. qpsolvers is imported late, since that takes a second."""
    import qpsolvers

    return {name: name not in qpsolvers.sparse_solvers for name in qpsolvers.available_solvers}


@dataclass(frozen=True)
class LibrarySolver:
    name: str
    dense: bool
    overrides: dict[str, object] = field(default_factory=dict)
    version: str = field(init=False)

    def __post_init__(self) -> None:
        release = installed_version(DISTRIBUTIONS.get(self.name, self.name))
        changes = "".join(f", {option}={value}" for option, value in self.overrides.items())
        object.__setattr__(self, "version", f"{release} (qpsolvers {metadata.version('qpsolvers')}){changes}")

    @property
    def warm_start(self) -> str:
        return TAKES.get(self.name, "")

    def options(self, settings: Settings) -> dict[str, object]:
        return tolerance_options(self.name, settings) | self.overrides

    def prepare(self, instance: Path) -> None:
        """The instance file is all it needs."""

    def solve(self, instance: Path, folder: Path, settings: Settings, start: Path | None = None) -> Answer:
        import qpsolvers

        qp = load(instance)
        if self.dense and DENSE_COPIES * 8 * qp.n * (qp.n + qp.m) > settings.memory_limit * 2**30:
            return Answer(Claim.GAVE_UP, "not run: its dense matrices would not fit the memory limit")
        if qp.m == 0 and qp.lb is None and qp.ub is None and self.name in ("clarabel", "scs"):
            return Answer(Claim.GAVE_UP, "not run: qpsolvers would hand a problem with no constraints to SciPy")
        problem = qp.to_qpsolvers(dense=self.dense)
        warm = warm_started(self.name, problem, load_solution(start / "solution.h5")) if start else nullcontext({})
        with own_status(self.name) as status_of, own_iterations(self.name) as iterations_of, warm as keywords:
            options: dict[str, Any] = self.options(settings) | keywords
            began = cpu_seconds()
            try:
                result = qpsolvers.solve_problem(problem, self.name, **options)
            except qpsolvers.QPError as refusal:
                return Answer(Claim.GAVE_UP, str(refusal), cpu_seconds() - began)
            seconds, status, iterations = cpu_seconds() - began, status_of(result), iterations_of(result)
        claim = claim_of(bool(result.found), status)
        if claim not in (Claim.OPTIMAL, Claim.NEARLY_OPTIMAL):
            return Answer(claim, status, seconds, (), iterations)
        point = Solution.from_qpsolvers(result)
        if not all(part is None or np.isfinite(part).all() for part in (point.x, point.lam, point.z)):
            return Answer(claim, f"{status}, with NaN or infinity in its answer", seconds, (), iterations)
        save(folder / "solution.h5", point)
        return Answer(claim, status, seconds, (str(folder / "solution.h5"),), iterations)

    def words(self) -> list[str]:
        changes = (("--set", f"{self.name}.{option}={value!r}") for option, value in self.overrides.items())
        return ["--solvers", self.name, *(word for pair in changes for word in pair)]

    def script(self, recipe: Recipe, instance: Path, settings: Settings, *, warm: bool = False) -> str:
        return python_script(self.name, self.options(settings), recipe, load(instance), dense=self.dense, warm=warm)
