"""The comparison of cold and warm runs on the steps of sequences."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from ..harness.records import Run
from ..harness.verdict import Verdict

HEADINGS = ("warm start", "right cold", "right warm", "iterations cold", "warm", "ratio", "ms cold", "warm", "ratio")
EXPLANATION = "Means over the steps that were right both cold and warm; a ratio is warm over cold."


@dataclass(frozen=True)
class Gain:
    """One solver's cold and warm runs on the same steps. Step 0 is left out, since it has no warm run."""

    warm_start: str  # What the solver takes as a warm start, or "" if it has none.
    cold: list[Run]
    warm: list[Run]

    def means(self, figure: Callable[[Run], float | None]) -> tuple[float | None, float | None]:
        """Return the cold and the warm mean of a figure, over the steps that were right both times.

        Stopping early with a bad answer is no gain. A solver with no warm start gets only the mean of its right cold
        runs.
        """
        cold, warm = (
            {run.recipe: value for run in runs if run.verdict is Verdict.RIGHT and (value := figure(run)) is not None}
            for runs in (self.cold, self.warm)
        )
        if not self.warm_start:
            return fmean(cold.values()) if cold else None, None
        both = cold.keys() & warm.keys()
        return (fmean(cold[key] for key in both), fmean(warm[key] for key in both)) if both else (None, None)

    def figures(self, figure: Callable[[Run], float | None]) -> list[str]:
        """Return the cold mean, the warm mean and their ratio as text."""
        cold, warm = self.means(figure)
        ratio = f"{warm / cold:.2f}" if cold and warm is not None else "-"
        return [*("-" if mean is None else f"{mean:.1f}" for mean in (cold, warm)), ratio]

    @property
    def iterations(self) -> list[str]:
        return self.figures(lambda run: run.iterations)

    @property
    def cells(self) -> list[str]:
        """The text of the solver's row, in the order of HEADINGS."""
        milliseconds = self.figures(lambda run: run.seconds and 1000 * run.seconds)
        return [
            self.warm_start or "none",
            share_right(self.cold),
            share_right(self.warm),
            *self.iterations,
            *milliseconds,
        ]


def share_right(runs: Sequence[Run]) -> str:
    return f"{sum(run.verdict is Verdict.RIGHT for run in runs)}/{len(runs)}" if runs else "-"


def gains(runs: Sequence[Run]) -> dict[tuple[str, str], Gain]:
    """Return the Gain for each drift and solver. Only the runs of the solver's most recently run version count."""
    groups: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.finished):
        if run.warm_start is not None and run.parsed_recipe.step:
            groups[run.parsed_recipe.options["drift"], run.solver].append(run)
    found = {}
    for key, own in sorted(groups.items()):
        current = [run for run in own if run.version == own[-1].version]
        cold, warm = ([run for run in current if run.warm is wanted] for wanted in (False, True))
        found[key] = Gain(own[-1].warm_start or "", cold, warm)
    return found
