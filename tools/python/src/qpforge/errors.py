class Error(Exception):
    """Any failure that this package or the program reports."""

    exit_status = 3


class InputError(Error, ValueError):
    """A bad option or a bad input file."""

    exit_status = 2


class ResourceError(Error, OSError):
    """A failed read or write, or too little disk or memory."""


class CheckFailed(Error):
    """A new file failed its verification, or `solve` found the problem too close to call."""

    exit_status = 1


class ProgramNotFound(Error):
    """QPFORGE_PROGRAM names no program, or the package has lost its own."""
