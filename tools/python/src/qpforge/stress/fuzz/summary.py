"""What a search prints at the end."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..summary import paragraphs, verdict_table
from ..verdict import Verdict
from .grouping import Cause
from .records import Counts, Round


def totals(tables: Iterable[Counts]) -> dict[str, Counter[str]]:
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for table in tables:
        for solver, counts in table.items():
            sums[solver].update(counts)
    return dict(sorted(sums.items()))


def search_summary(rounds: Sequence[Round], causes: Sequence[Cause], folder: Path) -> str:
    parts = [run_table(rounds), finding_list([cause for cause in causes if not cause.best.objections], folder)]
    for cause in causes:
        if (best := cause.best).objections:
            where = f"reduced to n = {best.n}, m = {best.m} in {folder / cause.folder}"
            parts.append([f"{best.solver} {best.cause}: {where}", f"It is no finding: {'; '.join(best.objections)}."])
    return paragraphs(parts)


def run_table(rounds: Sequence[Round]) -> list[str]:
    if not (tallies := totals(one.verdicts for one in rounds)):
        return []
    counts = Counter({(solver, Verdict(name)): count for solver, own in tallies.items() for name, count in own.items()})
    runs, instances = counts.total(), sum(one.instances for one in rounds)
    pace = f"{runs / sum(one.seconds for one in rounds):,.0f} a second a job"
    return [*verdict_table(counts), f"{runs:,} runs on {instances:,} instances, at {pace}."]


def finding_list(causes: Sequence[Cause], folder: Path) -> list[str]:
    if not causes:
        return ["No findings."]
    pairs = {(cause.best.solver, cause.best.verdict) for cause in causes}
    heading = f"Findings: {len(causes)}. Pairs of solver and verdict: {len(pairs)}."
    return [
        heading,
        *(f"{folder / one.folder}: {one.best.cause} (n = {one.best.n}, m = {one.best.m})" for one in causes),
    ]
