"""A solver that is called through qpsolvers."""

from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from qpforge_command.usage import cpu_seconds

from ..console import installed_version
from ..instance import Instance, Solution
from ..reading import load, load_solution
from ..writing import save
from .iterations import own_iterations
from .python_script import Form, python_script
from .recipe import Recipe
from .settings import Settings
from .solver import Answer, Claim, Work
from .statuses import claim_of, own_status
from .tolerances import granted_by, tolerance_options
from .warm_start import TAKES, warm_started

DISTRIBUTIONS = {"highs": "highspy", "proxqp": "proxsuite", "gurobi": "gurobipy", "copt": "coptpy"}
NEED_FINITE_ROWS = ("scs",)  # A row with no side is left out for these.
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

    @property
    def form(self) -> Form:
        return ({"dense": True} if self.dense else {}) | ({"free_rows": False} if self.name in NEED_FINITE_ROWS else {})

    def granted(self, settings: Settings) -> Settings:
        return granted_by(self.name, settings)

    def options(self, settings: Settings) -> dict[str, object]:
        return tolerance_options(self.name, settings) | self.overrides

    def work_on(self, qp: Instance, folder: Path, settings: Settings) -> Work:
        return partial(self.answer_to, replace(qp, solution=None), settings)

    def prepare(self, instance: Path) -> None:
        """The instance file is all it needs."""

    def solve(self, instance: Path, folder: Path, settings: Settings, start: Path | None = None) -> Answer:
        answer = self.answer_to(load(instance), settings, load_solution(start / "solution.h5") if start else None)
        if not answer.point:
            return answer
        save(folder / "solution.h5", answer.point)
        return replace(answer, files=(str(folder / "solution.h5"),), point=None)

    def answer_to(self, qp: Instance, settings: Settings, start: Solution | None = None) -> Answer:
        import qpsolvers

        if self.dense and DENSE_COPIES * 8 * qp.n * (qp.n + qp.m) > settings.memory_limit * 2**30:
            return Answer(Claim.GAVE_UP, "not run: its dense matrices would not fit the memory limit")
        problem = qp.to_qpsolvers(**self.form)
        if self.name in ("clarabel", "scs") and all(part is None for part in (problem.h, problem.b, qp.lb, qp.ub)):
            return Answer(Claim.GAVE_UP, "not run: qpsolvers would hand a problem with no constraints to SciPy")
        warm = warm_started(self.name, problem, start) if start else nullcontext({})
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
        return Answer(claim, status, seconds, (), iterations, point)

    def words(self) -> list[str]:
        changes = (("--set", f"{self.name}.{option}={value!r}") for option, value in self.overrides.items())
        return ["--solvers", self.name, *(word for pair in changes for word in pair)]

    def script(self, recipe: Recipe, instance: Path, settings: Settings, *, warm: bool = False) -> str:
        return python_script(self.name, self.options(settings), recipe, load(instance), self.form, warm=warm)
