"""The HTML page of a campaign's report. This module arranges the results for templates, which escape all text."""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import jinja2
from markupsafe import Markup

from ..benchmark import SUITE_NAME
from ..console import installed_version
from ..harness.records import CATEGORIES, Group, Reproduction, Run
from ..harness.results import Results
from ..harness.verdict import Verdict, verdicts_shown
from ..solvers.settings import Settings
from ..text import printable, shell_line
from .charts import MOST_TRACED, Chart
from .findings import Cause, group_by_trigger
from .search_summary import NOTHING_RAN, has_run, totals
from .statistics import comparable_runs, timed_whole, timing_note
from .tables import ERROR_HEADINGS, ERRORS_NOTE, TIME_HEADINGS, exponent_form, summary_rows, times_note
from .warm_gains import EXPLANATION, HEADINGS, gains


@dataclass(frozen=True)
class Section:
    """The part of the page that shows the runs at one tolerance."""

    tolerance: float
    runs: list[Run]
    charts: list[Chart]
    traces: dict[str, list[Chart]]  # The charts of the iterates, by instance.


@dataclass(frozen=True)
class FailureGroup:
    """The failed runs of one solver, row, verdict and tolerance, with the page's anchor for them."""

    anchor: str
    runs: list[Run]
    reproduction: Reproduction | None


@dataclass(frozen=True)
class Cell:
    """The verdicts of one solver in one row of the page's map. `anchor` leads to the failures with the worst one."""

    counts: dict[Verdict, int]  # The number of runs with each verdict, from the best verdict to the worst.
    worst: Verdict
    anchor: str | None


@dataclass(frozen=True)
class SolverRow:
    name: str
    versions: list[str]
    counts: Counter[Verdict]


def load_templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render_page(settings: Settings, sections: Sequence[Section], results: Results, causes: Sequence[Cause]) -> str:
    environment, runs = load_templates(), [run for section in sections for run in section.runs]
    inspections = sorted(results.inspections.values(), key=lambda one: one.category)
    folder = os.path.commonpath([os.path.dirname(one.file) for one in inspections]) if inspections else ""
    environment.filters["short"] = lambda row: printable(row.removeprefix(folder.rstrip("/") + "/"))
    environment.filters["shell_line"] = shell_line
    searched = totals(one.verdicts for one in results.rounds)
    verdicts = verdicts_shown(
        [*(run.verdict for run in runs), *(Verdict(name) for own in searched.values() for name in own)]
    )
    failures = failure_groups(runs, results.reproductions)
    categories = [*CATEGORIES, *(one.category for one in inspections)]
    shown = sections or ([] if results.is_search else [Section(settings.tolerance, [], [], {})])
    bodies = {
        exponent_form(section.tolerance): Markup(
            environment.get_template("runs.html").render(fields_of(section, categories, failures), verdicts=verdicts)
        )
        for section in shown
    }
    return environment.get_template("report.html").render(
        settings=settings,
        version=installed_version("qpforge"),
        verdicts=verdicts,
        tolerances=[section.tolerance for section in sections] or [settings.tolerance],
        bodies=bodies,
        suite=SUITE_NAME if any(run.instance for run in runs) else "",
        run_count=len(runs),
        instance_count=len({run.recipe for run in runs}),
        unknown_count=len({run.recipe for run in runs if run.own_grade}),
        sizes=sorted({run.size for run in runs}),
        folder=folder,
        inspections=[one for one in inspections if one.refusal or one.remark],
        summary=summary_rows(runs, settings.time_limit),
        summary_headings=[*TIME_HEADINGS, *ERROR_HEADINGS],
        times_note=times_note(settings),
        errors_note=ERRORS_NOTE,
        timing_note=timing_note(runs),
        is_partly_compared=len(comparable_runs(runs)) < len(runs),
        is_search=results.is_search,
        findings=group_by_trigger([cause for cause in causes if not cause.best.dismissals]),
        unconfirmed=[cause for cause in causes if cause.best.dismissals],
        searched_instances=sum(one.instances for one in results.rounds),
        searched=searched,
        has_run=has_run(results),
        nothing_ran=NOTHING_RAN,
        dismissed=totals(one.dismissed for one in results.rounds),
    )


def fields_of(section: Section, categories: Sequence[str], failures: Mapping[Group, FailureGroup]) -> dict[str, object]:
    """Return the variables of the template runs.html for one section."""
    runs = section.runs
    by_category: dict[str, list[Run]] = {name: [] for name in categories}
    for run in runs:
        by_category.setdefault(run.category, []).append(run)
    own_failures = {group[:3]: one for group, one in failures.items() if group[3] == section.tolerance}
    return {
        "unknown_count": len({run.recipe for run in runs if run.own_grade}),
        "rows": [row for own in by_category.values() for row in sorted({run.row for run in own})],
        "solvers": solver_rows(runs),
        "cells": map_cells(runs, own_failures),
        "charts": section.charts,
        "traces": section.traces,
        "most_traced": MOST_TRACED,
        "gains": gains(runs),
        "gains_by_category": {category: found for category, own in by_category.items() if (found := gains(own))},
        "gain_headings": HEADINGS,
        "gain_explanation": EXPLANATION,
        "failures": own_failures,
        "timed_whole": timed_whole(runs),
        "timing_note": timing_note(runs),
    }


def failure_groups(runs: Sequence[Run], reproductions: Mapping[Group, Reproduction]) -> dict[Group, FailureGroup]:
    groups: dict[Group, FailureGroup] = {}
    for run in sorted(runs, key=lambda run: -run.verdict.severity):
        if run.verdict is Verdict.RIGHT:
            break
        if run.group not in groups:
            shrunk = reproductions.get(run.group)
            current = shrunk if shrunk and shrunk.version == run.version else None
            groups[run.group] = FailureGroup(f"failure-{len(groups) + 1}", [], current)
        groups[run.group].runs.append(run)
    return groups


def map_cells(
    runs: Sequence[Run], failures: Mapping[tuple[str, str, Verdict], FailureGroup]
) -> dict[tuple[str, str], Cell]:
    counts: dict[tuple[str, str], Counter[Verdict]] = defaultdict(Counter)
    for run in sorted(runs, key=lambda run: run.verdict.severity):
        counts[run.solver, run.row][run.verdict] += 1
    cells = {}
    for place, tally in counts.items():
        worst = list(tally)[-1]
        cells[place] = Cell(tally, worst, None if worst is Verdict.RIGHT else failures[(*place, worst)].anchor)
    return cells


def solver_rows(runs: Sequence[Run]) -> list[SolverRow]:
    rows = []
    for name in sorted({run.solver for run in runs}):
        own = [run for run in runs if run.solver == name]
        versions, counts = sorted({run.version for run in own}), Counter(run.verdict for run in own)
        rows.append(SolverRow(name, versions, counts))
    return rows
