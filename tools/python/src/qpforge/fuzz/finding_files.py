"""Writes a reduced failure: its instance, its mathematics and its script."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..harness.folder import PROBLEM_TEXT, REDUCED
from ..harness.search_records import Finding
from ..solvers.protocol import INSTANCE, ScriptCase
from ..solvers.settings import Settings
from ..text import printable
from ..verification import verify
from ..writing import save
from .causes import trait_of
from .exact_proof import with_proven_claims
from .fairness import Dismissal, FairnessCheck
from .mathematics import statement
from .planted import Planted
from .simplifications import complexity

MOST_ENTRIES_WRITTEN = 10_000  # As mathematics.


def write_finding(
    check: FairnessCheck, dismissals: Sequence[Dismissal], origin: str, folder: Path, settings: Settings
) -> Finding:
    """Write the finding's files into the campaign's folder."""
    solver, trial = check.solver, check.trial
    problem = Planted.of(check.problem.instance)  # With the rows in the order of its file.
    is_short = problem.n * (problem.n + problem.m) <= MOST_ENTRIES_WRITTEN
    qp = with_proven_claims(problem)
    if Dismissal.UNPROVEN in dismissals and not verify(qp):
        qp = replace(qp, solution=None)  # A file must not claim what is not so.
    text = (
        statement(problem, proven=Dismissal.UNPROVEN not in dismissals)
        if is_short
        else f"{problem.n} variables and {problem.m} rows: see {INSTANCE}."
    )
    heading = printable(f"{solver.name} {solver.version} {check.symptom or trial.grade.verdict.label}.")
    said = printable(f"{solver.name} says: {trial.explanation}")
    comment = "".join(f"# {line}".rstrip() + "\n" for line in [heading, "", *text.splitlines(), ""])
    name, script = solver.script_name, solver.script(ScriptCase(problem.instance, settings), comment)
    (folder / REDUCED).mkdir(exist_ok=True)
    place = Path(tempfile.mkdtemp(prefix="", dir=folder / REDUCED))
    place.chmod(folder.stat().st_mode & 0o777)
    solver.write_inputs(qp, place)
    save(place / INSTANCE, qp, force=True)
    right = f"Right on it: {', '.join(sorted(check.right)) or 'no other solver'}."
    doubts = [f"It is no finding: {'; '.join(one.value for one in dismissals)}."] if dismissals else []
    lines = [heading, "", text, "", said, right, *doubts, printable(f"Reduced from: {origin}"), ""]
    (place / PROBLEM_TEXT).write_text("\n".join(lines), encoding="utf-8")
    (place / name).write_text(script, encoding="utf-8")
    return Finding(
        solver=solver.name,
        version=solver.version,
        verdict=trial.grade.verdict,
        symptom=check.symptom or f"ends as {trial.grade.verdict.label}",
        trait=trait_of(problem),
        detail=trial.explanation,
        n=problem.n,
        m=problem.m,
        complexity=list(complexity(problem)),
        right=sorted(check.right),
        dismissals=[one.value for one in dismissals],
        origin=origin,
        statement=text,
        script_name=name,
        script=script,
        stored_in=place.name,
    )
