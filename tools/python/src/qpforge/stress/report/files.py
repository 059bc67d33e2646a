import csv
from collections.abc import Sequence
from pathlib import Path

from ...atomic import atomic_output
from ...families import RANDOM
from ..grading import MEASURES
from ..journal import REPORT, TABLE, Results
from ..records import Run
from ..settings import Settings
from .page import render_page

FIGURES = [name + suffix for name in MEASURES for suffix in ("", "_relative")]
COLUMNS = ["solver", "version", "preset", "n", "m", "verdict", "status", "detail", "seconds", "condition"]


def write_report(folder: Path, settings: Settings, results: Results) -> None:
    runs = sorted(results.runs.values(), key=lambda run: (run.solver, run.category, run.n, run.recipe))
    with atomic_output(folder / TABLE) as partial:
        write_table(partial, runs)
    with atomic_output(folder / REPORT) as partial:
        partial.write_text(render_page(settings, runs, results.reproductions), encoding="utf-8", errors="replace")


def write_table(path: Path, runs: Sequence[Run]) -> None:
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.writer(file)
        writer.writerow([*COLUMNS, *FIGURES, "recipe", "family", "difficulty"])
        for run in runs:
            recipe = run.parsed_recipe
            preset = run.category if recipe.family == RANDOM else recipe.options.get("preset")
            which = [run.solver, run.version, preset, run.n, run.m]
            how = [run.verdict.value, run.status, run.detail, run.seconds, run.condition]
            figures = [run.measures.get(name) for name in FIGURES]
            source = [f"qpforge generate {run.recipe}", recipe.family, recipe.options.get("difficulty")]
            writer.writerow(map(inert, [*which, *how, *figures, *source]))


def inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
