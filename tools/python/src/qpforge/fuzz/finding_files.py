"""Writes the files of a reduced failure: its instance, its problem.txt, its script and its use.json."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..harness.folder import PROBLEM_TEXT, REDUCED, USE
from ..harness.search_records import Finding
from ..solvers.adapter import Adapter
from ..solvers.protocol import INSTANCE, ScriptCase
from ..solvers.settings import Settings
from ..solvers.use import Use, use_as_json
from ..text import printable
from ..verification import verify
from ..writing import save
from .causes import needs_of, trait_of, trigger_of
from .exact_proof import with_proven_claims
from .fairness import REPORTABLE, Dismissal, FairnessCheck
from .planted import Planted
from .problem_text import describe_use, format_problem
from .use_simplifications import case_complexity

MOST_ENTRIES_WRITTEN = 10_000  # problem.txt states a problem only if Q and A have at most so many entries.


def write_finding(
    check: FairnessCheck, dismissals: Sequence[Dismissal], origin: str, folder: Path, settings: Settings
) -> Finding:
    """Write the finding's files into a new folder within the campaign's `.reduced`, and return its record."""
    trial, use, problem = check.trial, check.case.use, check.case.problem
    solver, is_false_report = check.solver.with_use(use), bool(trial.grade.false_report)
    if not use.calls:
        problem = Planted.from_instance(problem.instance)  # The rows take the order of the instance file.
    is_short = problem.n * (problem.n + problem.m) <= MOST_ENTRIES_WRITTEN
    qp = with_proven_claims(problem)
    if Dismissal.UNPROVEN in dismissals and not verify(qp):
        qp = replace(qp, solution=None)  # A file must not claim what is not so.
    text = (
        format_problem(problem, proven=Dismissal.UNPROVEN not in dismissals)
        if is_short
        else f"{problem.n} variables and {problem.m} rows: see {INSTANCE}."
    )
    text = "\n".join([*describe_use(use), text])
    symptom = check.fault.symptom if check.fault else f"ends as {trial.grade.verdict.label}"
    heading = printable(f"{solver.name} {solver.version} {symptom}.")
    documented = solver.profile.documented if isinstance(solver, Adapter) else {}
    grounds = justify_use(use, documented, is_false_report=is_false_report, is_fair=not dismissals)
    said = printable(f"{solver.name} says: {trial.explanation}")
    comment = "".join(f"# {line}".rstrip() + "\n" for line in [heading, "", *text.splitlines(), *grounds, ""])
    tested = check.fault if trial.grade.verdict in REPORTABLE else None  # A lesser failure has no test.
    name, script = solver.script_name, solver.script(ScriptCase(problem.instance, settings, fault=tested), comment)
    (folder / REDUCED).mkdir(exist_ok=True)
    destination = Path(tempfile.mkdtemp(prefix="", dir=folder / REDUCED))
    destination.chmod(folder.stat().st_mode & 0o777)
    solver.write_inputs(qp, destination)
    save(destination / INSTANCE, qp, force=True)
    right = f"Right on it: {', '.join(sorted(check.right)) or 'no other solver'}."
    doubts = [f"It is no finding: {'; '.join(one.value for one in dismissals)}."] if dismissals else []
    lines = [heading, "", text, "", said, right, *grounds, *doubts, printable(f"Reduced from: {origin}"), ""]
    (destination / PROBLEM_TEXT).write_text("\n".join(lines), encoding="utf-8")
    (destination / name).write_text(script, encoding="utf-8")
    if is_false_report or not use.is_plain:
        (destination / USE).write_text(use_as_json(solver.base_name, use), encoding="utf-8")
    return Finding(
        solver=solver.name,
        version=solver.version,
        verdict=trial.grade.verdict,
        symptom=symptom,
        trait=trait_of(problem),
        detail=trial.explanation,
        n=problem.n,
        m=problem.m,
        complexity=list(case_complexity(check.case)),
        right=sorted(check.right),
        dismissals=[one.value for one in dismissals],
        origin=origin,
        statement=text,
        script_name=name,
        script=script,
        stored_in=destination.name,
        trigger=trigger_of(use, trial.grade.false_report),
        needs=needs_of(use),
        is_false_report=is_false_report,
        is_documented=all(name in documented for name, _ in use.representation),
    )


def justify_use(use: Use, documented: Mapping[str, str], *, is_false_report: bool, is_fair: bool) -> list[str]:
    """Return the lines that tell a maintainer why the use is fair."""
    lines = ["A fresh object is right on the last problem."] * (is_fair and bool(use.calls))
    lines += ["The solver is right on the canonical representation."] * (is_fair and bool(use.representation))
    topics = [*["settings"] * bool(use.settings), *(call.kind for call in use.calls), *["report"] * is_false_report]
    topics += ["resize"] * (len({problem.labels for problem in use.problems}) > 1)
    for topic in dict.fromkeys([*topics, *(name for name, _ in use.representation)]):
        if topic in documented:
            lines.append(printable(f"Documented use, {topic}: {documented[topic]}"))
        elif topic not in topics:
            lines.append(f"The solver's docs are silent on {topic}.")
    return lines
