"""The summary tables for a paper, with a row for each solver and tolerance, and their LaTeX form."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from ..harness.folder import LATEX_TABLES
from ..harness.records import Run
from ..harness.verdict import Verdict
from ..solvers.protocol import Claim
from ..solvers.settings import Settings
from ..text import printable
from .statistics import SHIFT, comparable_runs, group_by_tolerance, shifted_geometric_mean, timed_whole

# The errors of a row, each with the measure that it summarises and its heading.
ERRORS = {
    "kkt_error": ("kkt_error", "KKT error"),
    "objective_error": ("objective_error_relative", "objective error"),
    "x_error": ("x_error_relative", "error in x"),
}
ERROR_COLUMNS = [f"{kind}_{name}" for name in ERRORS for kind in ("median", "worst")]
COLUMNS = ["solver", "tolerance", "solved", "runs", "shifted_geometric_mean", "claimed", *ERROR_COLUMNS, "timing"]
TIME_HEADINGS = ["solver", "tolerance", "solved", "runs", "mean time (s)"]
ERROR_HEADINGS = ["claimed", *(f"{kind} {words}" for _, words in ERRORS.values() for kind in ("median", "worst"))]
ERRORS_NOTE = (
    "The errors are those of the answers that the solver claimed as optimal. Those in the objective and in x are "
    "relative, and are measured from the known optimum; x counts where it is unique."
)
LATEX_WORDS = {"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum"}
LATEX_WORDS |= {"<": "textless", ">": "textgreater", "|": "textbar"}


@dataclass(frozen=True)
class SummaryRow:
    solver: str
    tolerance: float
    solved: int
    runs: int
    mean_seconds: float
    claimed: int  # The number of runs in which the solver said that it had found an optimum.
    errors: list[float | None]  # One value for each of ERROR_COLUMNS.
    is_timed_whole: bool

    @property
    def values(self) -> list[object]:
        """The row's values in the order of COLUMNS."""
        counts = [self.solver, self.tolerance, self.solved, self.runs, self.mean_seconds, self.claimed]
        return [*counts, *self.errors, "process" if self.is_timed_whole else "solve"]

    @property
    def time_cells(self) -> list[str]:
        seconds = f"{self.mean_seconds:.3f}" + "*" * self.is_timed_whole
        return [self.solver, exponent_form(self.tolerance), str(self.solved), str(self.runs), seconds]

    @property
    def error_cells(self) -> list[str]:
        return [str(self.claimed), *("-" if error is None else exponent_form(error, 0) for error in self.errors)]


def exponent_form(value: float, decimals: int = 9) -> str:
    """Return the value in a form such as 1e-4 or 2.5e-7, with no needless digit."""
    if value == 0 or math.isinf(value):
        return f"{value:g}"
    mantissa, _, exponent = f"{value:.{decimals}e}".partition("e")
    return f"{float(mantissa):.10g}e{int(exponent)}"


def summary_rows(runs: Sequence[Run], time_limit: float) -> list[SummaryRow]:
    """Return a row for each tolerance and solver, sorted by the loosest tolerance and then the least mean time."""
    rows = []
    for tolerance, shared in group_by_tolerance(comparable_runs(runs)).items():
        for solver in {run.solver for run in shared}:
            own = [run for run in shared if run.solver == solver]
            claimed, errors = [run for run in own if claims_an_optimum(run)], list[float | None]()
            for measure, _ in ERRORS.values():
                values = [run.measures[measure] for run in claimed if measure in run.measures]
                errors += [median(values), max(values)] if values else [None, None]
            solved, mean = sum(run.verdict is Verdict.RIGHT for run in own), shifted_geometric_mean(own, time_limit)
            is_whole = bool(timed_whole(own))
            rows.append(SummaryRow(solver, tolerance, solved, len(own), mean, len(claimed), errors, is_whole))
    return sorted(rows, key=lambda row: (-row.tolerance, row.mean_seconds, row.solver))


def claims_an_optimum(run: Run) -> bool:
    """Tell whether the solver claimed an optimum.

    An older journal stores no claims, but there a run has measures only if it claimed an optimum, or nearly one.
    """
    return run.claim is Claim.OPTIMAL if run.claim else bool(run.measures)


def times_note(settings: Settings) -> str:
    return (
        f"A run is solved if it is right by the {settings.criterion} criterion. The mean is geometric and shifted by "
        f"{SHIFT:g} s, and a run that is not solved counts as the time limit of {settings.time_limit:g} s."
    )


def latex_tables(rows: Sequence[SummaryRow], settings: Settings) -> dict[str, str]:
    """Return the tables of times and of errors, each as a tabular under its file's name.

    The paper's author adds the float and the caption.
    """
    spans = " & ".join(rf"\multicolumn{{2}}{{c}}{{{words}}}" for _, words in ERRORS.values())
    error_headings = [f" & & & {spans}", " & ".join([*TIME_HEADINGS[:2], "claimed", *["median", "worst"] * 3])]
    times = tabular(times_note(settings), [" & ".join(TIME_HEADINGS)], [row.time_cells for row in rows])
    errors = tabular(ERRORS_NOTE, error_headings, [row.time_cells[:2] + row.error_cells for row in rows])
    return dict(zip(LATEX_TABLES, (times, errors), strict=True))


def tabular(note: str, headings: list[str], rows: list[list[str]]) -> str:
    lines = [f"% {note}", r"% It needs \usepackage{booktabs}."]
    lines += [rf"\begin{{tabular}}{{l{'r' * headings[-1].count('&')}}}", r"\toprule"]
    lines += [rf"{heading} \\" for heading in headings]
    for place, (solver, *figures) in enumerate(rows):
        lines += [r"\midrule"] * (place == 0 or figures[0] != rows[place - 1][1])
        lines.append(" & ".join([latex_text(solver), *map(latex_figure, figures)]) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def latex_text(text: str) -> str:
    """Escape the text for the first cell of a LaTeX row.

    A leading bracket or star gets {} before it, or it would be read as part of the preceding line break.
    """
    parts = (rf"\{LATEX_WORDS[c]}{{}}" if c in LATEX_WORDS else "\\" * (c in "&%$#_{}") + c for c in printable(text))
    return "{}" * text.startswith(("[", "*")) + "".join(parts)


def latex_figure(cell: str) -> str:
    if power := re.fullmatch(r"([\d.]+)e(-?\d+)", cell):
        return "$" + (f"{power[1]} \\cdot " if power[1] != "1" else "") + f"10^{{{power[2]}}}$"
    return {"-": "--", "inf": r"$\infty$"}.get(cell, cell)
