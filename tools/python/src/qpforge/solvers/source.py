"""Finds and loads an adapter's code, which is in this package, in another one, or in a user's file.

The script for a user's adapter holds a copy of `load_file` or `load_module`, so those use only the standard library.
"""

import hashlib
import pkgutil
import sys
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

from ..text import printable

ENTRY_POINTS = "qpforge.solvers"
BUILT_IN, THROUGH_QPSOLVERS = f"{__package__}.adapters", f"{__package__}.qpsolvers"


@dataclass(frozen=True)
class Source:
    """Where an adapter's code is."""

    name: str  # The solver's name.
    target: str | Path  # "module", "module:object" or a file.
    version: str = ""  # The version of the adapter's code, or "" if the adapter is ours.

    @classmethod
    def from_file(cls, path: Path) -> "Source":
        return cls(printable(path.stem), path.absolute(), "file " + hashlib.sha256(path.read_bytes()).hexdigest()[:8])

    @property
    def is_ours(self) -> bool:
        return isinstance(self.target, str) and self.target.startswith(f"{__package__}.")

    def load(self) -> Any:
        """Return what holds the adapter's functions. Only a solver's own process may call this."""
        return load_target(self.target)


def registered_sources() -> dict[str, Source]:
    """Return the built-in solvers, installed or not, and those of other packages. Nothing of theirs is imported."""
    modules = pkgutil.iter_modules([str(Path(__file__).with_name("adapters"))])
    sources = [Source(module.name, f"{BUILT_IN}.{module.name}") for module in modules]
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        target = ":".join(filter(None, [entry.module, entry.attr]))
        sources.append(Source(entry.name, target, f"{entry.dist.name} {entry.dist.version}" if entry.dist else ""))
    return {source.name: source for source in sources}


@cache
def load_target(target: str | Path) -> Any:
    return load_file(str(target)) if isinstance(target, Path) else load_module(target)


def load_module(target: str) -> Any:
    # Given no colon, resolve_name hides failed imports.
    found = pkgutil.resolve_name(target if ":" in target else f"{target}:")
    return SimpleNamespace(solve=found) if callable(found) else found


def load_file(path: str) -> Any:
    sys.path.append(str(Path(path).parent))  # The folder comes last, so that a file osqp.py can import OSQP.
    module = sys.modules["adapter_file"] = ModuleType("adapter_file")
    module.__file__ = path
    exec(compile(Path(path).read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module
