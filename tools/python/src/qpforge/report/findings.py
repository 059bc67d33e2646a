"""The grouping of reduced failures by their likely cause, and findings.json, which lists one failure for each."""

import hashlib
import json
import re
import shutil
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..atomic import atomic_output
from ..harness.folder import FINDINGS, PROBLEM_TEXT, REDUCED
from ..harness.search_records import Finding, explains, signature_of
from ..harness.verdict import Verdict
from ..solvers.protocol import INSTANCE

FINDINGS_FOLDER, UNCONFIRMED_FOLDER = "findings", "unconfirmed"
HEADINGS = {
    "data": "From the data alone",
    "sequence": "From a sequence of calls",
    "settings": "From settings",
    "report": "False reports",
    "representation": "From a documented representation",
}
UNDOCUMENTED = "From a representation on which the docs are silent"


@dataclass(frozen=True)
class Cause:
    """A group of one solver's reduced failures that look alike. `best` is the simplest, and `count` their number."""

    best: Finding
    count: int

    @property
    def name(self) -> str:
        best = self.best
        digest = hashlib.sha256(json.dumps(key_of(best)).encode()).hexdigest()[:6]
        return f"{re.sub('[^A-Za-z0-9]+', '-', best.solver).strip('-')[:40] or 'solver'}-{best.verdict.value}-{digest}"

    @property
    def folder(self) -> str:
        return f"{UNCONFIRMED_FOLDER if self.best.dismissals else FINDINGS_FOLDER}/{self.name}"


def key_of(finding: Finding) -> tuple[str, ...]:
    return finding.solver, finding.verdict.value, finding.cause, finding.given, *finding.dismissals


def causes_of(findings: Sequence[Finding]) -> list[Cause]:
    """Return one Cause for each group of findings, with the gravest verdicts first.

    Within a group, only the failures of the solver version that failed most recently count.
    """
    causes = []
    for group in group_findings(findings):
        current = [one for one in group if one.version == group[-1].version]
        best = min(current, key=lambda one: (len(signature_of(one.needs)), one.is_false_report, one.complexity))
        causes.append(Cause(best, len(current)))
    return sorted(causes, key=lambda cause: (-cause.best.verdict.severity, cause.best.solver, cause.best.complexity))


def group_findings(findings: Sequence[Finding]) -> list[list[Finding]]:
    """Group the findings that look like one fault. docs/fuzzing.md gives the rules."""
    signatures = defaultdict(set)
    for one in findings:
        signatures[one.solver, one.version, one.verdict is Verdict.CRASH].add(signature_of(one.needs))
    plain, by_use = defaultdict(list), defaultdict(list)
    for one in findings:
        if one.needs:
            is_crash, own = one.verdict is Verdict.CRASH, signature_of(one.needs)
            within = [own, *(other for other in signatures[one.solver, one.version, is_crash] if explains(other, own))]
            by_use[one.solver, is_crash, min(within, key=lambda other: (len(other), sorted(other)))].append(one)
        else:
            plain[(one.solver, one.symptom) if one.is_false_report and not one.given else key_of(one)].append(one)
    # If settings or calls cause only symptoms that the data alone causes too, they probably reach the same fault.
    symptoms = {(one.solver, one.symptom) for one in findings if not one.needs}
    repeats, distinct = defaultdict[Hashable, list[Finding]](list), []
    for group in by_use.values():
        if all((one.solver, one.symptom) in symptoms and one.trigger != "representation" for one in group):
            repeats[group[0].solver, group[0].trigger, group[0].verdict] += group
        else:
            distinct.append(group)
    return [*plain.values(), *distinct, *repeats.values()]


def group_by_trigger(causes: Sequence[Cause]) -> dict[str, list[Cause]]:
    """Return the causes under the heading of their trigger. The most disputable come last."""
    classes: dict[str, list[Cause]] = {heading: [] for heading in (*HEADINGS.values(), UNDOCUMENTED)}
    for cause in causes:
        classes[HEADINGS[cause.best.trigger] if cause.best.is_documented else UNDOCUMENTED].append(cause)
    return {heading: members for heading, members in classes.items() if members}


def publish_findings(folder: Path, causes: Sequence[Cause]) -> None:
    """Copy the simplest failure of each cause to its own folder, and list those that are findings in findings.json."""
    present = [cause for cause in causes if (folder / REDUCED / cause.best.stored_in).is_dir()]
    for cause in present:
        shutil.copytree(folder / REDUCED / cause.best.stored_in, folder / cause.folder, dirs_exist_ok=True)
    entries = [entry_of(cause) for cause in causes if not cause.best.dismissals]
    with atomic_output(folder / FINDINGS) as partial:
        partial.write_text(json.dumps(entries, indent=2) + "\n")


def entry_of(cause: Cause) -> dict[str, object]:
    best = cause.best
    return {
        "solver": best.solver,
        "verdict": best.verdict.value,
        "file": f"{cause.folder}/{INSTANCE}",
        "problem": f"{cause.folder}/{PROBLEM_TEXT}",
        "script": f"{cause.folder}/{best.script_name}",
        "version": best.version,
        "trigger": best.trigger,
        "documented": best.is_documented,
        "cause": best.cause,
        "detail": best.detail,
        "n": best.n,
        "m": best.m,
        "right": best.right,
        "cases": cause.count,
        "origin": best.origin,
    }
