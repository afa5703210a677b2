"""The `bibcomb` command. Only this package imports click and rich."""

import gc
import signal
import sys
import warnings
from collections import UserDict
from collections.abc import Iterator
from functools import partial
from importlib import import_module

import click

from bibcomb._cli.limits import limit_option
from bibcomb._cli.output import say_error
from bibcomb._cli.settings import with_settings
from bibcomb._core.diagnostics import ParseError, printable
from bibcomb._core.source import hints_name_flags
from bibcomb._dialect.registry import DialectError

# Each command, and the module and the function that define it.
_HOMES = {
    "check": ("checking", "check"),
    "compare": ("comparing", "compare"),
    "convert": ("converting", "convert"),
    "date": ("showing", "date"),
    "dialects": ("showing", "dialects"),
    "fix": ("rewriting", "fix"),
    "format": ("rewriting", "format_"),
    "merge": ("combining", "merge"),
    "names": ("showing", "names"),
    "select": ("combining", "select"),
}


class _Commands(UserDict[str, click.Command]):
    """Imports a command when it is asked for, so that a run loads only its own."""

    def __missing__(self, name: str) -> click.Command:
        module, function = _HOMES[name]
        command = getattr(import_module(f"{__name__}.{module}"), function)
        reads_files = any(each.name in ("file", "files") for each in command.params)
        self[name] = with_settings(limit_option(command) if reads_files else command)
        return self[name]

    def __contains__(self, name: object) -> bool:
        return name in _HOMES

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


class _Group(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        """Whatever a user can cause ends in one message, and never in a traceback."""
        ctx.call_on_close(partial(hints_name_flags.reset, hints_name_flags.set(True)))
        try:
            return super().invoke(ctx)
        except ParseError as error:
            say_error(str(error), prefix="")
            sys.exit(1)
        except BrokenPipeError:
            raise
        except OSError as error:
            where = f"{printable(str(error.filename))}: " if error.filename else ""
            say_error(f"{where}{error.strerror or error}")
        except MemoryError:
            say_error("there is not enough memory for this input")
        except (DialectError, ValueError) as error:
            say_error(str(error))
        sys.exit(2)


@click.group(
    cls=_Group,
    commands=_Commands(),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="bibcomb", prog_name="bibcomb")
def cli() -> None:
    """Read .bib files exactly as BibTeX, biber and other tools do, and see where they differ.

    A FILE of "-" is standard input. The exit status is 0 if all is well, 1 if errors or
    differences were found, and 2 after a wrong call or an unreadable file.
    """


def main() -> None:
    gc.set_threshold(200_000, 50, 100)  # a run makes many objects, and hardly any cycles
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `| head` ends us quietly
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    warnings.showwarning = lambda message, *_: say_error(str(message), prefix="warning: ")
    cli(prog_name="bibcomb")
