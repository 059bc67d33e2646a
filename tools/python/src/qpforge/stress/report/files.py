import csv
from collections.abc import Sequence
from pathlib import Path

from ...atomic import atomic_output
from ...families import RANDOM
from ..folder import JUNIT, REPORT, TABLE
from ..fuzz.grouping import causes_of, publish
from ..grading import MEASURES
from ..journal import Results
from ..records import Run
from ..settings import Settings
from .junit import junit
from .page import render_page

FIGURES = [name + suffix for name in MEASURES for suffix in ("", "_relative")]
COLUMNS = ["solver", "version", "preset", "n", "m", "verdict", "status", "detail", "seconds", "condition"]
LATER_COLUMNS = ["file", "known_answer", "objective", "iterations", "step", "drift", "start", "kkt_error"]


def write_report(folder: Path, settings: Settings, results: Results) -> None:
    runs = sorted(results.runs.values(), key=lambda run: (run.solver, run.category, run.n, in_sequence(run), run.warm))
    with atomic_output(folder / TABLE) as partial:
        write_table(partial, runs)
    causes = causes_of(results.findings)
    if results.is_search:
        publish(folder, causes)
    with atomic_output(folder / JUNIT) as partial:
        partial.write_bytes(junit(runs, results, causes))
    with atomic_output(folder / REPORT) as partial:
        partial.write_text(render_page(settings, runs, results, causes), encoding="utf-8", errors="backslashreplace")


def in_sequence(run: Run) -> tuple[str, int, str]:
    """So that step 10 follows step 9."""
    return str(run.parsed_recipe.at_step(0)), run.parsed_recipe.step, run.recipe


def write_table(path: Path, runs: Sequence[Run]) -> None:
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow([*COLUMNS, *FIGURES, "recipe", "family", "difficulty", *LATER_COLUMNS])
        for run in runs:
            recipe = run.parsed_recipe
            family = None if run.file else recipe.family
            preset = run.category if family == RANDOM else recipe.options.get("preset")
            which = [run.solver, run.version, preset, run.n, run.m]
            how = [run.verdict.value, run.status, run.detail, run.seconds, run.condition]
            figures = [run.measures.get(name) for name in FIGURES]
            source = [
                None if recipe.is_file else f"qpforge generate {run.recipe}",
                family,
                recipe.options.get("difficulty"),
            ]
            more = [run.file, "no" if run.testimony else "yes", run.objective, run.iterations]
            sequence = [recipe.step, recipe.options.get("drift"), "warm" if run.warm else "cold"]
            writer.writerow(
                map(inert, [*which, *how, *figures, *source, *more, *sequence, run.measures.get("kkt_error")])
            )


def inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
