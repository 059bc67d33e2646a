"""Reaches past qpsolvers, to what its adapters do not pass on or back. A run has its process to itself."""

import pkgutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def intercepted(target: str, handler: Callable[..., Any]) -> Iterator[None]:
    """Calls of "module:name" go to `handler`, with the original as its first argument."""
    module_name, _, name = target.partition(":")
    module = pkgutil.resolve_name(module_name)
    original = getattr(module, name)
    setattr(module, name, lambda *arguments, **keywords: handler(original, *arguments, **keywords))
    try:
        yield
    finally:
        setattr(module, name, original)


@contextmanager
def watching(target: str) -> Iterator[list[Any]]:
    """Collects what the calls return or raise."""
    outcomes: list[Any] = []

    def watched(original: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        try:
            outcomes.append(original(*arguments, **keywords))
        except Exception as error:
            outcomes.append(error)
            raise
        return outcomes[-1]

    with intercepted(target, watched):
        yield outcomes
