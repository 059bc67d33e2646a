"""For a solver's own test suite:

@pytest.mark.parametrize("case", qpforge.testing.cases())
def test_my_solver(case):
    qp = case.generate()
    qpforge.testing.assert_solved(qp, my_solver(qp))
"""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from .errors import Error, InputError
from .families import DEFAULT_DIFFICULTY, FAMILIES, OVERFLOW_PRESETS, PLAIN, PRESETS, window_for
from .generation import generate
from .generator import Generator
from .grading import AnyAnswer, Grade, check, is_from_qpsolvers
from .instance import Instance, Solution
from .options import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

LONGEST_COMMAND = 2000


@dataclass(frozen=True, eq=False)
class Case:
    """A recipe with a name. It holds no matrices, so a long list of them costs little."""

    name: str
    options: dict[str, Any]

    def __post_init__(self) -> None:
        object.__setattr__(self, "__name__", self.name)  # pytest takes it for the test's id.

    def __repr__(self) -> str:
        return self.name

    def generate(self) -> Instance:
        return generate(**self.options)


def cases(
    *,
    presets: Iterable[str] | None = None,
    families: Iterable[str] | None = None,
    difficulties: Iterable[int] = (DEFAULT_DIFFICULTY,),
    sizes: Iterable[int | float] = (10, 100),
    seeds: Iterable[int] = (1,),
    strictly_convex: bool = False,
    **options: Unpack[Options],
) -> list[Case]:
    """Presets and families × sizes × seeds, with the small sizes first. Further options go to each.

    With neither list, these are "plain", every preset that has an optimum but for the `overflow-` ones, and every
    structured family. `strictly_convex` keeps only those whose Q is proven positive definite.
    """
    if presets is None and families is None:
        usual = [name for name in PRESETS if name not in OVERFLOW_PRESETS]
        presets = [PLAIN, *(name for name in usual if Generator(n=10, preset=name).status == "optimal")]
        families = FAMILIES
    kinds: dict[str, dict[str, Any]] = {name: {} if name == PLAIN else {"preset": name} for name in listed(presets)}
    for family, level in itertools.product(listed(families), listed(difficulties)):
        kinds[f"{family}-difficulty{level}"] = {"family": family, "difficulty": level}
    for name in {"n", "seed", "family", "difficulty"} & options.keys():
        raise InputError(f"cases() sets {name} itself, from its sizes, seeds, families and difficulties")
    found = []
    for n, (name, kind), seed in itertools.product(sorted(map(int, listed(sizes))), kinds.items(), listed(seeds)):
        window = {} if "family" in kind else window_for(name, n)
        case = Case(f"{name}-n{n}-seed{seed}", {"n": n, **kind, **window, "seed": seed, **options})
        if zero_eigenvalues_of(case) == 0 or not strictly_convex:
            found.append(case)
    if not found:
        raise InputError("no case is left, so nothing would be tested")
    return found


def listed(values: Any) -> list[Any]:
    return [] if values is None else [values] if np.isscalar(values) else list(values)


def zero_eigenvalues_of(case: Case) -> int | None:
    """It also finds a bad recipe while the tests are collected."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The test that generates the case gets them.
            return Generator(**case.options).claims.zero_eigenvalues
    except InputError as error:
        raise InputError(f"{case}: {error}") from None


def assert_solved(
    instance: Instance,
    answer: AnyAnswer | None,
    *,
    tolerance: float | None = None,
    relative: bool = False,
    criterion: str | None = None,
    feasibility_only: bool = False,
) -> Grade:
    """Raises AssertionError, with the residuals and the command that remakes the instance, unless `check` passes.

    An undecided answer does not pass, and the first line of the message says which it is.
    None, or a result of qpsolvers that is not `found`, is the solver's word that it has no optimum to give. That fails
    here: for an instance that has none, answer `Solution(status="infeasible")` or "unbounded".
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    if answer is None or (is_from_qpsolvers(answer) and not getattr(answer, "found", False)):
        report = "The solver found no solution"
    elif isinstance(answer, Solution) and answer.status == "optimal" and answer.x is None:
        report = "The answer has no x"
    elif grade := check(
        instance, answer, tolerance=tolerance, relative=relative, criterion=criterion, feasibility_only=feasibility_only
    ):
        return grade
    else:
        *table, verdict = str(grade).splitlines()
        report = "\n".join([verdict, *table])  # A short summary shows only the first line.
    raise AssertionError(f"{report}\n{how_to_remake(instance)}")


def how_to_remake(instance: Instance) -> str:
    if not isinstance(instance, Instance):
        return "Pass the Instance itself to get the command that remakes it."
    if not is_as_generated(instance):
        stale = " If it was changed, its planted answer no longer holds: set its solution to None."
        return "No recipe gives this instance; qpforge.save() keeps it." + (stale if instance.solution else "")
    if len(command := instance.command()) > LONGEST_COMMAND:
        return "qpforge.generate(**instance.recipe) remakes the instance; its vectors are too long for a command."
    return f"To remake the instance: {command}"


def is_as_generated(instance: Instance) -> bool:
    """The test, or a solver that works in place, may have changed it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            again = generate(**instance.recipe or {})
    except Error:
        return False
    for name in ("p", "b", "b_lower", "lb", "ub", "equalities", "objective_constant"):
        if not np.array_equal(getattr(instance, name), getattr(again, name)):
            return False
    pairs = ((sp.csr_matrix(instance.Q), again.Q), (sp.csr_matrix(instance.A), again.A))
    return all(given.shape == made.shape and not (given - made).count_nonzero() for given, made in pairs)
