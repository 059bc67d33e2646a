"""Measures in HiGHS how hard the families' linear programs are, and prints Markdown tables.

The goals are the medians of 65 Netlib problems. The interior point method runs without crossover, and PDLP stops at a
relative error of 1e-6 or after 20,000 iterations; both get HiGHS's presolve. A count is bold if the method ended
without an optimum. Each optimum that is found must have our objective.
"""

import argparse
import math
import statistics
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

import qpforge
from figures import Figure, markdown
from qpforge.families import DIFFICULTIES, families_that_take

PDLP_ITERATIONS = 20_000
INTERIOR_POINT = {"solver": "ipx", "run_crossover": "off"}
PDLP = {"solver": "pdlp", "kkt_tolerance": 1e-6, "pdlp_iteration_limit": PDLP_ITERATIONS}


@dataclass(frozen=True)
class Run:
    iterations: int
    is_solved: bool

    def __str__(self) -> str:
        return f"{self.iterations:,}" if self.is_solved else f"**{self.iterations:,}**"


def make_highs(qp: qpforge.Instance, options: dict[str, Any]) -> highspy.Highs:
    solver = highspy.Highs()
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(f"this HiGHS does not take {name} = {value}")
    lp, columns = highspy.HighsLp(), qp.A.tocsc()
    lp.num_col_, lp.num_row_, lp.col_cost_ = qp.n, qp.m, qp.p
    lp.col_lower_ = np.full(qp.n, -np.inf) if qp.lb is None else qp.lb
    lp.col_upper_ = np.full(qp.n, np.inf) if qp.ub is None else qp.ub
    lp.row_lower_, lp.row_upper_ = qp.row_sides()
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = columns.indptr, columns.indices, columns.data
    solver.passModel(lp)
    return solver


def run_presolve(qp: qpforge.Instance) -> highspy.Highs:
    solver = make_highs(qp, {})
    if solver.presolve() == highspy.HighsStatus.kError:
        raise SystemExit(f"HiGHS cannot presolve {qp.command()}")
    return solver


def percent_left_by_presolve(qp: qpforge.Instance) -> float:
    return 100 * run_presolve(qp).getPresolvedLp().num_col_ / qp.n


def solve(qp: qpforge.Instance, options: dict[str, Any]) -> Run:
    solver = make_highs(qp, options)
    solver.run()
    info, is_solved = solver.getInfo(), solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert qp.solution and qp.solution.objective is not None
    if is_solved and not math.isclose(info.objective_function_value, qp.solution.objective, rel_tol=1e-4, abs_tol=1e-4):
        raise SystemExit(f"HiGHS finds {info.objective_function_value}, not {qp.solution.objective}: {qp.command()}")
    return Run(max(info.ipm_iteration_count, info.pdlp_iteration_count), is_solved)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-n", type=int, default=5000, help="(%(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="(%(default)s)")
    parser.add_argument("--difficulty", type=int, choices=DIFFICULTIES, default=4, help="(%(default)s)")
    families = families_that_take("linear")
    parser.add_argument("--families", nargs="+", choices=families, default=families, metavar="NAME", help="(all)")
    options = vars(parser.parse_args())

    print("| family | left by presolve | interior point | PDLP | magnitudes in A | their decades |")
    print("|---|--:|--:|--:|--:|--:|")
    left, interior, first_order = [], [], []
    for family in options.pop("families"):
        qp = qpforge.generate(family=family, linear=True, **options)
        left.append(percent_left_by_presolve(qp))
        interior.append(solve(qp, INTERIOR_POINT))
        first_order.append(solve(qp, PDLP))
        magnitudes = np.unique(abs(qp.A.data))
        spread = f"{len(magnitudes):,} | {math.log10(magnitudes[-1] / magnitudes[0]):.1f}"
        print(f"| `{family}` | {left[-1]:.0f}% | {interior[-1]} | {first_order[-1]} | {spread} |", flush=True)

    def median(name: str, runs: list[Run], goal: int) -> Figure:
        return Figure(name, statistics.median(run.iterations for run in runs), "iterations", at_least=goal)

    goals = [
        Figure("left by presolve", statistics.median(left), "%", at_least=76),
        median("interior point", interior, 20),
        median("PDLP", first_order, PDLP_ITERATIONS - 1),  # PDLP reports one fewer than its limit.
    ]
    print("\n" + markdown({"median": goals}))


if __name__ == "__main__":
    main()
