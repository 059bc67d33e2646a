"""Generate sparse convex QPs with a known optimum, and grade the answers of solvers.

Every problem has the form

    minimise ½ xᵀQx + pᵀx + c subject to b_lower ≤ Ax ≤ b and lb ≤ x ≤ ub,

where the first `equalities` rows have Ax = b. Start with these functions:

    generate: make an Instance from keywords. Generator builds any range of its rows, and plan predicts its size.
    plant: give a problem of your own a known optimum.
    check: grade a solver's answer.
    verify: test what an instance claims of itself.
    solve: solve a small, strictly convex problem with the reference solver.
    load, load_solution, info: read a file.
    save, export: write a file in qpforge's format, or in that of another program.
    suite: list the instances of the benchmark suite.

The module qpforge.testing has ready cases for a solver's own tests.
"""

from . import _core, testing
from .benchmark import SUITE_NAME, TIERS, SuiteInstance, suite
from .blocks import Block, Blocks
from .claims import Activity, Claims
from .errors import CheckFailed, Error, InputError, ProgramNotFound, ResourceError
from .families import FAMILIES, PRESETS
from .generation import generate
from .generator import ConstraintRows, Generator, VariableRows
from .grading import Grade, Measure, check
from .instance import Instance, Solution
from .names import Names
from .options import Options
from .osqp_form import OsqpForm
from .planning import Overflow, Plan, plan
from .planting import Movement, Twin, plant
from .reading import Info, info, load, load_solution
from .single_precision import Cast, SinglePrecision
from .solving import SolveResult, solve
from .verification import Check, Verification, verify
from .writing import export, save

__version__ = _core.version
__all__ = [
    "FAMILIES",
    "PRESETS",
    "SUITE_NAME",
    "TIERS",
    "Activity",
    "Block",
    "Blocks",
    "Cast",
    "Check",
    "CheckFailed",
    "Claims",
    "ConstraintRows",
    "Error",
    "Generator",
    "Grade",
    "Info",
    "InputError",
    "Instance",
    "Measure",
    "Movement",
    "Names",
    "Options",
    "OsqpForm",
    "Overflow",
    "Plan",
    "ProgramNotFound",
    "ResourceError",
    "SinglePrecision",
    "Solution",
    "SolveResult",
    "SuiteInstance",
    "Twin",
    "VariableRows",
    "Verification",
    "check",
    "export",
    "generate",
    "info",
    "load",
    "load_solution",
    "plan",
    "plant",
    "save",
    "solve",
    "suite",
    "testing",
    "verify",
]
