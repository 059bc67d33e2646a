"""The files of a campaign's report: the page, the CSV and LaTeX tables, the PDF charts and JUnit XML."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ..atomic import atomic_output
from ..families import RANDOM
from ..harness.folder import JUNIT, REPORT, SUMMARY, TABLE, TRACES
from ..harness.grading import MEASURES
from ..harness.records import Run
from ..harness.results import Results
from ..harness.trace import TRACED
from ..solvers.profile import REPORTED
from ..solvers.settings import Settings
from ..text import escape_raw_bytes, shell_line
from .charts import Chart, charts, trace_charts
from .findings import causes_of, publish_findings
from .junit import render_junit
from .page import Section, render_page
from .plots import write_pdf
from .statistics import comparable_runs, group_by_tolerance
from .tables import COLUMNS as SUMMARY_COLUMNS
from .tables import exponent_form, latex_tables, summary_rows

FIGURES = [name + suffix for name in MEASURES for suffix in ("", "_relative")]
COLUMNS = ["solver", "version", "preset", "n", "m", "verdict", "status", "detail", "seconds", "condition"]
LATER_COLUMNS = ["file", "known_answer", "objective", "iterations", "step", "drift", "start", "kkt_error", "timing"]
LATER_COLUMNS += ["tolerance", "instance", "claim", *(f"claimed_{name}" for name in REPORTED)]
TRACE_COLUMNS = ["solver", "recipe", "iteration", "seconds", *TRACED, "tolerance", "instance"]


def write_report(folder: Path, settings: Settings, results: Results) -> None:
    runs = sorted(results.runs.values(), key=place_in_table)
    write_table(
        folder / TABLE, [*COLUMNS, *FIGURES, "recipe", "family", "difficulty", *LATER_COLUMNS], map(row_of, runs)
    )
    causes = causes_of(results.findings)
    if results.is_search:
        publish_findings(folder, causes)
    with atomic_output(folder / JUNIT) as partial:
        partial.write_bytes(render_junit(runs, results, causes))
    sections = [
        Section(tolerance, own, charts(comparable_runs(own)), trace_charts(own))
        for tolerance, own in group_by_tolerance(runs).items()
    ]
    write_text(folder / REPORT, render_page(settings, sections, results, causes))
    if runs:
        write_for_a_paper(folder, settings, runs, sections)


def write_for_a_paper(folder: Path, settings: Settings, runs: Sequence[Run], sections: Sequence[Section]) -> None:
    """Write the summary as CSV and LaTeX, the traces as CSV, and the charts as PDF."""
    rows = summary_rows(runs, settings.time_limit)
    write_table(folder / SUMMARY, SUMMARY_COLUMNS, (row.values for row in rows))
    for name, text in latex_tables(rows, settings).items():
        write_text(folder / name, text)
    if any(run.trace is not None for run in runs) or (folder / TRACES).exists():
        write_table(folder / TRACES, TRACE_COLUMNS, (row for run in runs for row in trace_rows(run)))
    for section in sections:
        drawn: list[Chart] = [*section.charts, *(chart for pair in section.traces.values() for chart in pair)]
        for name in dict.fromkeys([*(chart.name for chart in drawn), "traces"]):
            path = folder / f"{name}-{exponent_form(section.tolerance)}.pdf"
            if figures := [chart.figure for chart in drawn if chart.name == name and chart.figure]:
                write_pdf(path, figures)
            else:
                path.unlink(missing_ok=True)  # An old file would show runs that have been replaced.


def place_in_table(run: Run) -> tuple[object, ...]:
    """Return the key that sorts the runs in the table. Steps are sorted as numbers, so that 10 follows 9."""
    in_sequence = str(run.parsed_recipe.at_step(0)), run.parsed_recipe.step, run.recipe
    return run.solver, run.category, run.n, in_sequence, run.warm, -run.tolerance


def command_of(run: Run) -> str | None:
    return None if run.parsed_recipe.is_file else shell_line(["qpforge", "generate", *run.parsed_recipe.words()])


def trace_rows(run: Run) -> Iterator[list[object]]:
    which = [run.solver, command_of(run) or run.file]
    for one in run.trace or []:
        yield [*which, one.iteration, one.seconds, *map(one.measures.get, TRACED), run.tolerance, run.instance]


def row_of(run: Run) -> list[object]:
    recipe = run.parsed_recipe
    family = None if run.file else recipe.family
    preset = run.category if family == RANDOM and not run.instance else recipe.options.get("preset")
    which = [run.solver, run.version, preset, run.n, run.m]
    how = [run.verdict.value, run.status, run.detail, run.seconds, run.condition]
    measures = run.measures or run.last_iterate
    figures = [measures.get(name) for name in FIGURES]
    source = [command_of(run), family, recipe.options.get("difficulty"), run.file, "no" if run.own_grade else "yes"]
    sequence = [recipe.step, recipe.options.get("drift"), "warm" if run.warm else "cold"]
    last = [measures.get("kkt_error"), None if run.seconds is None else run.timing, run.tolerance, run.instance]
    last += [run.claim and run.claim.value, *map(run.reported.get, REPORTED)]
    return [*which, *how, *figures, *source, run.objective, run.iterations, *sequence, *last]


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    csv.writer(text := io.StringIO()).writerows([columns, *(map(escape_formula, row) for row in rows)])
    write_text(path, text.getvalue())


def write_text(path: Path, text: str) -> None:
    with atomic_output(path) as partial:
        partial.write_bytes(escape_raw_bytes(text).encode(errors="backslashreplace"))


def escape_formula(cell: object) -> object:
    """Put a quote before text that starts like a formula, which a spreadsheet would otherwise run."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
