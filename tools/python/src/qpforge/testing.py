"""Ready cases and an assertion for a solver's own test suite. With pytest they are used like this:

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
    """One test problem: a `name`, and the `options` from which `generate` makes it.

    A case holds no matrices, so a long list of them costs little.
    """

    name: str
    options: dict[str, Any]

    def __post_init__(self) -> None:
        object.__setattr__(self, "__name__", self.name)  # pytest takes it for the test's id.

    def __repr__(self) -> str:
        return self.name

    def generate(self) -> Instance:
        """Return a new Instance of this case."""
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
    """Return a Case for every preset and family at every size and seed, with the small sizes first.

    If neither `presets` nor `families` is given, the cases are "plain", every preset that has an optimum except the
    `overflow-` ones, and every structured family.

    Args:
        presets: Names from PRESETS, or "plain" for an instance with no preset.
        families: Names from FAMILIES.
        difficulties: The difficulties, from 1 to 5, at which each family is taken.
        sizes: The numbers of variables, which for a family are targets.
        seeds: The seeds.
        strictly_convex: Keep only the cases whose Q is proven positive definite.
        **options: Further options of `generate`, which go to every case.

    Raises:
        InputError: An option does not suit one of the cases, or no case is left.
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
    """Return the nullity of Q that the case claims, if any.

    A bad recipe raises InputError here, and so is found while the tests are collected.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The test that generates the case gets the warnings.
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
    """Return the Grade if the answer passes `check`, whose arguments these are. Otherwise raise AssertionError.

    The message holds the residuals and the command that remakes the instance. An undecided answer does not pass, and
    the message's first line says whether the answer failed or is undecided.

    An answer of None, or a result of qpsolvers that is not `found`, always fails. For an instance with no optimum,
    answer `Solution(status="infeasible")` or `Solution(status="unbounded")`.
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
    """Tell whether the instance's recipe still gives its numbers.

    The test, or a solver that works in place, may have changed them.
    """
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
