"""The command line of qpforge-stress that repeats one run."""

import hashlib
import os
import shlex
from collections.abc import Sequence

from ..families import PLAIN, RANDOM
from ..harness.records import SUITE
from ..recipe import OWN_OPTIONS, Recipe
from ..solvers.protocol import Solver
from ..solvers.settings import Settings
from ..text import shell_line
from .shrinking import ESSENTIAL


def one_line_command(solvers: Sequence[Solver], recipe: Recipe, settings: Settings, *, warm: bool) -> str:
    case, rest = case_words(recipe)
    if warm or "problem" in recipe.options:
        case += ["--steps", str(max(recipe.step, 1)), *recipe.only("drift").words()]
        rest = rest.at_step(0)
    words = [*solver_words(solvers), *case, *settings.words(), "--shrink", "none", "--force"]
    words += ["--", *rest.words()] if rest.options else []
    folder = "case-" + hashlib.sha256(os.fsencode(shlex.join(words))).hexdigest()[:6]
    return shell_line(["qpforge-stress", "-o", folder, *words])


def case_words(recipe: Recipe) -> tuple[list[str], Recipe]:
    """Return the arguments of qpforge-stress that choose the instance, and the options that must follow `--`."""
    options = recipe.options
    if recipe.is_file:
        return ["--files", recipe.file], Recipe({})
    if recipe.file:
        return ["--files", recipe.file, "--seeds", options["seed"]], recipe.without("problem", "seed")
    if name := next((one.name for one in SUITE.values() if one.recipe == str(recipe)), None):
        return ["--suite", name], Recipe({})
    size = ["--sizes", options["n"], "--seeds", options["seed"]]
    if recipe.family == RANDOM:
        return ["--presets", options.get("preset", PLAIN), *size], recipe.without(*OWN_OPTIONS)
    return ["--families", recipe.family, "--difficulties", options["difficulty"], *size], recipe.without(*ESSENTIAL)


def solver_words(solvers: Sequence[Solver]) -> list[str]:
    """Return the arguments that choose the solvers.

    Their names are joined in one --solvers, since a second would replace the first.
    """
    pairs = dict.fromkeys(pair for solver in solvers for pair in solver.options())
    names = ",".join(value for option, value in pairs if option == "--solvers")
    return [*(["--solvers", names] if names else []), *(w for pair in pairs if pair[0] != "--solvers" for w in pair)]
