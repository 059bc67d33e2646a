"""Repeats the wrong optima of Clp and quadprog in docs/findings.md. It needs the program clp."""

import re
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import qpsolvers
import quadprog

import qpforge
from qpforge.fuzz.exact_proof import is_proven
from qpforge.fuzz.planted import Planted
from qpforge.fuzz.rational import rational
from qpforge.program import run_program

CLP_CASES: list[dict[str, Any]] = [
    {"n": 2, "m": 1, "equalities": 1, "bounds": 1, "active_bounds": 0},
    {"n": 40, "preset": "single-point"},
]
CLP_CALLS = ["-primalS", "-presolve off -primalS", "-barrier"]


def print_other_solvers(qp: qpforge.Instance) -> None:
    for name in "clarabel", "piqp", "scs":
        x = qpsolvers.solve_problem(qp.to_qpsolvers(), solver=name).x
        assert x is not None
        print(f"  {name}: {qp.objective_at(x):.9g}")


def repeat_with_clp(options: dict[str, Any], folder: Path) -> None:
    instance, exported = folder / "case.h5", folder / "case.qps"
    qp = qpforge.generate(**options, path=instance, force=True)
    assert qp.solution is not None
    print(
        f"{options}: {qp.solution.objective:.9g}, {'proven' if is_proven(Planted.from_instance(qp)) else 'NOT proven'}"
    )
    print_other_solvers(qp)
    run_program("export", instance, "-o", exported, "--force")
    for call in CLP_CALLS:
        log = subprocess.run(["clp", exported, *call.split()], capture_output=True, text=True, check=True).stdout
        print(f"  clp {call}:", *re.findall(r"^Optimal objective \S+", log, re.MULTILINE))


def exact_product(matrix: Any, x: Any) -> Any:
    entries, product = matrix.tocoo(), rational(np.zeros(matrix.shape[0]))
    for row, column, value in zip(entries.row, entries.col, entries.data, strict=True):
        product[row] += Fraction(value) * x[column]
    return product


def repeat_with_quadprog() -> None:
    """Compare quadprog's point with the planted one, in rational arithmetic.

    The problem is too large for `is_proven`, but a feasible point with a lower objective is disproof enough.
    """
    qp = qpforge.generate(n=2000, m=2000, method="cholesky")
    assert qp.solution is not None and qp.solution.x is not None
    found = quadprog.solve_qp(qp.Q.toarray(), -qp.p, -qp.A.toarray().T, -qp.b)[0]
    print("-n 2000 -m 2000 --method cholesky, in rational arithmetic:")
    for name, x in ("planted", rational(qp.solution.x)), ("quadprog", rational(found)):
        objective = x @ (exact_product(qp.Q, x) / 2 + rational(qp.p))
        violation = max(0, *(exact_product(qp.A, x) - rational(qp.b)))
        print(f"  {name}: objective {float(objective):.9g}, largest violation {float(violation):.1g}")
    print_other_solvers(qp)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for case in CLP_CASES:
            repeat_with_clp(case, Path(scratch))
    repeat_with_quadprog()
