"""One run of a solver in a ladder, which gives its answer and what each rank used."""

import json
import os
import signal
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from qpforge_command import rank
from qpforge_command.rank import RankUse

from ...errors import Error
from ...harness.ladder_records import LadderSettings
from ...harness.sandbox import Sandbox, Worker
from ...harness.trial import run_solver
from ...solvers.command import read_answer
from ...solvers.ending import describe_exit, read_tail
from ...solvers.protocol import Answer, Claim, Solver, Task
from .launcher import Launcher


def wall_limit(settings: LadderSettings) -> float:
    """Return the wall-clock seconds after which a launcher is taken to hang.

    The ranks' own limit leaves out waiting for a core, so this one is far longer.
    """
    return 10 * settings.time_limit + 120


def solve_in_sandbox(sandbox: Sandbox, adapter: Solver, task: Task, log: Path) -> tuple[Answer, list[RankUse]]:
    began = time.monotonic()
    with Worker(sandbox, log) as worker:
        answer = run_solver(worker, adapter, task)
        return answer, [RankUse(os.uname().nodename, time.monotonic() - began, worker.cpu_seconds, worker.peak_bytes)]


def solve_on_ranks(
    launcher: Launcher,
    command: list[str],
    ranks: int,
    settings: LadderSettings,
    folder: Path,
    log: Path,
    status_of: Callable[[tuple[str, ...]], str],
) -> tuple[Answer, list[RankUse]]:
    """Run a command with each rank under qpforge_command.rank, which enforces the limits on the rank's own node."""
    log.write_bytes(b"")
    # The records are not put beside the instance, where each small file might be striped over all disks.
    with tempfile.TemporaryDirectory(prefix="ranks-", dir=log.absolute().parent, ignore_cleanup_errors=True) as records:
        watcher = [sys.executable, rank.__file__, records, settings.time_limit, settings.memory_limit * 2**30]
        code = launcher.run(launcher.line(ranks, *watcher, *command), log, log, signal.SIGTERM, wall_limit(settings))
        uses = [RankUse(**json.loads(path.read_bytes())) for path in Path(records).glob("*.json")]
    if not uses or (code == 0 and len(uses) != ranks):  # A rank that never started is not the solver's fault.
        raise Error(
            f"the launcher started {len(uses)} of {ranks} ranks. "
            f"Every node must see {sys.executable} and {log.parents[1]}. "
            f"It printed:\n{read_tail(log)[-2000:]}"
        )
    exceeded = {use.exceeded for use in uses}
    if rank.MEMORY in exceeded:
        return Answer(Claim.OUT_OF_MEMORY, f"more than {settings.memory_limit:g} GiB on a rank"), uses
    if rank.TIME in exceeded or code is None:
        limit = settings.time_limit if rank.TIME in exceeded else wall_limit(settings)
        return Answer(Claim.TIME_OUT, f"stopped after {limit:g} s"), uses
    # The launcher's exit status hides a signal, and the end of the log is its own output and not the solver's.
    own = [use.code for use in uses if use.code]
    code = -signal.SIGKILL if -signal.SIGKILL in own else min(own, default=code)
    answer = read_answer(code, read_tail(log), folder, status_of)
    return Answer(Claim.CRASH, describe_exit(code)) if answer.claim is Claim.CRASH else answer, uses
