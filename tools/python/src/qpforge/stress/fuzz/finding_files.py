"""Writes a reduced failure: its instance, its mathematics and its script."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...verification import verify
from ...writing import save
from ..command_solver import CommandSolver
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
        call = python_script(
            solver.name, solver.options(settings), Recipe({"file": INSTANCE}), problem.instance, solver.form, warm=False
        )
        name, script = "reproduce.py", comment + call
    (folder / STORE).mkdir(exist_ok=True)
    place = Path(tempfile.mkdtemp(prefix="", dir=folder / STORE))
    place.chmod(folder.stat().st_mode & 0o777)
    if isinstance(solver, CommandSolver):
        solver.write_exports(qp, place)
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
