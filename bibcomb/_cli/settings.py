"""Settings from `bibcomb.toml`, or from `[tool.bibcomb]` in `pyproject.toml`.

A setting has the name of an option, and gives it a value where the command line does not.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click
from click.core import ParameterSource

from bibcomb._cli.options import STDIN
from bibcomb._core.diagnostics import printable, quote
from bibcomb._dialect.registry import DialectError

# These options describe a project. The others say what one call should do, such as which files it
# replaces, and no file that happens to lie above a bibliography may decide that.
SETTINGS = frozenset(
    """advice align brief case commands delimiters dialect dialects encoding engine expand
    field-order for ignore indent packages rich-text separately sort-entries sort-fields strict
    trailing-comma unsafe""".split()
)


class _Settings(NamedTuple):
    path: Path
    table: Mapping[str, Any]

    def error(self, message: str) -> ValueError:
        return ValueError(f"{printable(str(self.path))}: {message}")


def with_settings(command: click.Command) -> click.Command:
    """Make a command read the settings that apply to its files, unless `--no-settings` is given."""
    if not (command.callback and _options_of(command)):
        return command
    for name, option in _options_of(command).items():
        if option.is_flag and not option.secondary_opts:  # A flag must be able to undo `true`.
            option.secondary_opts = [f"--no-{name}"]
    command.callback = partial(_run, command.callback)
    meaning = "Do not read bibcomb.toml or pyproject.toml."
    return click.option("--no-settings", is_flag=True, help=meaning)(command)


def _run(callback: Callable[..., object], /, no_settings: bool, **values: Any) -> None:
    if no_settings:
        callback(**values)
        return
    context = click.get_current_context()
    files = values.get("files") or [values.get("file") or STDIN]
    groups = _by_settings(files if _treats_files_apart(context, values) else files[:1])
    if len(groups) == 1:
        callback(**(values | _values_from(groups[0][0], context)))
        return
    calls = [values | _values_from(each, context) | {"files": group} for each, group in groups]
    sys.exit(max([_status(partial(callback, **call)) for call in calls]))


def _treats_files_apart(context: click.Context, values: Mapping[str, Any]) -> bool:
    """Whether each file may have its own settings, as one call for each would come to the same."""
    is_apart = values.get("separately", context.command.name == "format")
    is_rewriting = "in_place" in values
    is_per_file = any(map(values.get, ("in_place", "check", "diff"))) or not is_rewriting
    return bool(is_apart and is_per_file and not values.get("as_json"))


def _status(call: Callable[[], object]) -> int:
    try:
        call()
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def _by_settings(files: Sequence[str]) -> list[tuple[_Settings | None, tuple[str, ...]]]:
    groups: dict[Path | None, tuple[_Settings | None, list[str]]] = {}
    for file in files:
        # Standard input's name, "-", lies in the working folder like any other.
        settings = _find(Path(os.path.abspath(file)).parent)
        groups.setdefault(settings and settings.path, (settings, []))[1].append(file)
    return [(settings, tuple(group)) for settings, group in groups.values()]


def _find(start: Path) -> _Settings | None:
    """The nearest settings, in this folder or above it."""
    for folder in (start, *start.parents):
        if os.path.isfile(path := folder / "bibcomb.toml"):
            return _read(path)
        if os.path.isfile(path := folder / "pyproject.toml") and b"bibcomb" in path.read_bytes():
            project = _read(path)
            tools = project.table.get("tool")
            if isinstance(tools, dict) and "bibcomb" in tools:
                if not isinstance(tools["bibcomb"], dict):
                    raise project.error("tool.bibcomb must be a table")
                return _Settings(path, tools["bibcomb"])
    return None


def _read(path: Path) -> _Settings:
    import tomllib

    try:
        return _Settings(path, tomllib.loads(path.read_bytes().decode("utf-8-sig")))
    except UnicodeDecodeError:
        raise _Settings(path, {}).error("this is not valid TOML: save it as UTF-8") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise _Settings(path, {}).error(f"this is not valid TOML: {error}") from None


def _options_of(command: click.Command) -> dict[str, click.Option]:
    """The command's options that can be set, each by the last of its names."""
    options = (each for each in command.params if isinstance(each, click.Option))
    named = {option.opts[-1].removeprefix("--"): option for option in options}
    return {name: option for name, option in named.items() if name in SETTINGS}


def _values_from(settings: _Settings | None, context: click.Context) -> dict[str, Any]:
    """The value for each parameter that has a setting and no flag."""
    if settings is None:
        return {}
    group = context.find_root().command
    _refuse_unknown_names(settings, group.commands if isinstance(group, click.Group) else {})
    table = {**settings.table, **settings.table.get(context.command.name or "", {})}
    return {
        option.name: _converted(settings, name, table[name], option, context)
        for name, option in _options_of(context.command).items()
        if name in table
        and option.name
        and context.get_parameter_source(option.name) is not ParameterSource.COMMANDLINE
    }


def _refuse_unknown_names(settings: _Settings, commands: Mapping[str, click.Command]) -> None:
    for name, value in settings.table.items():
        if name in commands and isinstance(value, dict):
            own = _options_of(commands[name])
            for unknown in (inner for inner in value if inner not in own):
                raise settings.error(_no_such(f"setting for {name}", unknown, own))
        elif name == "tool":
            raise settings.error(
                "[tool.bibcomb] is for pyproject.toml; leave that heading out here"
            )
        elif name in SETTINGS:
            continue
        elif isinstance(value, dict):
            raise settings.error(_no_such("command", name, commands))
        else:
            raise settings.error(_no_such("setting", name, SETTINGS))


def _no_such(kind: str, name: str, known: Collection[str]) -> str:
    from bibcomb._checking.misspellings import meant_name

    meant = meant_name(name.lower().lstrip("-"), known)
    advice = f"did you mean {quote(meant)}?" if meant else f"choose from {', '.join(sorted(known))}"
    return f"{quote(name)} is no {kind}" + (f"; {advice}" if known else "")


def _converted(
    settings: _Settings, name: str, value: object, option: click.Option, context: click.Context
) -> object:
    """What the option would make of the same value on the command line."""
    if option.is_flag:
        is_right, wanted = isinstance(value, bool), "true or false"
    elif option.multiple:
        value = value if isinstance(value, list) else [value]
        is_right, wanted = all(isinstance(each, str) for each in value), "a list of strings"
    else:
        is_right, wanted, value = type(value) in (str, int), "a string or a number", str(value)
    if not is_right:
        raise settings.error(f"{quote(name)} must be {wanted}")
    try:
        converted = option.type_cast_value(context, value)
        return option.callback(context, option, converted) if option.callback else converted
    except click.BadParameter as error:
        raise settings.error(f"{quote(name)}: {error.message}") from None
    except (DialectError, ValueError) as error:
        raise settings.error(f"{quote(name)}: {error}") from None
