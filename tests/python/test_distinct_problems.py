"""The ways to 1,000 distinct small problems that docs/recipes.md names."""

import re

import pytest

import qpforge
from qpforge.recipe import Recipe
from support.program import ROOT

PAGE = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
COUNTS = re.findall(r"^\| `(-[^`]* K\b[^`]*)` \| ([\d,]+) \| (yes|no) \|", PAGE, flags=re.MULTILINE)


def distinct_problems(recipe):
    """Count the distinct problems, and the distinct pairs of Q and A, as K in the recipe runs from 1 to 1,000.

    Adding 0 makes -0 and 0 one number.
    """
    problems = set()
    for k in range(1, 1001):
        qp = qpforge.generate(**Recipe.parse(recipe.replace("K", str(k)).split()).options)
        parts = qp.Q.data, qp.Q.indices, qp.A.data, qp.A.indices, qp.p, qp.b, qp.b_lower, qp.lb, qp.ub
        problems.add(tuple((part + 0).tobytes() for part in parts if part is not None))
    return len(problems), len({problem[:4] for problem in problems})


def test_the_page_names_a_way_for_a_short_horizon_and_for_a_small_sequence():
    ways = {recipe for recipe, count, _ in COUNTS if count == "1,000"}
    assert {"--family control --horizon 20 --step K", "-n 50 --step K --drift 0.5"} <= ways


@pytest.mark.parametrize(("recipe", "count", "one_q_and_a"), COUNTS)
def test_the_counts_of_the_page(recipe, count, one_q_and_a):
    problems, matrices = distinct_problems(recipe)
    assert (f"{problems:,}", matrices == 1) == (count, one_q_and_a == "yes")


@pytest.mark.parametrize("family", [name for name in qpforge.FAMILIES if name != "control"])
def test_seeds_serve_at_ten_variables(family):
    assert distinct_problems(f"--family {family} -n 10 --seed K")[0] == 1000
