"""A finding's folder, and findings.json."""

import hashlib
import json
import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...atomic import atomic_output
from ...verification import verify
from ...writing import save
from ..command_solver import CommandSolver
from ..journal import FINDINGS
from ..library_solver import LibrarySolver
from ..python_script import python_script
from ..recipe import Recipe
from ..settings import Settings
from ..text import printable
from ..user_files import INSTANCE, PROBLEM_TEXT
from .causes import trait_of
from .exact_proof import with_proven_claims
from .fairness import Examination, Objection
from .mathematics import statement
from .native_calls import NATIVE_CALLS
from .native_script import NativeScript, shell_script
from .planted import Planted
from .records import Finding
from .simplifications import complexity

STORE = ".reduced"  # Every reduced failure. `--files` passes over a name that starts with a dot.
FAIR, UNFAIR = "findings", "unconfirmed"
MOST_ENTRIES_WRITTEN = 10_000  # As mathematics.


def stored(
    examination: Examination, objections: Sequence[Objection], origin: str, folder: Path, settings: Settings
) -> Finding:
    """Writes its files into the campaign's folder."""
    solver, trial = examination.solver, examination.trial
    problem = Planted.of(examination.problem.instance)  # With the rows in the order of its file.
    is_short = problem.n * (problem.n + problem.m) <= MOST_ENTRIES_WRITTEN
    qp = with_proven_claims(problem)
    if Objection.UNPROVEN in objections and not verify(qp):
        qp = replace(qp, solution=None)  # A file must not claim what is not so.
    text = (
        statement(problem, proven=Objection.UNPROVEN not in objections)
        if is_short
        else f"{problem.n} variables and {problem.m} rows: see {INSTANCE}."
    )
    heading = printable(f"{solver.name} {solver.version} {examination.symptom or trial.grade.verdict.label}.")
    said = printable(f"{solver.name} says: {trial.explanation}")
    comment = "".join(f"# {line}".rstrip() + "\n" for line in [heading, "", *text.splitlines(), ""])
    if not isinstance(solver, LibrarySolver):
        assert isinstance(solver, CommandSolver)
        name, script = "reproduce.sh", f"#!/bin/sh\n{comment}{shell_script(solver.portable(), settings)}"
    elif solver.name in NATIVE_CALLS:
        name, script = "reproduce.py", comment + NativeScript.of(solver, problem, settings).text
    else:
        form = {"dense": True} if solver.dense else {}
        call = python_script(
            solver.name, solver.options(settings), Recipe({"file": INSTANCE}), problem.instance, form, warm=False
        )
        name, script = "reproduce.py", comment + call
    (folder / STORE).mkdir(exist_ok=True)
    place = Path(tempfile.mkdtemp(prefix="", dir=folder / STORE))
    place.chmod(folder.stat().st_mode & 0o777)
    if isinstance(solver, CommandSolver):
        solver.write_inputs(qp, place)
    save(place / INSTANCE, qp, force=True)
    right = f"Right on it: {', '.join(sorted(examination.witnesses)) or 'no other solver'}."
    doubts = [f"It is no finding: {'; '.join(one.value for one in objections)}."] if objections else []
    lines = [heading, "", text, "", said, right, *doubts, printable(f"Reduced from: {origin}"), ""]
    (place / PROBLEM_TEXT).write_text("\n".join(lines), encoding="utf-8")
    (place / name).write_text(script, encoding="utf-8", errors="surrogateescape")
    return Finding(
        solver=solver.name,
        version=solver.version,
        verdict=trial.grade.verdict,
        symptom=examination.symptom or f"ends as {trial.grade.verdict.label}",
        trait=trait_of(problem),
        detail=trial.explanation,
        n=problem.n,
        m=problem.m,
        complexity=list(complexity(problem)),
        witnesses=sorted(examination.witnesses),
        objections=[one.value for one in objections],
        origin=origin,
        statement=text,
        script_name=name,
        script=script,
        stored_in=place.name,
    )


@dataclass(frozen=True)
class Cause:
    """The reduced failures of one solver that look alike, and the plainest of them."""

    best: Finding
    count: int

    @property
    def name(self) -> str:
        best = self.best
        digest = hashlib.sha256(json.dumps(key_of(best)).encode()).hexdigest()[:6]
        return f"{re.sub('[^A-Za-z0-9]+', '-', best.solver).strip('-')[:40] or 'solver'}-{best.verdict.value}-{digest}"

    @property
    def folder(self) -> str:
        return f"{UNFAIR if self.best.objections else FAIR}/{self.name}"


def key_of(finding: Finding) -> tuple[str, ...]:
    return finding.solver, finding.verdict.value, finding.cause, finding.given, *finding.objections


def causes_of(findings: Sequence[Finding]) -> list[Cause]:
    """The gravest verdicts first. Of a solver's versions the latest that failed in this way stands."""
    groups: dict[tuple[str, ...], list[Finding]] = {}
    for finding in findings:
        groups.setdefault(key_of(finding), []).append(finding)
    causes = []
    for group in groups.values():
        current = [one for one in group if one.version == group[-1].version]
        causes.append(Cause(min(current, key=lambda one: one.complexity), len(current)))
    return sorted(causes, key=lambda cause: (-cause.best.verdict.severity, cause.best.solver, cause.best.complexity))


def publish(folder: Path, causes: Sequence[Cause]) -> None:
    present = [cause for cause in causes if (folder / STORE / cause.best.stored_in).is_dir()]
    for cause in present:
        shutil.copytree(folder / STORE / cause.best.stored_in, folder / cause.folder, dirs_exist_ok=True)
    entries = [entry_of(cause) for cause in causes if not cause.best.objections]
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
        "cause": best.cause,
        "detail": best.detail,
        "n": best.n,
        "m": best.m,
        "right": best.witnesses,
        "cases": cause.count,
        "origin": best.origin,
    }
