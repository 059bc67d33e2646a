"""The summary that a campaign prints at its end."""

from collections import Counter
from collections.abc import Sequence

from ..harness.records import Inspection, Run
from ..harness.verdict import Verdict, verdicts_shown
from ..text import printable
from .statistics import group_by_tolerance, timing_note
from .tables import TIME_HEADINGS, exponent_form, summary_rows
from .warm_gains import EXPLANATION, HEADINGS, gains

MOST_FAILURES_LISTED = 5


def summary(runs: Sequence[Run], inspections: Sequence[Inspection], time_limit: float) -> str:
    parts, groups = list[list[str]](), group_by_tolerance(runs) or {0.0: []}
    for tolerance, own in groups.items():
        heading = [f"At tolerance {exponent_form(tolerance)}:"] * (len(groups) > 1)
        counts = Counter((label_of(run), run.verdict) for run in own)
        parts += [heading + verdict_table(counts), sequence_table(own), failure_list(own)]
    if any(run.instance for run in runs):
        parts.append(align_columns(TIME_HEADINGS, [row.time_cells for row in summary_rows(runs, time_limit)]))
    return paragraphs([*parts, file_notes(inspections)])


def paragraphs(parts: Sequence[list[str]]) -> str:
    return "\n\n".join("\n".join(map(printable, lines)) for lines in parts if lines)


def label_of(run: Run) -> str:
    return f"{run.solver} (warm)" if run.warm else run.solver


def verdict_table(counts: Counter[tuple[str, Verdict]]) -> list[str]:
    verdicts = verdicts_shown(verdict for _, verdict in counts)
    labels = sorted({label for label, _ in counts})
    rows = [[label, *(str(counts[label, verdict] or "-") for verdict in verdicts)] for label in labels]
    return align_columns(["solver", *(verdict.value for verdict in verdicts)], rows)


def sequence_table(runs: Sequence[Run]) -> list[str]:
    rows = [[solver, drift, *gain.cells] for (drift, solver), gain in gains(runs).items()]
    return (
        [*align_columns(["solver", "drift", *HEADINGS], rows), EXPLANATION, *filter(None, [timing_note(runs)])]
        if rows
        else []
    )


def align_columns(headings: list[str], rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in [headings, *rows]]


def failure_list(runs: Sequence[Run]) -> list[str]:
    """Return a line for each run that is not right, or no line if there are too many to list."""
    failures = [run for run in runs if run.verdict is not Verdict.RIGHT]
    return [
        f"{label_of(run)} on {run.file if run.parsed_recipe.is_file else run.recipe}: "
        f"{run.verdict.label} ({run.explanation})"
        for run in (failures if len(failures) <= MOST_FAILURES_LISTED else [])
    ]


def file_notes(inspections: Sequence[Inspection]) -> list[str]:
    remarks = [f"{one.category}: {one.remark}" for one in inspections if one.remark]
    return remarks + [f"not run: {one.category}: {one.refusal}" for one in inspections if one.refusal]
