"""Runs a solver in a sandbox, grades its answer, and keeps the result in a journal."""
