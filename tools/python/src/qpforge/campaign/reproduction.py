"""Reproductions: a failure, shrunk if it has a recipe, with a command and a script that repeat it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from ..errors import InputError
from ..families import LARGEST_WITHOUT_WINDOW, RANDOM
from ..harness.proof import Proof
from ..harness.proven_bounds import ProvenBounds
from ..harness.records import Reproduction, Run
from ..harness.sandbox import Sandbox
from ..harness.trial import Trial
from ..instance import Solution
from ..reading import load
from ..recipe import Recipe
from ..solvers.protocol import ScriptCase, Solver
from ..solvers.settings import Settings
from ..text import printable
from .instance_file import InstanceFile, attempt_on, write_temporary
from .one_line import one_line_command
from .shrinking import ESSENTIAL, Failure, RecipeSearch

LONGEST_VECTOR = 50


def reproduce(run: Run, solver: Solver, sandbox: Sandbox, budget: int) -> Reproduction:
    """Shrink the run's recipe in at most `budget` trials, and return the reproduction of the smallest failure."""

    def fails(recipe: Recipe) -> Failure | None:
        with suppress(InputError), write_temporary(recipe) as instance:
            fills_in = recipe.family == RANDOM and "window" not in recipe.options
            if instance.n <= LARGEST_WITHOUT_WINDOW or not fills_in:  # A larger one would only time out.
                trial = (attempt_warm if run.warm else attempt_on)(instance, solver, sandbox)
                if trial and trial.grade.verdict is run.verdict:
                    return failure_of(recipe, instance, trial.explanation)
        return None

    original = run.parsed_recipe
    with write_temporary(original) as instance:
        start = failure_of(original, instance, run.explanation)
    best = RecipeSearch(start, fails, budget).run()
    return make_reproduction(run, best.recipe, best.detail, solver, [solver], sandbox.settings)


def reproduce_on_file(
    run: Run, solver: Solver, peers: Sequence[Solver], proof: Proof, sandbox: Sandbox
) -> Reproduction:
    """Return the reproduction of a failure on a user's file, which has no recipe to shrink.

    If the verdict rests on the answers of the other solvers, `peers`, the command runs those too.
    """
    stands_alone = not run.own_grade or ProvenBounds([run], proof, sandbox.settings).judge(run).verdict is run.verdict
    needed = [solver] if stands_alone else peers
    return make_reproduction(run, run.parsed_recipe, run.explanation, solver, needed, sandbox.settings)


def make_reproduction(
    run: Run, recipe: Recipe, detail: str, solver: Solver, needed: Sequence[Solver], settings: Settings
) -> Reproduction:
    """Return the run's Reproduction on `recipe`: a script for `solver`, and a command that runs all of `needed`."""
    with write_temporary(recipe) as instance:
        qp = load(instance.path)
    facts = [f"{solver.name} {solver.version}: {run.verdict.label} ({detail})", *describe_answer(qp.solution)]
    script = instance.as_used(solver).script(
        ScriptCase(qp, settings, recipe, run.warm), "".join(f"# {printable(one)}\n" for one in facts)
    )
    command = one_line_command(needed, recipe, settings, warm=run.warm)
    which = (run.solver, run.category, run.verdict, run.version, str(recipe))
    how = (instance.n, instance.m, detail, command, script)
    return Reproduction(*which, *how, warm=run.warm, digest=run.digest, tolerance=run.tolerance)


def describe_answer(known: Solution | None) -> list[str]:
    """Return the lines of a script's opening comment that state the known answer to its problem."""
    if not known:
        return ["The problem has no known answer."]
    truth, vectors = {
        "optimal": (f"The optimal value is {known.objective!r}.", {"An optimum": known.x}),
        "infeasible": ("It is infeasible.", {"Multipliers that prove it": known.ray, "Those of the bounds": known.z}),
        "unbounded": ("It is unbounded.", {"A feasible point": known.x, "A ray of descent": known.ray}),
    }[known.status]
    shown = {name: one for name, one in vectors.items() if one is not None and one.size <= LONGEST_VECTOR}
    return [truth, *(f"{name}: {one.tolist()}" for name, one in shown.items())]


def attempt_warm(instance: InstanceFile, solver: Solver, sandbox: Sandbox) -> Trial | None:
    """Solve the previous step cold, and then this instance from that answer.

    Return None if there is no previous step, or if the solver finds no point there.
    """
    if not (recipe := instance.recipe).step:
        return None
    start = instance.path.with_name("start")
    with write_temporary(recipe.at_step(recipe.step - 1)) as before:
        attempt_on(before, solver, sandbox, keep=start)
    return attempt_on(instance, solver, sandbox, start) if start.exists() else None


def failure_of(recipe: Recipe, instance: InstanceFile, detail: str) -> Failure:
    resolved = instance.resolved.without("preset").options
    defaults = default_options(*recipe.only("family", "difficulty", "n").words()).options
    changed = {name: value for name, value in resolved.items() if defaults.get(name) != value}
    spelled_out = Recipe(recipe.only(*ESSENTIAL).options | changed)
    return Failure(recipe, instance.n, instance.m, spelled_out, detail)


@cache
def default_options(*words: str) -> Recipe:
    """Return the resolved recipe of these arguments, which shows the defaults of all other options."""
    with write_temporary(Recipe.parse(words)) as instance:
        return instance.resolved
