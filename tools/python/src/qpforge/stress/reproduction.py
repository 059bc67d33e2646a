"""Shrinks a failure and writes down how to repeat it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from ..errors import InputError
from ..families import LARGEST_WITHOUT_WINDOW, RANDOM
from .bench import Specimen, attempt, generated
from .grading import Grade
from .hearing import Hearing
from .one_line import one_line_command
from .proof import Proof
from .recipe import Recipe
from .records import Reproduction, Run
from .sandbox import Sandbox
from .settings import Settings
from .shrinking import ESSENTIAL, Failure, Search
from .solver import Answer, Solver
from .text import printable


def reproduce(run: Run, solver: Solver, sandbox: Sandbox, budget: int) -> Reproduction:
    def fails(recipe: Recipe) -> Failure | None:
        with suppress(InputError), generated(recipe) as specimen:
            fills_in = recipe.family == RANDOM and "window" not in recipe.options
            if specimen.n <= LARGEST_WITHOUT_WINDOW or not fills_in:  # Else it would only time out.
                outcome = (warm_attempt if run.warm else attempt)(solver, specimen, sandbox)
                if outcome and outcome[1].verdict is run.verdict:
                    return failure_of(recipe, specimen, "; ".join(filter(None, [outcome[0].status, outcome[1].detail])))
        return None

    original = run.parsed_recipe
    with generated(original) as specimen:
        start = failure_of(original, specimen, run.explanation)
    best = Search(start, fails, budget).run()
    return written_down(run, best.recipe, best.detail, solver, [solver], sandbox.settings)


def reproduce_on_file(
    run: Run, solver: Solver, peers: Sequence[Solver], proof: Proof, sandbox: Sandbox
) -> Reproduction:
    """A file has no recipe to shrink. A verdict that rests on other solvers' answers needs them to be repeated."""
    stands_alone = not run.testimony or Hearing([run], proof, sandbox.settings).judged(run).verdict is run.verdict
    needed = [solver] if stands_alone else peers
    return written_down(run, run.parsed_recipe, run.explanation, solver, needed, sandbox.settings)


def written_down(
    run: Run, recipe: Recipe, detail: str, solver: Solver, needed: Sequence[Solver], settings: Settings
) -> Reproduction:
    with generated(recipe) as specimen:
        script = solver.script(recipe, specimen.path, settings, warm=run.warm)
    if run.testimony:  # `check` alone cannot show what rests on another point.
        script += f"# The problem has no known answer. The campaign found: {run.verdict.label} ({printable(detail)})\n"
    command = one_line_command(needed, recipe, settings, warm=run.warm)
    which = (run.solver, run.category, run.verdict, run.version, str(recipe))
    return Reproduction(*which, specimen.n, specimen.m, detail, command, script, warm=run.warm, digest=run.digest)


def warm_attempt(solver: Solver, specimen: Specimen, sandbox: Sandbox) -> tuple[Answer, Grade] | None:
    """None if no step comes before this one, or the solver finds no point there."""
    if not (recipe := specimen.recipe).step:
        return None
    start = specimen.path.with_name("start")
    with generated(recipe.at_step(recipe.step - 1)) as before:
        attempt(solver, before, sandbox, keep=start)
    return attempt(solver, specimen, sandbox, start) if start.exists() else None


def failure_of(recipe: Recipe, specimen: Specimen, detail: str) -> Failure:
    resolved = specimen.resolved.without("preset").options
    defaults = default_options(*recipe.only("family", "difficulty", "n").words()).options
    changed = {name: value for name, value in resolved.items() if defaults.get(name) != value}
    spelled_out = Recipe(recipe.only(*ESSENTIAL).options | changed)
    return Failure(recipe, specimen.n, specimen.m, spelled_out, detail)


@cache
def default_options(*words: str) -> Recipe:
    with generated(Recipe.parse(words)) as specimen:
        return specimen.resolved
