"""Chooses the runs on presets, families, files and sequences, and shrinks their failures."""
