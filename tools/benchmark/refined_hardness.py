"""Counts PIQP's iterations on a small and a large instance, with --refine and without, and prints Markdown tables.

The tolerance, the bold counts and the floor are those of hardness.py. The floor is that of the large, refined instance.
"""

import argparse
import statistics
import warnings

import qpforge
from figures import TIMES, Figure, markdown
from hardness import BEATEN_ABOVE, rounding_floor
from public_solvers import Problem, run_piqp
from qpforge.families import DEFAULT_DIFFICULTY, DIFFICULTIES, families_that_take

GOAL_FAMILIES = ("control", "pde", "obstacle", "shape", "network")  # The goal is a median over these.


def count_iterations(instance: qpforge.Instance) -> tuple[int, str]:
    """Solve with PIQP, and return its count of iterations and the cell of the table that shows it."""
    qp = Problem(instance)
    answer = run_piqp(qp)
    is_beaten = qp.error(answer.x, answer.y) > BEATEN_ABOVE
    return answer.iterations, f"**{answer.iterations}**" if is_beaten else str(answer.iterations)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", nargs=2, type=int, default=[1000, 50_000], metavar="N", help="(1000 50000)")
    parser.add_argument("--seed", type=int, default=1, help="(%(default)s)")
    parser.add_argument(
        "--difficulty", type=int, choices=DIFFICULTIES, default=DEFAULT_DIFFICULTY, help="(%(default)s)"
    )
    families = families_that_take("refine")
    parser.add_argument("--families", nargs="+", choices=families, default=families, metavar="NAME", help="(all)")
    options = vars(parser.parse_args())
    sizes = options.pop("sizes")
    warnings.filterwarnings("ignore", "--refine ends")

    print("| family | plain, small | plain, large | refined, small | refined, large | growth | floor |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    growths = {}
    for family in options.pop("families"):
        instances = [qpforge.generate(n=n, family=family, refine=on, **options) for on in (False, True) for n in sizes]
        counts, cells = zip(*map(count_iterations, instances), strict=True)
        growths[family] = counts[-1] / counts[-2]
        floor = rounding_floor(instances[-1])
        print(f"| `{family}` | {' | '.join(cells)} | {growths[family]:.1f} | {floor:.0e} |", flush=True)
    if counted := [family for family in GOAL_FAMILIES if family in growths]:
        median = statistics.median(growths[family] for family in counted)
        print("\n" + markdown({"median": [Figure("growth", median, TIMES, ", ".join(counted), at_least=2)]}))


if __name__ == "__main__":
    main()
