"""The ranges of rows that a user may ask for."""

from .errors import InputError


def clip_range(wanted: range | slice | None, length: int) -> range:
    """Return the part of range(length) that `wanted` selects, by the rules of a slice. None selects all of it."""
    if wanted is None:
        return range(length)
    if not isinstance(wanted, range | slice) or wanted.step not in (None, 1):
        raise InputError(f"rows must be a range or a slice with step 1, not {wanted!r}")
    rows = range(length)[wanted.start : wanted.stop]
    return range(rows.start, max(rows.start, rows.stop))
