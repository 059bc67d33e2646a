"""Sparse convex QPs with a known optimum.

minimise ½ xᵀQx + pᵀx  subject to  (Ax)_i = b_i for i < equalities,  (Ax)_i ≤ b_i for the rest,  lb ≤ x ≤ ub
"""

from .errors import Error, InputError, ProgramNotFound
from .generation import generate
from .instance import Instance, Solution
from .reading import load, load_solution
from .writing import save

__all__ = [
    "Error",
    "InputError",
    "Instance",
    "ProgramNotFound",
    "Solution",
    "generate",
    "load",
    "load_solution",
    "save",
]
