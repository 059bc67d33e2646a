"""Runs a finding's script as its reader would, to confirm that the script shows the fault."""

import signal
import subprocess
from functools import partial
from pathlib import Path

from ..harness.pool import SolverPool
from ..harness.sandbox import ProcessEnded
from ..instance import Instance
from ..program import environment_without_launcher
from ..solvers.ending import read_tail
from ..solvers.protocol import FAULT_IS_THERE, INSTANCE, Answer, Claim, Fault, ScriptCase, Solver
from ..writing import save

START_UP = 60  # The seconds that a script gets for its imports, beyond the time limit.


def script_shows(solver: Solver, qp: Instance, fault: Fault, answer: Answer, pool: SolverPool) -> bool:
    """Return whether the script fails for the same reason as the run did.

    The exit status alone does not tell, since a script that is itself broken also exits with 1.
    """
    folder = pool.empty_folder()
    solver.write_inputs(qp, folder)
    save(folder / INSTANCE, qp)
    script = folder / solver.script_name
    script.write_text(solver.script(ScriptCase(qp, pool.settings, fault=fault), ""), encoding="utf-8")
    try:
        code, output = pool.call(
            solver.name, partial(run_script, solver.interpreter(), script), pool.settings.time_limit + START_UP
        )
    except ProcessEnded as ending:
        return ending.answer.claim is fault.claim
    if code == 1 and FAULT_IS_THERE in output:
        return True
    if fault.claim is Claim.TIME_OUT:
        return code == -signal.SIGALRM
    _, has_raised, raised = output.rpartition("Traceback")
    error = answer.status.partition(":")[0].partition(" ")[0] if answer.is_error else "MemoryError"
    return fault.leaves_no_answer and code != 0 and (not has_raised or error in raised)


def run_script(interpreter: str, script: Path) -> tuple[int, str]:
    with (log := script.with_name("script.log")).open("wb") as output:
        words, environment = [interpreter, str(script)], environment_without_launcher()
        code = subprocess.call(words, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=environment)
    return code, read_tail(log)
