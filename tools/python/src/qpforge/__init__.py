"""Sparse convex QPs with a known optimum.

minimise ½ xᵀQx + pᵀx + c  subject to  (Ax)_i = b_i for i < equalities,  b_lower ≤ Ax ≤ b for the rest,  lb ≤ x ≤ ub
"""

from .blocks import Block, Blocks
from .errors import Error, InputError, ProgramNotFound
from .generation import generate
from .instance import Instance, Solution
from .reading import load, load_solution
from .writing import save

__all__ = [
    "Block",
    "Blocks",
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
