"""A problem with an active constraint of each kind. The corpus of the fuzzer holds what solvers wrote for it."""

import re

import highspy

from support.program import ROOT

FILES = ROOT / "tests/fuzz/corpus/solution"
LINEAR = """NAME mixed FREE
ROWS
 N cost
 L cap
 G floor
 E balance
 G band
 L belt
 L spare
COLUMNS
 make cost -10 cap 1
 make spare 1
 buy cost -8 cap 1
 sell cost 4 floor 3
 hold cost 1 balance 1
 lend cost -2 balance 1
 ship cost -20 band 1
 store cost 5 belt 1
 top cost -9 spare 1
 idle cost 3 spare 1
RHS
 rhs cap 3 floor 1
 rhs balance 4 band 1
 rhs belt 6 spare 100
 rhs cost -7
RANGES
 rng band 2 belt 4
BOUNDS
 FR bnd sell
 UP bnd top 2
ENDATA
"""
X = {"make": 3, "buy": 0, "sell": 1 / 3, "hold": 0, "lend": 4, "ship": 3, "store": 2, "top": 2, "idle": 0}
LAMBDA = {"cap": 10, "floor": -4 / 3, "balance": 2, "band": 20, "belt": -5, "spare": 0}
Z = dict.fromkeys(X, 0) | {"buy": -2, "hold": -3, "top": 9, "idle": -3}
DIAGONAL = dict.fromkeys(X, 1) | {"make": 2, "buy": 3, "hold": 2}
HESSIAN = "QUADOBJ\n make buy 1\n" + "".join(f" {name} {name} {entry}\n" for name, entry in DIAGONAL.items())
PROBLEMS = {
    "linear": LINEAR,
    "quadratic": LINEAR.replace("ENDATA", HESSIAN + "ENDATA"),
    "maximum": re.sub(r"cost (-?\d+)", lambda cost: f"cost {-int(cost[1])}", LINEAR).replace(
        "ROWS", "OBJSENSE\n MAX\nROWS"
    ),
}


def write_problem(folder, kind="linear"):
    (folder / "a.mps").write_text(PROBLEMS[kind])
    return folder / "a.mps"


def solve_with_highs(problem, style=0, **options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(problem))
    highs.run()
    highs.writeSolution(str(problem.with_name("highs.sol")), style)
    return problem.with_name("highs.sol")
