"""The summary that the fuzzer's search prints at its end."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..harness.results import Results
from ..harness.search_records import Counts, Round
from ..harness.verdict import Verdict
from .findings import Cause, group_by_trigger
from .summary import paragraphs, verdict_table

NO_ANSWER = {Verdict.UNSUPPORTED, Verdict.GAVE_UP, Verdict.TIME_OUT, Verdict.OUT_OF_MEMORY, Verdict.CRASH}
NOTHING_RAN = "No solver answered a problem, so the search shows nothing."


def totals(tables: Iterable[Counts]) -> dict[str, Counter[str]]:
    """Add up the rounds' counts for each solver."""
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for table in tables:
        for solver, counts in table.items():
            sums[solver].update(counts)
    return dict(sorted(sums.items()))


def solvers_without_answer(results: Results) -> dict[str, int]:
    """Return the solvers that neither answered a problem nor have a reduced failure, each with its number of runs."""
    tallies, failing = totals(one.verdicts for one in results.rounds), {one.solver for one in results.findings}
    silent = (name for name, own in tallies.items() if set(map(Verdict, own)) <= NO_ANSWER and name not in failing)
    return {name: tallies[name].total() for name in silent}


def has_run(results: Results) -> bool:
    """Tell whether the search shows anything: a solver answered, a failure was reduced, or --reduce has run."""
    solvers = {name for one in results.rounds for name in one.verdicts}
    return results.has_reduced or bool(results.findings) or bool(solvers - solvers_without_answer(results).keys())


def search_summary(results: Results, causes: Sequence[Cause], folder: Path) -> str:
    silent = [
        f"{name} answered none of its {count:,} problems." for name, count in solvers_without_answer(results).items()
    ]
    parts = [run_table(results.rounds) + silent]
    if has_run(results):
        parts.append(finding_list([cause for cause in causes if not cause.best.dismissals], folder))
    for cause in causes:
        if (best := cause.best).dismissals:
            where = f"reduced to n = {best.n}, m = {best.m} in {folder / cause.folder}"
            parts.append([f"{best.solver} {best.cause}: {where}", f"It is no finding: {'; '.join(best.dismissals)}."])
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
    lines = [f"Findings: {len(causes)}. Pairs of solver and verdict: {len(pairs)}."]
    for heading, members in group_by_trigger(causes).items():
        lines += ["", f"{heading}:"]
        lines += [f"{folder / one.folder}: {one.best.cause} (n = {one.best.n}, m = {one.best.m})" for one in members]
    return lines
