"""The class Campaign, which makes the runs that its journal lacks, and then shrinks the failures."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from ..errors import Error, InputError
from ..harness.journal import Journal, open_journal
from ..harness.progress import Progress
from ..harness.proof import Proof
from ..harness.records import Group, Inspection, Key, Outcome, Run
from ..harness.results import Results, read_results
from ..harness.sandbox import Sandbox
from ..harness.stopping import run_in_parallel
from ..harness.verdict import Verdict
from ..solvers.protocol import Solver
from .case_runner import CaseRunner
from .cases import Case
from .reproduction import reproduce, reproduce_on_file


@dataclass
class Campaign:
    """The runs of every solver on every case, whose results are appended to a journal in `folder`."""

    folder: Path
    cases: Sequence[Case]  # Only the cases of this shard.
    solvers: Sequence[Solver]
    sandbox: Sandbox
    jobs: int
    shrink: frozenset[Verdict]  # Failures with these verdicts are shrunk.
    shrink_trials: int  # The most recipes that are tried in shrinking one failure.
    force: bool
    traces: bool = False
    _refusals: dict[str, Inspection] = field(default_factory=dict, init=False)

    def run(self, shard: int, shards: int) -> None:
        with open_journal(self.folder, shard, shards) as journal:
            self._run_missing(journal, read_results(self.folder))
            self._shrink_failures(journal, read_results(self.folder))

    def own_results(self, results: Results) -> Results:
        """Return the part of `results` that belongs to this campaign's cases and solvers.

        A file counts as refused only if this call refused it, since an earlier refusal may have been due to other
        options.
        """
        keys = (key for case in self.cases for solver in self.solvers for key in keys_of(case, solver))
        latest = {name: replace(one, refusal="") for name, one in results.inspections.items()} | self._refusals
        return Results(
            runs={key: results.runs[key] for key in keys if key in results.runs},
            inspections={case.category: latest[case.category] for case in self.cases if case.category in latest},
        )

    def _is_current(self, earlier: Outcome | None, solver: Solver, digest: str) -> bool:
        """Tell whether an earlier result can be kept: it has the same solver version and file, and --force is off."""
        return not self.force and earlier is not None and (earlier.version, earlier.digest) == (solver.version, digest)

    def _missing(self, case: Case, results: Results) -> set[Key]:
        """Return the keys of the case's runs that are still to be made."""
        missing: set[Key] = set()
        for solver in self.solvers:
            earlier = {key: results.runs.get(key) for key in keys_of(case, solver)}
            done = {key: run for key, run in earlier.items() if run and self._is_current(run, solver, case.digest)}
            done = {key: run for key, run in done.items() if not self.traces or run.warm or run.trace is not None}
            missing |= earlier.keys() - done.keys()
            for before, after in pairwise(map(str, case.members)):
                if (start := done.get((solver.name, before, False, case.tolerance))) and not start.measures:
                    missing.discard((solver.name, after, True, case.tolerance))  # There is no point to start from.
        return missing

    def _run_missing(self, journal: Journal, results: Results) -> None:
        work = [(case, self._missing(case, results)) for case in self.cases]
        total = sum(len(keys_of(case, solver)) for case in self.cases for solver in self.solvers)
        progress = Progress("runs", total, done=total - sum(len(missing) for _, missing in work))

        def run_case(case: Case, missing: set[Key]) -> None:
            runner = CaseRunner(
                case, self.solvers, missing, self.sandbox.with_tolerance(case.tolerance), journal, progress, self.traces
            )
            try:
                runner.run()
            except Error as error:
                # Once a user's file has been read, only an InputError can be the file's fault.
                file_is_at_fault = isinstance(error, InputError) or not runner.inspection
                if not (file := case.recipe.file) or not file_is_at_fault or self.sandbox.stop.is_set():
                    raise
                proof = runner.inspection.proof if runner.inspection else Proof()
                reason = str(error).removeprefix(f"{file}: ")
                refusal = Inspection(case.category, file, case.digest, refusal=reason, proof=proof)
                self._refusals[case.category] = refusal
                journal.append(refusal)
            if missing:
                progress.advance(len(missing))

        with progress:
            run_in_parallel(
                [partial(run_case, case, missing) for case, missing in work if missing], self.jobs, self.sandbox.stop
            )

    def _shrink_failures(self, journal: Journal, results: Results) -> None:
        """Shrink the smallest failure of each solver, report row, verdict and tolerance, unless that has been done."""
        solvers = {solver.name: solver for solver in self.solvers}
        smallest: dict[Group, Run] = {}
        for run in self.own_results(results).runs.values():
            earlier = results.reproductions.get(run.group)
            if run.verdict in self.shrink and not self._is_current(earlier, solvers[run.solver], run.digest):
                smallest.setdefault(run.group, run)  # Cases come in order of size.
        progress = Progress("failures shrunk", len(smallest))

        def shrink(run: Run) -> None:
            solver, sandbox = solvers[run.solver], self.sandbox.with_tolerance(run.tolerance)
            if run.file:
                with suppress(InputError):  # The file has been spoilt or removed since.
                    journal.append(reproduce_on_file(run, solver, self.solvers, results.proof_for(run), sandbox))
            else:
                journal.append(reproduce(run, solver, sandbox, self.shrink_trials))
            progress.advance()

        with progress:
            run_in_parallel([partial(shrink, run) for run in smallest.values()], self.jobs, self.sandbox.stop)


def keys_of(case: Case, solver: Solver) -> list[Key]:
    """Return the keys of a solver's runs on a case: a cold run of each step, and a warm run of each later step.

    A solver that takes no warm start has only the cold runs.
    """
    members = {False: case.members, True: case.members[1:] if solver.warm_start else []}
    return [(solver.name, str(recipe), warm, case.tolerance) for warm in members for recipe in members[warm]]
