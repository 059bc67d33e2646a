"""Counts the iterations that four public solvers need on the structured families, and prints Markdown tables.

Each solver gets an absolute tolerance of 1e-6, and OSQP and SCS get 10,000 iterations. A solver is beaten, and its
count is bold, if its primal residual, dual residual or duality gap ends above 1e-5. The floor is the largest of those
three at the true optimum with a rounding error in every entry: it shows whether doubles can meet the tolerance at all.
"""

import argparse
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

import qpforge
from figures import Figure, markdown
from public_solvers import SOLVERS, Problem
from qpforge.families import FAMILIES

BEATEN_ABOVE = 1e-5


@dataclass(frozen=True)
class Row:
    label: str  # The first cells of this row in the table.
    iterations: dict[str, int]
    errors: dict[str, float]
    floor: float

    @property
    def beaten(self) -> list[str]:
        return [name for name, error in self.errors.items() if error > BEATEN_ABOVE]

    def markdown(self) -> str:
        counts = [f"**{count:,}**" if name in self.beaten else f"{count:,}" for name, count in self.iterations.items()]
        return f"| {self.label} | {' | '.join(counts)} | {self.floor:.0e} |"


def rounding_floor(instance: qpforge.Instance) -> float:
    """Return the KKT error of the known optimum when each entry is moved by one unit in the last place."""
    qp, optimum = Problem(instance), instance.solution
    assert optimum is not None and optimum.x is not None and optimum.lam is not None
    y = optimum.lam if optimum.z is None else np.r_[optimum.lam, optimum.z[qp.bounded]]
    random = np.random.default_rng(1)
    x, y = (values + np.spacing(values) * random.choice([-1, 1], len(values)) for values in (optimum.x, y))
    return qp.error(x, y)


def measure(instance: qpforge.Instance, label: str, solvers: Iterable[str] = SOLVERS) -> Row:
    qp = Problem(instance)
    answers = {name: SOLVERS[name](qp) for name in solvers}
    iterations = {name: answer.iterations for name, answer in answers.items()}
    errors = {name: qp.error(answer.x, answer.y) for name, answer in answers.items()}
    return Row(label, iterations, errors, rounding_floor(instance))


def goals(rows: list[Row], difficulty: int) -> Iterator[Figure]:
    # The goals at difficulty 5 are the medians of the Maros–Mészáros problems.
    least_medians = {3: {"OSQP": 1000}, 5: {"SCS": 1450, "PIQP": 20}}.get(difficulty, {})
    for name in SOLVERS:
        median = statistics.median(row.iterations[name] for row in rows)
        yield Figure(f"{name}'s median", median, "iterations", at_least=least_medians.get(name))

    def beating(solvers: int) -> int:
        return sum(len(row.beaten) >= solvers for row in rows)

    hardest = difficulty == 5
    yield Figure(
        "beat a solver", beating(1), "families", at_least=5 if hardest else None, at_most=0 if difficulty == 1 else None
    )
    yield Figure("beat two", beating(2), "families", at_least=3 if hardest else None)
    yield Figure("beat all four", beating(4), "families", at_most=0 if difficulty == 3 else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-n", type=int, default=5000, help="(%(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="(%(default)s)")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES, metavar="NAME", help="(all)")
    parser.add_argument("--difficulties", nargs="+", type=int, choices=range(1, 6), default=[1, 3, 5], help="(1 3 5)")
    arguments = parser.parse_args()

    print(f"| difficulty | family | {' | '.join(SOLVERS)} | floor |\n|---|---|{'--:|' * (len(SOLVERS) + 1)}")
    summary = {}
    for difficulty in arguments.difficulties:
        rows = []
        for family in arguments.families:
            instance = qpforge.generate(n=arguments.n, family=family, difficulty=difficulty, seed=arguments.seed)
            rows.append(measure(instance, f"{difficulty} | `{family}`"))
            print(rows[-1].markdown(), flush=True)
        summary[f"difficulty {difficulty}"] = list(goals(rows, difficulty))
    print("\n" + markdown(summary))


if __name__ == "__main__":
    main()
