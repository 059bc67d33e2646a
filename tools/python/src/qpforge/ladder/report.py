"""Writes results.csv and report.html."""

import csv
from collections.abc import Sequence
from pathlib import Path

from ..atomic import atomic_output
from ..console import installed_version
from ..stress.folder import REPORT, TABLE
from ..stress.report.files import FIGURES, inert
from ..stress.report.page import templates
from .charts import MIB, charts, true_error
from .results import LadderSettings, Rung

COLUMNS = ["solver", "size", "n", "m", "ranks", "nodes", "verdict", "status", "detail", "iterations", "seconds"]
COLUMNS += [
    "cpu_seconds",
    "peak_bytes",
    "largest_rank_bytes",
    "objective",
    *FIGURES,
    "command",
    "recipe",
    "log",
    "kkt_error",
]


def write_report(folder: Path, settings: LadderSettings, rungs: Sequence[Rung]) -> None:
    with (
        atomic_output(folder / TABLE) as partial,
        partial.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for rung in rungs:
            cells = vars(rung) | rung.measures | {"verdict": rung.verdict.value}
            writer.writerow(inert(cells.get(name)) for name in COLUMNS)
    page = templates(__package__).get_template("ladder.html")
    text = page.render(
        settings=settings,
        version=installed_version("qpforge"),
        rungs=rungs,
        commands={rung.solver: rung.command for rung in rungs},
        charts=charts(rungs),
        error=true_error(rungs),
        mib=MIB,
    )
    with atomic_output(folder / REPORT) as partial:
        partial.write_text(text, encoding="utf-8", errors="backslashreplace")
