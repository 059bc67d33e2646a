"""The callback through which an adapter shows its iterates, and the files that they go to."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from qpforge_command.usage import cpu_seconds_with_children

from ..errors import InputError
from ..instance import Solution
from ..writing import save
from .protocol import Answer, Claim

GROWTH = 1.2  # The least ratio of one kept iteration's number to the last, so that a long run leaves few files.


class IterateRecorder:
    """A callback that saves some of a solver's iterates to files.

    Its clock starts when it is made, so make it just before the solve. The time that it takes itself is not counted.
    """

    def __init__(self, folder: Path, point_of: Callable[[Any], Solution | None]) -> None:
        self._folder, self._point_of = folder, point_of
        self._began, self._next = cpu_seconds_with_children(), 0.0

    def __call__(self, iteration: int, answer: Any) -> None:
        if iteration < self._next:
            return
        called, self._next = cpu_seconds_with_children(), max(iteration + 1, GROWTH * iteration)
        if point := self._point_of(answer):
            with suppress(InputError):
                save(self._folder / f"iterate_{int(iteration)}_{called - self._began:.6f}.h5", point)
        self._began += cpu_seconds_with_children() - called


def recorded_iterates(folder: Path) -> Iterator[Answer]:
    """Yield the iterates that an IterateRecorder saved in the folder, in no particular order."""
    for file in folder.glob("iterate_*.h5"):
        _, iteration, seconds = file.stem.split("_")
        yield Answer(Claim.GAVE_UP, "an iterate", float(seconds), iterations=int(iteration), files=(str(file),))
