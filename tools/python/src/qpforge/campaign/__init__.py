"""Campaigns, which choose the runs on presets, families, files and sequences, and shrink their failures."""
