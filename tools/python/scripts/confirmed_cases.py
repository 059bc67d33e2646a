"""Runs each program in docs/findings.md, and checks the cases that need only data against the rules for a finding."""

import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from qpforge import Instance, Solution
from qpforge.fuzz.case import Case
from qpforge.fuzz.planted import Planted
from qpforge.fuzz.problem_text import format_problem
from qpforge.fuzz.reducer import Reducer
from qpforge.harness.pool import open_pool
from qpforge.harness.sandbox import Sandbox
from qpforge.harness.selection import Selection
from qpforge.solvers.settings import Settings


def case(Q: Any, p: Any, rows: Any, answer: Solution, **bounds: Any) -> Planted:
    """Return a planted problem. Each of the `rows` holds a row of A, and then its upper side."""
    table: Any = np.array(rows, float).reshape(len(rows), len(p) + 1)
    return Planted.from_instance(Instance(Q=Q * 1.0, p=p, A=table[:, :-1], b=table[:, -1], solution=answer, **bounds))


def optimum(x: Any, lam: Any = (), z: Any = None) -> Solution:
    return Solution(x=x, lam=lam or None, z=z)


def unbounded(ray: Any) -> Solution:
    return Solution(status="unbounded", x=np.zeros(len(ray)), ray=ray)


ONE = np.eye(1)
CASES = [
    ("highs", case(ONE, [0], [[-16, 1]], optimum([0]))),
    ("highs", case(64 * ONE, [-(2**-8)], [], optimum([2**-14]))),
    ("highs", case(2**-20 * ONE, [-(2**-8)], [], optimum([4096]))),
    ("highs", case(np.diag([0, 1]), [-0.5, 0], [], unbounded([1, 0]))),
    ("highs", case(np.diag([0, 0, 1]), [-1, -0.5, 0], [[0, -1, 0, 0], [-1, 1, 0, 0]], unbounded([1, 1, 0]))),
    ("proxqp", case(0 * ONE, [-1], [[1, 0], [1, 4]], optimum([0], [1, 0]))),
    ("proxqp", case(ONE, [-(2**-7)], [[1, 2**-13], [1, 0], [8, 2**-5]], optimum([0], [0, 2**-7, 0]))),
    ("qpalm", case(0 * ONE, [1], [[-1, -1]], optimum([1], [1]), lb=[1 - 2**-7])),
    ("clarabel", case(ONE, [-1], [], optimum([1]), lb=[0], ub=[2**30])),
    (
        "pdlp",
        case(
            np.zeros((2, 2)),
            [-1, 1],
            [[1, -1, 0], [1, 0, 0], [1, 0, 2**27]],
            optimum([0, 0], [1, 0, 0]),
            lb=[-np.inf, -(2**27)],
        ),
    ),
    ("quadprog", case(ONE / 2, [-8], [[1, 0]], optimum([0], [8]), lb=[0])),
    ("quadprog", case(np.array([[2**25, -1], [-1, 1]]), [-1, 0], [], optimum([0, 0], z=[1, 0]), ub=[0, 0])),
]

PAGE = Path(__file__).parents[3] / "docs/findings.md"

if __name__ == "__main__":
    for heading, program in re.findall(
        r"^### ([^\n]*)\n(?:(?!^#).)*?```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.M | re.S
    ):
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
        is_confirmed = done.returncode < 0 or "AssertionError" in done.stderr
        print(f"{heading}\n{done.stdout}{'CONFIRMED' if is_confirmed else 'NOT CONFIRMED'}: status {done.returncode}\n")
    sandbox = Sandbox(Settings())
    solvers = Selection(sandbox, jobs=2).load_references([])
    with open_pool(sandbox) as pool:
        for name, problem in CASES:
            solver = next(one for one in solvers if one.name == name)
            trial = pool.attempt(solver, problem.instance, pool.settings.time_limit)
            check, dismissals = Reducer(solver, trial, pool, solvers, 1.0).confirm(Case(problem))
            outcome = "; ".join(one.value for one in dismissals) or "confirmed"
            print(f"{format_problem(problem)}\n{name}: {trial.explanation}")
            if point := trial.answer.point:
                print(f"its x: {point.x}, its multipliers: {point.lam}, {point.z}")
            print(f"{outcome.upper()}, with {len(check.right)} others right\n")
