"""A comparison as one web page. It has no script and loads nothing: the filter is plain CSS."""

from __future__ import annotations

import html
import re
from collections import Counter
from importlib.resources import files
from string import ascii_uppercase

from bibcomb._compare import wording
from bibcomb._compare.difference import FAILS, LOSES, Comparison, Difference
from bibcomb._core.diagnostics import counted, printable
from bibcomb._core.source import LINE_END

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name}: how each tool reads it</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>{name}: how each tool reads it</h1>
<fieldset>
<legend>Choose a tool to see only the findings that affect it.</legend>
{choices}
</fieldset>
{findings}
</main>
</body>
</html>
"""
_TABLE = """<table>
<caption>Tools with the same letter read alike. A dash means that another finding has
already cost the tool this text.</caption>
<thead><tr><th scope="col">Finding</th>{tools}</tr></thead>
<tbody>
{rows}
</tbody>
</table>"""

_LONGEST_LINE = 160
_LOSING = re.compile(r"(?:^|; |but )(?:loses|drops|skips|rejects) ")


def as_page(comparison: Comparison, name: str, text: str) -> str:
    """The page for a comparison of `text`, which came from the file called `name`."""
    tools = list(comparison.verdicts)
    lines = LINE_END.split(text.removeprefix("\ufeff"))
    rows, affected = [], Counter[str]()
    for difference in comparison.differences:
        marks = _marks(difference)
        stand_out = _affected(marks)
        affected.update(stand_out)
        rows.append(_row(comparison, difference, marks, stand_out, lines))

    total = counted(len(rows), "finding")
    choices = [_choice("all", "All tools", "", f"<span>{total}</span>")]
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    style += f"table {{ --tools: {len(tools)}; }}\n"
    paragraphs = [
        f'<p class="fails">{_text(str(e))}</p>' for e in wording.unexplained_errors(comparison)
    ]
    for number, tool in enumerate(tools):
        choices.append(_tool_choice(comparison, tool, f"t{number}", affected[tool]))
        chosen = f"main:has(#t{number}:checked)"
        style += f"{chosen} tbody tr:not(.t{number}) {{ display: none; }}\n"
        if rows and not affected[tool]:
            style += f"{chosen} table {{ display: none; }} {chosen} .none {{ display: block; }}\n"

    if rows:
        headings = "".join(f'<th scope="col">{_text(tool)}</th>' for tool in tools)
        paragraphs.append('<p class="none">No finding affects this tool.</p>')
        paragraphs.append(_TABLE.format(tools=headings, rows="\n".join(rows)))
    else:
        paragraphs.append("<p>These tools all read the file alike.</p>")
    return _PAGE.format(
        name=_text(name), style=style, choices="\n".join(choices), findings="\n".join(paragraphs)
    )


def _text(text: str) -> str:
    return html.escape(printable(text))


def _choice(identity: str, title: str, state: str, details: str) -> str:
    checked = " checked" * (identity == "all")
    radio = f'<input type="radio" name="tool" id="{identity}"{checked}>'
    return f'<label class="{state}"><b>{radio}{_text(title)}</b>{details}</label>'


def _tool_choice(comparison: Comparison, tool: str, identity: str, findings: int) -> str:
    runs, keeps = wording.verdict_in_words(comparison, tool)
    verdict = comparison.verdicts[tool]
    state = "ok" if verdict.ok else "errs" if verdict.runs else "stops"
    count = counted(findings, "finding")
    return _choice(
        identity,
        tool,
        state,
        f"<em>{runs}</em><span>{keeps.replace(', ', '<br>')}</span><span>{count}</span>",
    )


def _marks(difference: Difference) -> dict[str, str]:
    """What stands in each tool's cell: "fails", "loses", "ok", or a letter for its reading."""
    is_described = difference.kind not in wording.QUOTED_KINDS
    letters = iter(ascii_uppercase)
    marks: dict[str, str] = {}
    for tools, reading in wording.shared_readings(difference):
        if is_described and reading.startswith(FAILS):
            mark = "fails"
        elif is_described and (reading == LOSES or _LOSING.search(reading)):
            mark = "loses"
        else:
            mark = next(letters, "other")
        marks |= dict.fromkeys(tools, mark)
    has_rivals = "B" in marks.values()
    return {tool: "ok" if mark == "A" and not has_rivals else mark for tool, mark in marks.items()}


def _affected(marks: dict[str, str]) -> list[str]:
    """The tools that fail or lose something, and those of the rest that are not in a majority."""
    votes = Counter(mark for mark in marks.values() if mark not in ("fails", "loses"))
    leaders = [mark for mark, count in votes.items() if count == max(votes.values())]
    return [tool for tool, mark in marks.items() if [mark] != leaders]


def _source_line(difference: Difference, lines: list[str]) -> str:
    """The line of the finding. Of a long one, the stretch that has its key and field."""
    line = lines[difference.line - 1].replace("\t", " ").strip()
    if len(line) <= _LONGEST_LINE:
        return line
    key_at = max(line.find(difference.key or ""), 0)
    start = max(line.find(difference.field or "", key_at), key_at)
    end = start + _LONGEST_LINE
    return "…" * (start > 0) + line[start:end] + "…" * (end < len(line))


def _row(
    comparison: Comparison,
    difference: Difference,
    marks: dict[str, str],
    affected: list[str],
    lines: list[str],
) -> str:
    readings = "".join(
        f"<dt>{_text(label)}</dt><dd>{_text(reading)}</dd>"
        for label, reading in wording.labelled_readings(comparison, difference)
    )
    also = wording.also_affected(difference)
    finding = [
        f"<h2>Line {difference.line} <span>{_text(wording.subject(difference))}</span></h2>",
        f"<p>{_text(wording.reason_as_sentence(difference))}</p>",
        f"<pre>{_text(_source_line(difference, lines))}</pre>",
        f"<dl>{readings}</dl>",
        f"<p>{_text(also)}</p>" * bool(also),
        f'<p class="hint"><b>Hint:</b> {_text(difference.hint)}</p>' * bool(difference.hint),
    ]
    tools, cells = list(comparison.verdicts), []
    for tool in tools:
        mark = marks.get(tool, "&ndash;")
        state = mark if mark in ("fails", "loses") else "differs" if tool in affected else "agrees"
        cells.append(f'<td class="{state}">{mark}</td>')
    classes = " ".join(f"t{number}" for number, tool in enumerate(tools) if tool in affected)
    return f'<tr class="{classes}"><td>{"".join(finding)}</td>{"".join(cells)}</tr>'
