"""What the commands share."""

import argparse
import sys
from collections.abc import Callable
from importlib import metadata

from .errors import Error, InputError


def command_parser(name: str, description: str, examples: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        name,
        description=description,
        epilog=examples,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {installed_version('qpforge')}")
    return parser


def installed_version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "unknown"


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def exit_status_of(name: str, work: Callable[[], int]) -> int:
    """Turns an expected failure into one line and the exit status that the program would give."""
    try:
        return work()
    except Error as error:
        note(f"{name}: {error}")
        return error.exit_status
    except OSError as error:
        note(f"{name}: {f'{error.filename}: {error.strerror}' if error.filename else error}")
        return (InputError if isinstance(error, FileNotFoundError | IsADirectoryError) else Error).exit_status
    except KeyboardInterrupt:
        return 130
