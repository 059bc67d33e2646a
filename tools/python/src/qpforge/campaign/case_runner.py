"""The class CaseRunner, which makes the missing runs of one case: an instance, or a sequence cold and warm."""

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..harness.journal import Journal
from ..harness.progress import Progress
from ..harness.proof import Proof
from ..harness.proof_search import seek_proof
from ..harness.proven_bounds import ProvenBounds
from ..harness.records import Inspection, Key, OwnGrade, Run
from ..harness.sandbox import Sandbox
from ..harness.trial import Trial
from ..solvers.protocol import Solver
from .cases import Case
from .instance_file import InstanceFile, attempt_on, condition_number, trace_on, write_temporary


@dataclass
class CaseRunner:
    case: Case
    solvers: Sequence[Solver]
    missing: set[Key]  # The runs that are still to be made. Each key is removed once its run is recorded.
    sandbox: Sandbox
    journal: Journal
    progress: Progress
    traces: bool
    inspection: Inspection | None = None

    def run(self) -> None:
        with tempfile.TemporaryDirectory(prefix="qpforge-stress-") as name:
            for step in range(len(self.case.members)):
                if any(self._is_due(solver, step) for solver in self.solvers):
                    self._run_step(step, Path(name))
                shutil.rmtree(Path(name, str(step - 1)), ignore_errors=True)

    def _lacks(self, solver: Solver, step: int, *, warm: bool) -> bool:
        keys = ((solver.name, str(recipe), warm, self.case.tolerance) for recipe in self.case.members[step : step + 1])
        return any(key in self.missing for key in keys)

    def _needs_cold(self, solver: Solver, step: int) -> bool:
        """Tell whether the step needs a cold solve, for its own result or as the start of the next step's warm run.

        The journal stores no points, so a campaign that continues has to compute that start again.
        """
        return self._lacks(solver, step, warm=False) or self._lacks(solver, step + 1, warm=True)

    def _is_due(self, solver: Solver, step: int) -> bool:
        return self._needs_cold(solver, step) or self._lacks(solver, step, warm=True)

    def _run_step(self, step: int, answers: Path) -> None:
        with write_temporary(self.case.members[step]) as instance:
            condition = condition_number(instance)
            self._inspect(instance)
            for place, solver in enumerate(self.solvers):
                start, keep = (answers / str(which) / str(place) for which in (step - 1, step))
                if self._needs_cold(solver, step):
                    is_start = self._lacks(solver, step + 1, warm=True)
                    trial = attempt_on(instance, solver, self.sandbox, keep=keep if is_start else None)
                    if self._lacks(solver, step, warm=False):
                        self._record(solver, instance, condition, trial, warm=False)
                if self._lacks(solver, step, warm=True) and start.exists():
                    trial = attempt_on(instance, solver, self.sandbox, start)
                    self._record(solver, instance, condition, trial, warm=True)

    def _inspect(self, instance: InstanceFile) -> None:
        """Record once what is known of a user's file, and seek a proof of its answer if it has none stored."""
        case = self.case
        if case.recipe.file and not self.inspection:
            proof = Proof() if instance.status else seek_proof(instance.path, self.sandbox)
            self.inspection = Inspection(
                case.category, case.recipe.file, case.digest, remark=instance.remark, proof=proof
            )
            self.journal.append(self.inspection)

    def _record(
        self, solver: Solver, instance: InstanceFile, condition: float | None, trial: Trial, *, warm: bool
    ) -> None:
        answer, grade = trial.answer, trial.grade
        which = (solver.name, self.case.category, grade.verdict, solver.version, str(instance.recipe))
        how = (grade.detail, answer.status, answer.seconds, condition, grade.measures)
        run = Run(
            *which,
            instance.n,
            instance.m,
            *how,
            warm=warm,
            digest=self.case.digest,
            iterations=answer.iterations,
            objective=grade.objective,
            own_grade=None if instance.status else OwnGrade(answer.claim, grade.verdict, grade.detail),
            warm_start=solver.warm_start if self.case.is_sequence else None,
            timing=answer.timing,
            tolerance=self.case.tolerance,
            claim=answer.claim,
            reported=dict(answer.reported),
            last_iterate=grade.last_iterate,
            trace=trace_on(instance, solver, self.sandbox, trial) if self.traces and not warm else None,
        )
        if run.own_grade and self.inspection:
            run = ProvenBounds([run], self.inspection.proof, self.sandbox.settings).judge(run)
        self.journal.append(run)
        self.missing.remove(run.key)
        self.progress.advance()
