"""Runs what the journal lacks of one case: an instance, or a sequence cold and warm."""

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .bench import Specimen, attempt, condition_number, generated
from .cases import Case
from .grading import Grade
from .hearing import Hearing
from .journal import Journal
from .progress import Progress
from .proof import Proof
from .records import Inspection, Key, Run, Testimony
from .referee import seek_proof
from .sandbox import Sandbox
from .solver import Answer, Solver


@dataclass
class CaseRunner:
    case: Case
    solvers: Sequence[Solver]
    missing: set[Key]  # It shrinks as they are run.
    sandbox: Sandbox
    journal: Journal
    progress: Progress
    inspection: Inspection | None = None

    def run(self) -> None:
        with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as name:
            for step in range(len(self.case.members)):
                if any(self._is_due(solver, step) for solver in self.solvers):
                    self._run_step(step, Path(name))
                shutil.rmtree(Path(name, str(step - 1)), ignore_errors=True)

    def _lacks(self, solver: Solver, step: int, *, warm: bool) -> bool:
        return any((solver.name, str(recipe), warm) in self.missing for recipe in self.case.members[step : step + 1])

    def _needs_cold(self, solver: Solver, step: int) -> bool:
        """Points are not stored, so a campaign that continues solves the step before a warm run again."""
        return self._lacks(solver, step, warm=False) or self._lacks(solver, step + 1, warm=True)

    def _is_due(self, solver: Solver, step: int) -> bool:
        return self._needs_cold(solver, step) or self._lacks(solver, step, warm=True)

    def _run_step(self, step: int, answers: Path) -> None:
        with generated(self.case.members[step]) as specimen:
            condition = condition_number(specimen)
            self._inspect(specimen)
            for place, solver in enumerate(self.solvers):
                start, keep = (answers / str(which) / str(place) for which in (step - 1, step))
                if self._needs_cold(solver, step):
                    is_start = self._lacks(solver, step + 1, warm=True)
                    outcome = attempt(solver, specimen, self.sandbox, keep=keep if is_start else None)
                    if self._lacks(solver, step, warm=False):
                        self._record(solver, specimen, condition, *outcome, warm=False)
                if self._lacks(solver, step, warm=True) and start.exists():
                    self._record(
                        solver, specimen, condition, *attempt(solver, specimen, self.sandbox, start), warm=True
                    )

    def _inspect(self, specimen: Specimen) -> None:
        case = self.case
        if case.recipe.file and not self.inspection:
            proof = Proof() if specimen.status else seek_proof(specimen.path, self.sandbox)
            self.inspection = Inspection(
                case.category, case.recipe.file, case.digest, remark=specimen.remark, proof=proof
            )
            self.journal.append(self.inspection)

    def _record(
        self, solver: Solver, specimen: Specimen, condition: float | None, answer: Answer, grade: Grade, *, warm: bool
    ) -> None:
        which = (solver.name, self.case.category, grade.verdict, solver.version, str(specimen.recipe))
        how = (grade.detail, answer.status, answer.seconds, condition, grade.measures)
        run = Run(
            *which,
            specimen.n,
            specimen.m,
            *how,
            warm=warm,
            digest=self.case.digest,
            iterations=answer.iterations,
            objective=grade.objective,
            testimony=None if specimen.status else Testimony(answer.claim, grade.verdict, grade.detail),
            warm_start=solver.warm_start if self.case.is_sequence else None,
        )
        if run.testimony and self.inspection:
            run = Hearing([run], self.inspection.proof, self.sandbox.settings).judged(run)
        self.journal.append(run)
        self.missing.remove(run.key)
        self.progress.advance()
