"""A script for a bug report. A small problem is written out in it, so the reader needs no qpforge."""

import numpy as np

from ..instance import Instance, Vector
from ..row_split import RowSplit
from .recipe import Recipe

Form = dict[str, bool]  # The keywords of `to_qpsolvers` that differ from their defaults.

MOST_NUMBERS = 500
WARM_IMPORT = "from qpforge.stress.warm_start import warm_started"
SHOW_POINT = """if solution.found:
    x = solution.x
    print("objective:", x @ problem.P @ x / 2 + problem.q @ x{constant})
    print("residuals:", solution.primal_residual(), solution.dual_residual(), solution.duality_gap())"""


def python_script(
    solver: str, options: dict[str, object], recipe: Recipe, qp: Instance, form: Form, *, warm: bool
) -> str:
    dense = "dense" in form
    # Writing a matrix out in full would lose its stored zeros, which a solver may treat differently.
    inline = not warm and qp.n * (qp.n + qp.m) <= MOST_NUMBERS and (dense or (qp.Q.data.all() and qp.A.data.all()))
    made = ["import qpforge", "import qpsolvers", *([WARM_IMPORT] if warm else []), ""]
    lines = written_out(qp, form) if inline else [*made, f"problem = {source(recipe, form)}"]
    lines.append(f"settings = {options!r}")
    call = f"solution = qpsolvers.solve_problem(problem, {solver!r}, verbose=True, **settings"
    if warm:
        lines += [
            f"previous = {source(recipe.at_step(recipe.step - 1), form)}",
            f"start = qpforge.Solution.from_qpsolvers(qpsolvers.solve_problem(previous, {solver!r}, **settings))",
            f"with warm_started({solver!r}, problem, start) as keywords:",
        ]
    lines.append(f"    {call}, **keywords)" if warm else f"{call})")
    if known := qp.solution:
        value = f", objective {known.objective!r}" if known.status == "optimal" else ""
        lines.append(f'print("expected: {known.status}{value}")')
    point = SHOW_POINT.format(constant=f" + {qp.objective_constant!r}" if qp.objective_constant else "")
    return "\n".join([*lines, 'print("found:", solution.found)', point, ""])


def source(recipe: Recipe, form: Form) -> str:
    keywords = ", ".join(
        f"{'lam' if name == 'lambda' else name.replace('-', '_')}={value if value.isdigit() else repr(value or True)}"
        for name, value in recipe.options.items()
    )
    instance = f"load({recipe.file!r})" if recipe.is_file else f"generate({keywords})"
    return f"qpforge.{instance}.to_qpsolvers({', '.join(f'{name}={value}' for name, value in form.items())})"


def written_out(qp: Instance, form: Form) -> list[str]:
    problem, dense = qp.to_qpsolvers(**form | {"dense": True}), "dense" in form
    lines = ["import qpsolvers", "from numpy import array, inf"]
    lines += [] if dense else ["from scipy.sparse import csc_matrix"]
    lines += ["", "problem = qpsolvers.Problem("]
    for name in ("P", "q", "G", "h", "A", "b", "lb", "ub"):
        if (values := getattr(problem, name)) is not None:
            lines.append(f"    {name}={literal(values, 'array' if dense or values.ndim == 1 else 'csc_matrix')},")
    lines.append(")")
    if qp.solution and qp.solution.status == "optimal" and qp.solution.x is not None:
        lines.append(f"# An optimum: x = {qp.solution.x.tolist()}")
    elif qp.solution and qp.solution.ray is not None:
        ray, infeasible = qp.solution.ray, qp.solution.status == "infeasible"
        if infeasible and (split := RowSplit.carried_by(problem)):
            ray = split.split_multipliers(ray)
        over = "multipliers of the rows of A, then G" if infeasible else "a ray of descent"
        lines.append(f"# The proof, {over}: {ray.tolist()}")
        if infeasible and qp.solution.z is not None:
            lines.append(f"# With these for the bounds: {qp.solution.z.tolist()}")
    return lines


def literal(values: Vector, constructor: str) -> str:
    if values.ndim == 1:
        return f"{constructor}({values.tolist()})"
    rows = "".join(f"        {row},\n" for row in np.asarray(values).tolist())
    return f"{constructor}([\n{rows}    ])"
