"""Arranges the results for the template, which escapes all text."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import jinja2

from ...console import installed_version
from ..cases import CATEGORIES
from ..records import Group, Reproduction, Run
from ..settings import Settings
from ..verdict import Verdict
from .charts import charts
from .statistics import shifted_geometric_mean


@dataclass(frozen=True)
class FailureGroup:
    anchor: str
    runs: list[Run]
    reproduction: Reproduction | None


@dataclass(frozen=True)
class Cell:
    counts: dict[Verdict, int]  # From the best verdict to the worst.
    worst: Verdict
    anchor: str | None


@dataclass(frozen=True)
class SolverRow:
    name: str
    versions: list[str]
    counts: Counter[Verdict]
    mean_seconds: float


def render_page(settings: Settings, runs: Sequence[Run], reproductions: Mapping[Group, Reproduction]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    failures = failure_groups(runs, reproductions)
    present = dict.fromkeys(run.category for run in runs)
    return environment.get_template("report.html").render(
        settings=settings,
        version=installed_version("qpforge"),
        verdicts=list(Verdict),
        run_count=len(runs),
        instance_count=len({run.recipe for run in runs}),
        sizes=sorted({run.parsed_recipe.size for run in runs}),
        categories=[category for category in dict.fromkeys([*CATEGORIES, *present]) if category in present],
        solvers=solver_rows(runs, settings),
        cells=map_cells(runs, failures),
        charts=charts(runs),
        failures=failures,
    )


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


def map_cells(runs: Sequence[Run], failures: Mapping[Group, FailureGroup]) -> dict[tuple[str, str], Cell]:
    counts: dict[tuple[str, str], Counter[Verdict]] = defaultdict(Counter)
    for run in sorted(runs, key=lambda run: run.verdict.severity):
        counts[run.solver, run.category][run.verdict] += 1
    cells = {}
    for place, tally in counts.items():
        worst = list(tally)[-1]
        cells[place] = Cell(tally, worst, None if worst is Verdict.RIGHT else failures[(*place, worst)].anchor)
    return cells


def solver_rows(runs: Sequence[Run], settings: Settings) -> list[SolverRow]:
    rows = []
    for name in sorted({run.solver for run in runs}):
        own = [run for run in runs if run.solver == name]
        versions, counts = sorted({run.version for run in own}), Counter(run.verdict for run in own)
        rows.append(SolverRow(name, versions, counts, shifted_geometric_mean(own, settings.time_limit)))
    return rows
