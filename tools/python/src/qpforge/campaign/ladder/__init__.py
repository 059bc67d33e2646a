"""Chooses the runs of a ladder of sizes and rank counts."""
