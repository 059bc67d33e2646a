class Error(Exception):
    """Any failure that this package or the program reports."""

    exit_status = 3


class InputError(Error, ValueError):
    """A bad option or a bad input file."""

    exit_status = 2


class ProgramNotFound(Error):
    """The `qpforge` program, which does all generating and grading, is not installed."""
