"""Measures how hard the suite's tier `small` is, and prints Markdown tables.

The tolerance, the bold counts and the floor are those of hardness.py. The goals are the figures of 76 Maros–Mészáros
problems. With another seed, the recipes stay and the instances are new.
"""

import argparse
import statistics
from typing import Any

import qpforge
from figures import Figure, markdown
from hardness import Row, measure
from public_solvers import FIRST_ORDER_ITERATIONS, SOLVERS
from qpforge.recipe import Recipe

BEATEN_PERCENT = {"Clarabel": 14, "PIQP": 9}
MEDIAN_ITERATIONS = {"Clarabel": 19, "PIQP": 19, "OSQP": FIRST_ORDER_ITERATIONS}


def generate_with_seed(one: qpforge.SuiteInstance, seed: int | None) -> qpforge.Instance:
    options: dict[str, Any] = {name: value or True for name, value in Recipe.parse(one.recipe.split()).options.items()}
    if seed is not None:
        options["seed"] = seed
    return qpforge.generate(**options)


def goals(rows: list[Row], solver: str) -> list[Figure]:
    median = statistics.median(row.iterations[solver] for row in rows)
    beaten = 100 * sum(solver in row.beaten for row in rows) / len(rows)
    return [
        Figure("median", median, "iterations", at_least=MEDIAN_ITERATIONS.get(solver)),
        Figure("beaten", beaten, "%", at_least=BEATEN_PERCENT.get(solver)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, help="(the suite's)")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(MEDIAN_ITERATIONS), metavar="NAME")
    arguments = parser.parse_args()

    print(f"| instance | {' | '.join(arguments.solvers)} | floor |\n|---|{'--:|' * (len(arguments.solvers) + 1)}")
    rows = []
    for one in qpforge.suite("small"):
        if one.status == "optimal":
            rows.append(measure(generate_with_seed(one, arguments.seed), f"`{one.name}`", arguments.solvers))
            print(rows[-1].markdown(), flush=True)
    print("\n" + markdown({solver: goals(rows, solver) for solver in arguments.solvers}))


if __name__ == "__main__":
    main()
