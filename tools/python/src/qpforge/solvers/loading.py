"""Loads an adapter's code, to learn what it offers. These functions import solvers, so they run in the sandbox."""

import inspect
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..console import installed_version
from ..errors import InputError
from .adapter import Adapter, describe
from .full_adapter import FUNCTIONS, FullAdapter
from .function_adapter import FunctionAdapter
from .profile import Profile
from .source import THROUGH_QPSOLVERS, Source


class UnusableSolver(InputError):
    """A solver cannot be run. The message is a sentence that lacks the solver's name in front."""


class NotInstalled(InputError):
    """A built-in adapter's solver is absent. `--solvers all` then leaves it out without a note."""


def load_adapter(source: Source) -> Adapter:
    """Import an adapter's code, and return its description. Raise NotInstalled or UnusableSolver if that fails."""
    try:
        module = source.load()
    except BaseException as error:
        # A module that the solver itself cannot find means that it is installed, but broken.
        importer = Path(traceback.extract_tb(error.__traceback__)[-1].filename)
        if source.is_ours and isinstance(error, ModuleNotFoundError) and importer.is_relative_to(Path(__file__).parent):
            raise NotInstalled(str(error)) from None
        raise UnusableSolver(f"cannot be loaded: {describe(error, source)}") from None
    profile = module.profile_of(source.name) if source.target == THROUGH_QPSOLVERS else getattr(module, "PROFILE", None)
    if not isinstance(profile := profile or Profile(), Profile):
        raise UnusableSolver("has a PROFILE that is no qpforge.solvers.Profile")
    for name in ("setup", "run") if profile.form else ("solve",):
        if not callable(getattr(module, name, None)):
            raise UnusableSolver(f"defines no function {name}{'()' if profile.form else '(problem, tolerance)'}")
    versions = [installed_version(profile.package) if profile.package else "", source.version]
    if source.target == THROUGH_QPSOLVERS:
        versions.append(f"(qpsolvers {installed_version('qpsolvers')})")
    fields: dict[str, Any] = {"name": source.name, "version": " ".join(filter(None, versions))}
    fields |= {"source": source, "profile": profile}
    if profile.form:
        functions = frozenset(name for name in FUNCTIONS if hasattr(module, name))
        return FullAdapter(**fields, warm_start=profile.warm_start * ("warm_start" in functions), functions=functions)
    keywords = inspect.signature(module.solve).parameters
    if "time_limit" in keywords and not profile.time_limit:
        profile = replace(profile, time_limit="time_limit")
    if "iteration_limit" in keywords and not profile.iteration_limit:
        default = keywords["iteration_limit"].default
        profile = replace(
            profile, iteration_limit=("iteration_limit", default if isinstance(default, int) else 2**31 - 1)
        )
    fields |= {"profile": profile, "keywords": frozenset(keywords)}
    return FunctionAdapter(**fields, warm_start=profile.warm_start * ("start" in keywords))


def list_qpsolvers() -> list[str]:
    try:
        import qpsolvers
    except Exception as error:
        raise UnusableSolver(describe(error)) from None
    return list(qpsolvers.available_solvers)
