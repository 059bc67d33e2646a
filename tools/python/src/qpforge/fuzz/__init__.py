"""Searches for failures of solvers, reduces them, and decides whether the solver is fairly to blame."""
