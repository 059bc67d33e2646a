"""Calls solvers. Each file in `adapters` is one solver, and needs only the names that are exported here."""

from .form import Form, Problem
from .profile import Profile, Result, StoppingTest
from .protocol import Claim

__all__ = ["Claim", "Form", "Problem", "Profile", "Result", "StoppingTest"]
