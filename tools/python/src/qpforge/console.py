"""The help, the messages and the exit statuses that qpforge-stress, qpforge-ladder and qpforge-plot share."""

import argparse
import sys
import textwrap
from collections.abc import Callable
from functools import partial
from importlib import metadata
from typing import Any, NoReturn

from .errors import Error, InputError

HELP_WIDTH = 80


class Common(str):
    """The help text of an option that --help shows. An option with a plain string appears only in --help-all."""


class HelpLayout(argparse.RawDescriptionHelpFormatter):
    def _split_lines(self, text: str, width: int) -> list[str]:
        """Wrap an option's text without splitting a name such as --time-limit."""
        return textwrap.wrap(text, width, break_on_hyphens=False)


class ShowAllHelp(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(argparse.ArgumentParser.format_help(parser), end="")
        parser.exit()


class CommandParser(argparse.ArgumentParser):
    """A parser whose --help fits one screen, and whose --help-all lists every option.

    Both show the `usage`, the `purpose` and the `examples`, and only --help-all adds `more_examples` and `notes`.
    These texts are printed as they stand, so keep their lines short.
    """

    def __init__(
        self, name: str, *, usage: str, purpose: str, examples: str, more_examples: str = "", notes: str = ""
    ) -> None:
        self.examples = "examples:\n" + textwrap.indent(examples, "  ")
        super().__init__(
            name,
            usage=f"%(prog)s {usage}",
            description=purpose,
            epilog=f"{self.examples}\n{textwrap.indent(more_examples, '  ')}\n\n{notes}",
            formatter_class=partial(HelpLayout, width=HELP_WIDTH),
            add_help=False,
            allow_abbrev=False,
        )
        self.add_argument("-h", "--help", action="help", help="show the common options and some examples")
        self.add_argument(
            "--help-all", action=ShowAllHelp, nargs=0, default=argparse.SUPPRESS, help="show every option"
        )
        version = f"%(prog)s {installed_version('qpforge')}"
        self.add_argument("--version", action="version", version=version, help="print the version")

    def format_help(self) -> str:
        """Return the text of --help."""
        layout = HelpLayout(self.prog, width=HELP_WIDTH)
        layout.add_usage(self.usage, [], [])
        layout.add_text(self.description)
        layout.start_section("common options")
        layout.add_arguments(action for action in self._actions if isinstance(action.help, Common))
        layout.end_section()
        layout.add_text(self.examples)
        layout.add_text("'%(prog)s --help-all' lists every option.")
        return layout.format_help()

    def error(self, message: str) -> NoReturn:
        """The usage line names no options, so an unknown one needs a pointer to the full list."""
        is_unknown = message.startswith("unrecognized arguments")
        super().error(f"{message}; see '{self.prog} --help-all'" if is_unknown else message)


def installed_version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "unknown"


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def exit_status_of(name: str, work: Callable[[], int]) -> int:
    """Run `work` and return its exit status. An expected failure prints one line, and gives the status of `qpforge`."""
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
