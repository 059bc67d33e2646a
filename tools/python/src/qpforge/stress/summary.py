"""What is printed at the end."""

from collections import Counter
from collections.abc import Sequence

from .records import Run
from .verdict import Verdict

MOST_FAILURES_LISTED = 5


def summary(runs: Sequence[Run]) -> str:
    counts = Counter((run.solver, run.verdict) for run in runs)
    solvers = sorted({run.solver for run in runs})
    width = max(map(len, ["solver", *solvers]))
    lines = ["  ".join(["solver".ljust(width), *(verdict.value for verdict in Verdict)])]
    for solver in solvers:
        cells = (str(counts[solver, verdict] or "-").rjust(len(verdict.value)) for verdict in Verdict)
        lines.append("  ".join([solver.ljust(width), *cells]))
    failures = [run for run in runs if run.verdict is not Verdict.RIGHT]
    if 0 < len(failures) <= MOST_FAILURES_LISTED:
        lines += ["", *(f"{run.solver} on {run.recipe}: {run.verdict.label} ({run.explanation})" for run in failures)]
    return "\n".join(lines)
