"""Chooses the solvers from --solvers, --command and --set."""

import ast
from collections import Counter, defaultdict
from collections.abc import Sequence

from ..console import note
from ..errors import InputError
from .command_solver import CommandSolver
from .library_solver import LibrarySolver, installed_solvers
from .own_solver import OWN_NAME, OwnSolver
from .solver import Solver

HOW_TO_INSTALL = "the extra 'solvers' of this package installs the usual ones: pip install 'tools/python[solvers]'"


def choose_solvers(names: Sequence[str] | None, commands: Sequence[str], changes: Sequence[str]) -> list[Solver]:
    """With neither names nor commands, all that are installed."""
    wanted = ([] if commands else ["all"]) if names is None else list(names)
    installed = installed_solvers() if set(wanted) - {OWN_NAME} else {}
    if "all" in wanted:
        if not installed:
            note(f"qpsolvers found no solver; {HOW_TO_INSTALL}")
        wanted = list(dict.fromkeys([*installed, OWN_NAME, *(name for name in wanted if name != "all")]))
    overrides = parse_changes(changes)
    solvers: list[Solver] = []
    for name in wanted:
        if name == OWN_NAME:
            solvers.append(OwnSolver.find())
        elif name in installed:
            solvers.append(LibrarySolver(name, installed[name], overrides.pop(name, {})))
        else:
            choices = ", ".join([*installed, OWN_NAME])
            raise InputError(f"--solvers: '{name}' is not installed. There are {choices}; {HOW_TO_INSTALL}")
    if overrides:
        raise InputError(f"--set: '{next(iter(overrides))}' is not one of the chosen solvers that qpsolvers calls")
    solvers += [CommandSolver.parse(command) for command in commands]
    for name, count in Counter(solver.name for solver in solvers).items():
        if count > 1:
            raise InputError(f"two solvers have the name '{name}'")
    return solvers


def installed_witnesses() -> list[Solver]:
    """The solvers that may confirm another's fault, whichever are under test. Ours is not among them."""
    return [LibrarySolver(name, dense) for name, dense in installed_solvers().items()]


def parse_changes(changes: Sequence[str]) -> dict[str, dict[str, object]]:
    overrides: dict[str, dict[str, object]] = defaultdict(dict)
    for change in changes:
        target, _, text = change.partition("=")
        solver, _, option = target.partition(".")
        if not (option and text):
            raise InputError(f"--set {change}: expected SOLVER.OPTION=VALUE, such as osqp.max_iter=100000")
        try:
            overrides[solver][option] = ast.literal_eval({"true": "True", "false": "False"}.get(text, text))
        except (ValueError, SyntaxError):
            overrides[solver][option] = text
    return overrides
