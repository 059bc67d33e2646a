"""Writes the files of a campaign's report."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..atomic import atomic_output
from ..families import RANDOM
from ..harness.folder import JUNIT, REPORT, TABLE
from ..harness.grading import MEASURES
from ..harness.records import Run
from ..harness.results import Results
from ..solvers.settings import Settings
from ..text import shell_line, with_escaped_bytes
from .findings import causes_of, publish
from .junit import junit
from .page import render_page

FIGURES = [name + suffix for name in MEASURES for suffix in ("", "_relative")]
COLUMNS = ["solver", "version", "preset", "n", "m", "verdict", "status", "detail", "seconds", "condition"]
LATER_COLUMNS = ["file", "known_answer", "objective", "iterations", "step", "drift", "start", "kkt_error", "timing"]


def write_report(folder: Path, settings: Settings, results: Results) -> None:
    runs = sorted(results.runs.values(), key=lambda run: (run.solver, run.category, run.n, in_sequence(run), run.warm))
    write_table(folder, [*COLUMNS, *FIGURES, "recipe", "family", "difficulty", *LATER_COLUMNS], map(row_of, runs))
    causes = causes_of(results.findings)
    if results.is_search:
        publish(folder, causes)
    with atomic_output(folder / JUNIT) as partial:
        partial.write_bytes(junit(runs, results, causes))
    write_text(folder / REPORT, render_page(settings, runs, results, causes))


def in_sequence(run: Run) -> tuple[str, int, str]:
    """So that step 10 follows step 9."""
    return str(run.parsed_recipe.at_step(0)), run.parsed_recipe.step, run.recipe


def row_of(run: Run) -> list[object]:
    recipe = run.parsed_recipe
    family = None if run.file else recipe.family
    preset = run.category if family == RANDOM else recipe.options.get("preset")
    which = [run.solver, run.version, preset, run.n, run.m]
    how = [run.verdict.value, run.status, run.detail, run.seconds, run.condition]
    figures = [run.measures.get(name) for name in FIGURES]
    command = None if recipe.is_file else shell_line(["qpforge", "generate", *recipe.words()])
    source = [command, family, recipe.options.get("difficulty"), run.file, "no" if run.own_grade else "yes"]
    sequence = [recipe.step, recipe.options.get("drift"), "warm" if run.warm else "cold"]
    last = [run.measures.get("kkt_error"), None if run.seconds is None else run.timing]
    return [*which, *how, *figures, *source, run.objective, run.iterations, *sequence, *last]


def write_table(folder: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    csv.writer(text := io.StringIO()).writerows([columns, *(map(inert, row) for row in rows)])
    write_text(folder / TABLE, text.getvalue())


def write_text(path: Path, text: str) -> None:
    with atomic_output(path) as partial:
        partial.write_bytes(with_escaped_bytes(text).encode(errors="backslashreplace"))


def inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
