"""Searches for faults of solvers, reduces them, and decides whether they are fair."""
