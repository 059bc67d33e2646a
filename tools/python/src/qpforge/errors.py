"""The package's exceptions. Each has the `exit_status` with which a command ends because of it."""


class Error(Exception):
    """The base class of every failure that this package or the `qpforge` program reports."""

    exit_status = 3


class InputError(Error, ValueError):
    """A bad option, a damaged or unfinished file, or a problem whose parts do not fit together."""

    exit_status = 2


class ResourceError(Error, OSError):
    """A failed read or write, or too little disk or memory."""


class CheckFailed(Error):
    """A result could not be confirmed.

    A new file failed its verification, or `solve` could prove neither an optimum nor infeasibility, or the `solver` of
    `plant` found no optimum.
    """

    exit_status = 1


class ProgramNotFound(Error):
    """QPFORGE_PROGRAM names no program, or the package's own `qpforge` program is missing."""
