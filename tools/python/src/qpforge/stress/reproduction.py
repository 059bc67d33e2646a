"""Shrinks a failure and writes down how to repeat it."""

import hashlib
import shlex
from contextlib import suppress
from functools import cache

from ..errors import InputError
from ..families import LARGEST_WITHOUT_WINDOW, PLAIN, RANDOM
from .bench import Specimen, attempt, generated
from .cases import OWN_OPTIONS
from .recipe import Recipe
from .records import Reproduction, Run
from .sandbox import Sandbox
from .settings import Settings
from .shrinking import ESSENTIAL, Failure, Search
from .solver import Solver


def reproduce(run: Run, solver: Solver, sandbox: Sandbox, budget: int) -> Reproduction:
    def fails(recipe: Recipe) -> Failure | None:
        with suppress(InputError), generated(recipe) as specimen:
            fills_in = recipe.family == RANDOM and "window" not in recipe.options
            if specimen.n <= LARGEST_WITHOUT_WINDOW or not fills_in:  # Else it would only time out.
                answer, grade = attempt(solver, specimen, sandbox)
                if grade.verdict is run.verdict:
                    return failure_of(recipe, specimen, "; ".join(filter(None, [answer.status, grade.detail])))
        return None

    original = run.parsed_recipe
    with generated(original) as specimen:
        start = failure_of(original, specimen, run.explanation)
    best = Search(start, fails, budget).run()
    with generated(best.recipe) as specimen:
        script = solver.script(best.recipe, specimen.path, sandbox.settings)
    command = one_line_command(solver, best.recipe, sandbox.settings)
    return Reproduction(*run.group, run.version, str(best.recipe), best.n, best.m, best.detail, command, script)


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


def one_line_command(solver: Solver, recipe: Recipe, settings: Settings) -> str:
    options = recipe.options
    if recipe.family == RANDOM:
        case, rest = ["--presets", options.get("preset", PLAIN)], recipe.without(*OWN_OPTIONS).words()
    else:
        case = ["--families", recipe.family, "--difficulties", options["difficulty"]]
        rest = recipe.without(*ESSENTIAL).words()
    case += ["--sizes", options["n"], "--seeds", options["seed"]]
    words = [*solver.words(), *case, *settings.words(), "--shrink", "none", "--force", *(["--", *rest] if rest else [])]
    folder = "case-" + hashlib.sha256(shlex.join(words).encode()).hexdigest()[:6]
    return shlex.join(["qpforge-stress", "-o", folder, *words])
