"""Writing to the terminal or a pipe. Text from a file stays text."""

from __future__ import annotations

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from json.encoder import encode_basestring
from threading import Timer
from typing import TextIO

from bibcomb._core.diagnostics import counted as counted
from bibcomb._core.diagnostics import printable

Run = str | tuple[str, str]  # text, or text and its style

# JSON leaves these raw, though a terminal obeys them or cannot encode them.
_UNSAFE_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_UNSAFE_ON_SCREEN = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|\r(?!\n)"
)
_PATIENCE = 0.7  # seconds before a progress bar appears


class Screen:
    """Lines of styled text. Only a terminal gets colour, or a width other than 80."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.width = min(shutil.get_terminal_size().columns, 100) if stream.isatty() else 80
        self._console = None
        if stream.isatty():
            from rich.console import Console

            self._console = Console(file=stream, soft_wrap=True)

    def line(self, *runs: Run) -> None:
        styled = [(run, "") if isinstance(run, str) else run for run in runs]
        styled = [(printable(text), style) for text, style in styled]
        if self._console is None:
            self._stream.write("".join(text for text, _ in styled).rstrip(" ") + "\n")
        else:
            from rich.text import Text

            self._console.print(Text.assemble(*styled))

    def paragraph(self, *lead: Run, text: str, indent: int | None = None, style: str = "") -> None:
        """The lead and the wrapped text. Further lines start at `indent`, or under the text."""
        used = sum(len(run if isinstance(run, str) else run[0]) for run in lead)
        indent = used if indent is None else indent
        if used > self.width - 20:
            self.line(*lead)
            lead, used = (" " * indent,), indent
        first, *others = textwrap.wrap(
            printable(text),
            self.width,
            initial_indent=" " * used,
            subsequent_indent=" " * indent,
            break_on_hyphens=False,
        ) or [""]
        self.line(*lead, (first[used:], style))
        for line in others:
            self.line((line, style))


def say_error(message: str, prefix: str = "error: ") -> None:
    screen = Screen(sys.stderr)
    for line in message.split("\n"):
        screen.line((prefix, "bold red"), line)


def _indented_json(data: object, margin: str = "\n") -> str:
    """What `json.dumps(indent=2)` gives, in half the time. Every key must be a string."""
    inner = margin + "  "
    if type(data) is str:
        return encode_basestring(data)
    if type(data) is dict and data:
        lines = [f"{encode_basestring(k)}: {_indented_json(v, inner)}" for k, v in data.items()]
        return "{" + inner + f",{inner}".join(lines) + margin + "}"
    if type(data) is list and data:
        lines = [_indented_json(each, inner) for each in data]
        return "[" + inner + f",{inner}".join(lines) + margin + "]"
    if type(data) is int:
        return str(data)
    return json.dumps(data, ensure_ascii=False, indent=2).replace("\n", margin)


def json_bytes(data: object, is_indented: bool = False) -> bytes:
    text = _indented_json(data) if is_indented else json.dumps(data, ensure_ascii=False)
    if not text.isascii() or "\x7f" in text:
        text = _UNSAFE_IN_JSON.sub(lambda char: f"\\u{ord(char[0]):04x}", text)
    return f"{text}\n".encode()


def print_json(data: object) -> None:
    sys.stdout.buffer.write(json_bytes(data, is_indented=True))


def print_file(text: str, data: bytes | None = None) -> None:
    """A file's exact bytes to a pipe. To a terminal, its text with control characters spelt out."""
    if sys.stdout.isatty():
        sys.stdout.write(_UNSAFE_ON_SCREEN.sub(lambda char: ascii(char[0])[1:-1], text))
    else:
        sys.stdout.buffer.write(text.encode("utf-8", "replace") if data is None else data)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal, once the work has taken a while. Yields a way to say how far it is."""
    if not sys.stderr.isatty():
        yield lambda _done: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    label_column = TextColumn("{task.description}", markup=False)
    bar = Progress(
        *(label_column, BarColumn(), TaskProgressColumn(), TimeElapsedColumn()),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task(printable(label), total=total)
    timer = Timer(_PATIENCE, bar.start)
    timer.start()
    try:
        yield lambda done: bar.update(task, completed=done)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
