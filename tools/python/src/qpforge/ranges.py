from .errors import InputError


def clipped(wanted: range | slice | None, length: int) -> range:
    """As with a slice, a range ends where its matrix does."""
    if wanted is None:
        return range(length)
    if not isinstance(wanted, range | slice) or wanted.step not in (None, 1):
        raise InputError(f"rows must be a range or a slice with step 1, not {wanted!r}")
    rows = range(length)[wanted.start : wanted.stop]
    return range(rows.start, max(rows.start, rows.stop))
