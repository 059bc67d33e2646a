"""The results as JUnit XML, which CI services show. A test fails where --strict would."""

from collections import defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..harness.records import Run
from ..harness.results import Results
from ..harness.verdict import Verdict
from ..text import printable
from .findings import Cause
from .search_summary import has_run, solvers_without_answer, totals


def render_junit(runs: Sequence[Run], results: Results, causes: Sequence[Cause]) -> bytes:
    suites: dict[str, list[Element]] = defaultdict(list)

    def add(suite: str, name: str, seconds: float | None = None) -> Element:
        case = Element("testcase", classname=printable(suite), name=printable(name), time=f"{seconds or 0:.4f}")
        suites[suite].append(case)
        return case

    has_several = len({run.tolerance for run in runs}) > 1
    for run in runs:
        name = (run.file if run.parsed_recipe.is_file else run.recipe) + " (warm)" * run.warm
        case = add(run.solver, name + f" at {run.tolerance:g}" * has_several, run.seconds)
        if run.verdict is not Verdict.RIGHT:
            SubElement(
                case, "failure", type=run.verdict.value, message=printable(f"{run.verdict.label}: {run.explanation}")
            )
    for inspection in results.inspections.values():
        if inspection.refusal:
            SubElement(add("files", inspection.category), "error", message=printable(inspection.refusal))
    fair = [cause for cause in causes if not cause.best.dismissals]
    for cause in fair:
        best = cause.best
        failure = SubElement(add(best.solver, cause.folder), "failure", type=best.verdict.value, message=best.cause)
        failure.text = best.statement
    silent = solvers_without_answer(results)
    for solver in totals(one.verdicts for one in results.rounds):
        if solver in silent:
            outcome = "skipped" if has_run(results) else "error"
            SubElement(add(solver, "search for faults"), outcome, message="it answered none of its problems")
        elif all(cause.best.solver != solver for cause in fair):
            add(solver, "search for faults")
    root = Element("testsuites", counts([case for cases in suites.values() for case in cases]), name="qpforge-stress")
    for name, cases in suites.items():
        SubElement(root, "testsuite", counts(cases), name=printable(name)).extend(cases)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def counts(cases: Sequence[Element]) -> dict[str, str]:
    """Return the attributes of a test suite that count its tests, failures and errors."""
    with_a = {f"{tag}s": sum(case.find(tag) is not None for case in cases) for tag in ("failure", "error")}
    return {name: str(count) for name, count in {"tests": len(cases), **with_a}.items()}
